from django.urls import include, path

from core.views import health

urlpatterns = [
    path("healthz", health, name="health"),
    path("", include("accounts.urls")),
    path("", include("vessels.urls")),
    path("", include("voyages.urls")),
    path("", include("reports.urls")),
]
