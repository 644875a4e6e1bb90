from django.urls import path

from reports.views import drafts

app_name = "reports"
urlpatterns = [path("vessels/<int:vessel_id>/form.pdf", drafts.vef_form, name="draft-form")]
