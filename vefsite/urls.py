from django.urls import include, path

from core.views import health

handler400 = "core.views.bad_request"
handler404 = "core.views.not_found"
handler500 = "core.views.server_error"
urlpatterns = [
    path("healthz", health, name="health"),
    path("api/v1/", include("vefsite.api")),
    path("", include("accounts.urls")),
    path("", include("vessels.urls")),
    path("", include("calibration.urls")),
    path("", include("voyages.urls")),
    path("", include("reports.urls")),
]
