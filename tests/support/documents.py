from reports.kinds import VefForm
from reports.services.issuing import issue
from reports.services.rendering import render
from reports.services.signing import sign
from voyages.logs import log_of, query_for


def issue_form(cast, withhold=False, direction="load", **options):
    query = query_for(log_of(cast.ship), direction, **options)
    form = VefForm.of_vessel(cast.ship, query, withhold)
    return issue(cast.officer, cast.ship, lambda: form)


def signed_by(document, *signers, remark="", **statement):
    render(document.pk)
    for signer in signers:
        sign(signer, document, document.files.last().sha256, remark, **statement)
    document.refresh_from_db()
    return document


def pdf_of(document):
    return bytes(document.files.last().content)
