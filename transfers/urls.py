from django.urls import include, path

from transfers.views import checks, shore_figures

app_name = "transfers"
of_vessel = [
    path("entries/<int:entry_id>/check/", checks.check_entry, name="check-entry"),
    path("transfers/", checks.check, name="check"),
    path("transfers/ship-to-ship/", checks.ship_to_ship, name="ship-to-ship"),
    path("transfers/active-tank/", checks.active_tank, name="active-tank"),
    path("transfers/summary/", checks.summary, name="summary"),
    path("shore-figures/", shore_figures.figures, name="shore-figures"),
    path("shore-figures/<int:figure_id>/accept/", shore_figures.accept, name="accept-figure"),
    path("shore-figures/<int:figure_id>/decline/", shore_figures.decline, name="decline-figure"),
]
urlpatterns = [path("vessels/<int:vessel_id>/", include(of_vessel))]
