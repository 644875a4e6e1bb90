from django.urls import URLPattern, URLResolver, include, path

from voyages.views import (
    agreements,
    docks,
    entries,
    factors,
    files,
    history,
    imports,
    shore_figures,
    surveys,
    tables,
    transfers,
)

app_name = "voyages"
of_log = [
    path("", entries.log_page, name="log"),
    path("add/", entries.add, name="add-entry"),
    path("import/", imports.choose_file, name="import"),
    path("import/<int:upload_id>/", imports.preview, name="preview-import"),
    path("log.<sheet_format:format>", files.export_log, name="export-log"),
]
of_entry = [
    path("", entries.entry_page, name="entry"),
    path("correct/", entries.correct, name="correct-entry"),
    path("void/", entries.void, name="void-entry"),
    path("sign/", entries.sign, name="sign-entry"),
    path("check/", transfers.check_entry, name="check-entry"),
    path("void-import/", imports.void, name="void-import"),
]
of_vessel: list[URLPattern | URLResolver] = [
    path("", factors.vessel_page, name="vessel"),
    path("scopes/", factors.scopes_page, name="scopes"),
    path("calculation.xlsx", files.export_calculation, name="export-calculation"),
    path("transfers/", transfers.check, name="check"),
    path("transfers/ship-to-ship/", transfers.ship_to_ship, name="ship-to-ship"),
    path("transfers/active-tank/", transfers.active_tank, name="active-tank"),
    path("transfers/summary/", transfers.summary, name="summary"),
    path("shore-figures/", shore_figures.figures, name="shore-figures"),
    path("shore-figures/<int:figure_id>/accept/", shore_figures.accept, name="accept-figure"),
    path("shore-figures/<int:figure_id>/decline/", shore_figures.decline, name="decline-figure"),
    path("tables/in-force/", tables.in_force_page, name="in-force"),
    path("surveys/", surveys.survey_list, name="surveys"),
    path("surveys/<survey_kind:kind>/", surveys.add, name="add-survey"),
    path("surveys/<int:survey_id>/", surveys.survey_page, name="survey"),
    path("surveys/<int:survey_id>/correct/", surveys.correct, name="correct-survey"),
    path("surveys/<int:survey_id>/void/", surveys.void, name="void-survey"),
    path("surveys/<int:survey_id>/entry/", surveys.fill_entry, name="fill-entry"),
    path("first-after-dock/", docks.first_after_dock, name="first-after-dock"),
    path("history/", history.history_page, name="history"),
    path("<direction:direction>/", include(of_log)),
    path("entries/<int:entry_id>/", include(of_entry)),
    path("attachments/<int:attachment_id>/", files.attachment, name="attachment"),
    path("agreements/", agreements.agreements, name="agreements"),
    path("agreements/add/", agreements.add, name="add-agreement"),
    path("agreements/<int:agreement_id>/correct/", agreements.correct, name="correct-agreement"),
    path("agreements/<int:agreement_id>/void/", agreements.void, name="void-agreement"),
]
urlpatterns = [
    path("vessels/<int:vessel_id>/", include(of_vessel)),
]
