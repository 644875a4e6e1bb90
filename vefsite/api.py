"""The routes under /api/v1/. Other programs depend on them: add, never rename."""

from csp.constants import SELF, UNSAFE_INLINE
from csp.decorators import csp_update
from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from calibration.api import runs, tables
from reports.api import Documents
from surveys.api import surveys
from surveys.api.tables import TablesInForce
from transfers.api import ShoreFigures, Transfers
from vessels.api import vessels
from voyages.api import factors, files, log

fleet = SimpleRouter(use_regex_path=False)
fleet.register("vessels", vessels.Vessels, "vessels")

of_vessel = SimpleRouter(use_regex_path=False)
for prefix, views in {
    "tanks": vessels.Tanks,
    "tank-groups": vessels.TankGroups,
    "tables": tables.Tables,
    "liquid-runs": runs.LiquidRuns,
    "doses": runs.Doses,
    "instruments": runs.Instruments,
    "spheroid-runs": runs.SpheroidRuns,
    "deadwood": runs.Deadwoods,
    "events": vessels.Events,
    "entries": log.Entries,
    "agreements": log.Agreements,
    "attachments": log.Attachments,
    "surveys": surveys.Surveys,
    "transfers": Transfers,
    "shore-figures": ShoreFigures,
    "documents": Documents,
}.items():
    of_vessel.register(prefix, views, prefix)

single_routes = [
    path("vef/", factors.Vef.as_view({"get": "factor"}), name="vef"),
    path("vef/workbook/", factors.Vef.as_view({"get": "workbook"}), name="vef-workbook"),
    path("tables/in-force/", TablesInForce.as_view({"post": "put_in_force"}), name="in-force"),
    path("imports/", files.Imports.as_view({"post": "bring_in"}), name="imports"),
    path("export/", files.LogFiles.as_view({"get": "export"}), name="export"),
    path(
        "entries/<int:pk>/void-import/",
        files.LogFiles.as_view({"post": "void_import"}),
        name="void-import",
    ),
]
# Swagger UI styles its elements inline, and draws its icons from data addresses.
relaxed = csp_update({"style-src": [SELF, UNSAFE_INLINE], "img-src": [SELF, "data:"]})

app_name = "api"
urlpatterns = [
    path("vessels/<int:vessel_id>/", include([*single_routes, *of_vessel.urls])),
    *fleet.urls,
    path("calculations/vef/", factors.Calculations.as_view({"post": "vef"}), name="calculate-vef"),
    path(
        "calculations/ctl/", surveys.VolumeCorrection.as_view({"get": "ctl"}), name="calculate-ctl"
    ),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", relaxed(SpectacularSwaggerSplitView.as_view(url_name="api:schema")), name="docs"),
]
