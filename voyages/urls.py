from django.urls import URLPattern, URLResolver, include, path

from voyages.views import agreements, docks, entries, factors, files, history, imports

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
    path("void-import/", imports.void, name="void-import"),
]
of_vessel: list[URLPattern | URLResolver] = [
    path("", factors.vessel_page, name="vessel"),
    path("scopes/", factors.scopes_page, name="scopes"),
    path("calculation.xlsx", files.export_calculation, name="export-calculation"),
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
