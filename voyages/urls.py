from django.urls import include, path, register_converter
from django.urls.converters import StringConverter

from voyages.views import entries, factors


class DirectionConverter(StringConverter):
    regex = "load|discharge"


register_converter(DirectionConverter, "direction")

app_name = "voyages"
of_vessel = [
    path("", factors.vessel_page, name="vessel"),
    path("<direction:direction>/", entries.log_page, name="log"),
    path("<direction:direction>/add/", entries.add, name="add-entry"),
    path("entries/<int:entry_id>/", entries.entry_page, name="entry"),
    path("entries/<int:entry_id>/correct/", entries.correct, name="correct-entry"),
    path("entries/<int:entry_id>/void/", entries.void, name="void-entry"),
]
urlpatterns = [
    path("", factors.fleet_page, name="fleet"),
    path("vessels/<int:vessel_id>/", include(of_vessel)),
]
