from reports.kinds import VefForm
from reports.services.issuing import issue
from reports.services.rendering import render
from reports.services.signing import sign
from reports.subjects import Subject
from voyages.logs import log_of, query_for


def issue_form(cast, withhold=False, **options):
    log = log_of(cast.ship)
    form = VefForm.of(Subject.of(cast.ship), log, query_for(log, "load", **options), withhold)
    return issue(cast.officer, cast.ship, lambda: form)


def signed_by(document, *signers, remark=""):
    render(document.pk)
    for signer in signers:
        sign(signer, document, document.files.last().sha256, remark)
    document.refresh_from_db()
    return document


def pdf_of(document):
    return bytes(document.files.last().content)
