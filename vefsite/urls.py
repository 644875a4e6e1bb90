from django.contrib.auth.decorators import login_not_required
from django.urls import include, path
from django.views.decorators.http import require_POST
from django.views.i18n import set_language

from core.outages import health

handler400 = "core.views.bad_request"
handler404 = "core.views.not_found"
handler500 = "core.outages.server_error"
urlpatterns = [
    path("healthz", health, name="health"),
    path("api/v1/", include("vefsite.api")),
    path("language/", login_not_required(require_POST(set_language)), name="language"),
    path("", include("fleet.urls")),
    path("", include("accounts.urls")),
    path("", include("vessels.urls")),
    path("", include("calibration.urls")),
    path("", include("voyages.urls")),
    path("", include("transfers.urls")),
    path("", include("surveys.urls")),
    path("", include("reports.urls")),
]
