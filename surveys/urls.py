from django.urls import include, path

from surveys.views import surveys, tables

app_name = "surveys"
of_vessel = [
    path("tables/in-force/", tables.in_force_page, name="in-force"),
    path("surveys/", surveys.survey_list, name="surveys"),
    path("surveys/<survey_kind:kind>/", surveys.add, name="add-survey"),
    path("surveys/<int:survey_id>/", surveys.survey_page, name="survey"),
    path("surveys/<int:survey_id>/correct/", surveys.correct, name="correct-survey"),
    path("surveys/<int:survey_id>/void/", surveys.void, name="void-survey"),
    path("surveys/<int:survey_id>/entry/", surveys.fill_entry, name="fill-entry"),
]
urlpatterns = [path("vessels/<int:vessel_id>/", include(of_vessel))]
