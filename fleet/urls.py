from django.urls import path

from fleet import views

app_name = "fleet"
urlpatterns = [
    path("", views.overview_page, name="overview"),
    path("fleet.<sheet_format:format>", views.export, name="export"),
    path("terminals/", views.terminals_page, name="terminals"),
    path("vessels/<int:vessel_id>/trend/", views.trend_page, name="trend"),
]
