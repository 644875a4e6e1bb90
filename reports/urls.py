from django.urls import include, path

from reports.views import drafts

app_name = "reports"
of_vessel = [
    path("form.pdf", drafts.vef_form, name="draft-form"),
    path("<direction:direction>/log.pdf", drafts.sequential_log, name="draft-log"),
]
urlpatterns = [path("vessels/<int:vessel_id>/", include(of_vessel))]
