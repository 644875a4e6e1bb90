from django.urls import URLPattern, URLResolver, include, path

from calibration.models import Deadwood, Dose, Instrument, LiquidRun, SpheroidRun
from calibration.views import imports, procedure, runs, tables, uncertainty
from core.converters import register_choice
from metrology.tanks.liquid.procedure import Stage

app_name = "calibration"
register_choice("liquid_stage", *Stage)
of_table = [
    path("", tables.table_page, name="table"),
    path("compare/", tables.compare, name="compare"),
    path("table.<sheet_format:format>", tables.export, name="export"),
    path("uncertainty/", uncertainty.uncertainty_page, name="uncertainty"),
    path("header/", tables.edit_header, name="header"),
    path("copy/", tables.copy_table, name="copy"),
    path("discard/", tables.discard, name="discard"),
]
of_liquid = [
    path("", runs.liquid_page, name="liquid"),
    path("sheet/", runs.liquid_sheet, name="liquid-sheet"),
    path("edit/", runs.edit_run, name="edit-liquid"),
    path("<liquid_stage:stage>/", procedure.stage_page, name="liquid-stage"),
    path("table/", runs.make_table, name="liquid-table"),
    path("import/", imports.choose_doses, name="import-doses"),
    path("import/<int:upload_id>/", imports.preview_doses, name="preview-doses"),
    path("doses/<int:row_id>/", runs.edit_row, {"model": Dose}, name="dose"),
    path("instruments/add/", runs.edit_row, {"model": Instrument}, name="add-instrument"),
    path("instruments/<int:row_id>/", runs.edit_row, {"model": Instrument}, name="instrument"),
]
of_spheroid = [
    path("", runs.spheroid_page, name="spheroid"),
    path("edit/", runs.edit_run, name="edit-spheroid"),
    path("table/", runs.make_table, name="spheroid-table"),
    path("deadwood/add/", runs.edit_row, {"model": Deadwood}, name="add-deadwood"),
    path("deadwood/<int:row_id>/", runs.edit_row, {"model": Deadwood}, name="deadwood"),
]
of_vessel: list[URLPattern | URLResolver] = [
    path("tanks/", tables.tanks_page, name="tanks"),
    path("tanks/<int:tank_id>/", tables.tank_page, name="tank"),
    path("tanks/<int:tank_id>/liquid/", runs.start, {"model": LiquidRun}, name="start-liquid"),
    path(
        "tanks/<int:tank_id>/spheroid/", runs.start, {"model": SpheroidRun}, name="start-spheroid"
    ),
    path("tables/import/", imports.choose_tables, name="import"),
    path("tables/import/<int:upload_id>/", imports.preview_tables, name="preview"),
    path("tables/<int:table_id>/", include(of_table)),
    path("liquid/<int:liquid_id>/", include(of_liquid)),
    path("spheroid/<int:spheroid_id>/", include(of_spheroid)),
]
urlpatterns = [
    path("vessels/<int:vessel_id>/", include(of_vessel)),
    path("instruments/", procedure.register_page, name="register"),
    path("instruments/add/", procedure.registered, name="add-registered"),
    path("instruments/<int:instrument_id>/", procedure.registered, name="registered"),
    path("instruments/<int:instrument_id>.pdf", procedure.certificate_file, name="registered-pdf"),
]
