from django.urls import URLPattern, URLResolver, include, path

from reports.views import comparisons, documents, drafts, proposals, public, surveys, tables

app_name = "reports"
of_document = [
    path("", documents.document_page, name="document"),
    path("pdf/", documents.pdf, name="pdf"),
    path("return/", documents.send_back, name="return"),
    path("own-calculation/", proposals.own_calculation, name="own-calculation"),
    path("proposals/<int:proposal_id>/accept/", proposals.accept, name="accept-proposal"),
    path("proposals/<int:proposal_id>/decline/", proposals.decline, name="decline-proposal"),
    path("withdraw/", documents.withdraw, name="withdraw"),
    path("retry/", documents.retry, name="retry"),
]
of_vessel: list[URLPattern | URLResolver] = [
    path("form.pdf", drafts.vef_form, name="draft-form"),
    path("issue/", drafts.issue_vef_form, name="issue-form"),
    path("<direction:direction>/log.pdf", drafts.sequential_log, name="draft-log"),
    path("<direction:direction>/issue/", drafts.issue_log, name="issue-log"),
    path("transfers/protest/", drafts.protest, name="protest"),
    path("tables/<int:table_id>/table.pdf", tables.draft_table, name="draft-table"),
    path("tables/<int:table_id>/comparison.pdf", comparisons.comparison, name="comparison"),
    path("tables/<int:table_id>/certify/", tables.certify, name="certify"),
    path("liquid/<int:liquid_id>/record.pdf", tables.field_record, name="liquid-record"),
    path("spheroid/<int:spheroid_id>/record.pdf", tables.field_record, name="spheroid-record"),
    path("surveys/<int:survey_id>/report.pdf", surveys.draft_survey, name="draft-survey"),
    path("surveys/<int:survey_id>/issue/", surveys.issue_survey, name="issue-survey"),
    path("documents/", documents.documents, name="documents"),
    path("documents/<int:document_id>/", include(of_document)),
]
urlpatterns = [
    path("inbox/", documents.inbox, name="inbox"),
    path("v/<slug:address>/", public.verify, name="verify"),
    path("authority.crt", public.authority, name="authority"),
    path("vessels/<int:vessel_id>/", include(of_vessel)),
]
