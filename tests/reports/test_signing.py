"""Signatures are checked by poppler's pdfsig. The factor is that of 17.9 Annex C."""

import datetime
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import DatabaseError, connection, transaction

from core.errors import Conflict
from reports import selectors
from reports.kinds import SequentialLog
from reports.models import Document, DocumentFile
from reports.services import notices, rendering, signing
from reports.services.issuing import issue
from tests.support.cast import PASSWORD, let_in, log_entry
from tests.support.documents import issue_form, pdf_of, signed_by
from tests.support.pdfs import pdfsig, text_of
from vessels import records
from vessels.services import add_event
from voyages.services.entries import sign_entry


def standing(cast, document):
    found = selectors.documents(cast.admin, cast.ship).get(pk=document.pk)
    return found.status, found.is_latest


def test_each_signature_is_appended_and_shown_in_its_box(cast, entries, tmp_path):
    cast.inspector.name = "Δοκιμή <i>"
    document = signed_by(issue_form(cast), cast.officer)
    signed_by(document, cast.inspector, remark="Subject to outturn")
    issued, once, twice = (bytes(file.content) for file in document.files.all())
    assert twice.startswith(once) and once.startswith(issued)
    assert [text_of(pdf).count("DRAFT") for pdf in (issued, once, twice)] == [2, 1, 0]
    assert all(
        part in text_of(twice) for part in ("Δοκιμή <i>", "Remark: Subject to outturn", "1.0011")
    )
    report = pdfsig(twice, tmp_path)
    assert report.count("Signature is Valid") == report.count("ETSI.CAdES.detached") == 2
    assert (document.status, document.number[-4:]) == ("signed", "0001")


def test_the_officer_signs_first_and_nobody_signs_for_both(cast, entries):
    document = signed_by(issue_form(cast))
    with pytest.raises(Conflict, match="not waiting"):
        signed_by(document, cast.inspector)
    for user in (cast.admin, cast.viewer, cast.unassigned):
        with pytest.raises(PermissionDenied):
            signed_by(document, user)
    signed_by(document, cast.officer)
    cast.officer.role, cast.officer.company = "inspector", cast.inspector.company
    cast.officer.save()
    let_in(cast, cast.officer)
    with pytest.raises(ValidationError, match="both sides"):
        signed_by(Document.objects.get(), cast.officer)


def test_signing_needs_the_password_and_the_very_file(cast, entries, client_of):
    document = signed_by(issue_form(cast))
    client, url, seen = (
        client_of(cast.officer),
        document.get_absolute_url(),
        document.files.get().sha256,
    )
    assert "not your password" in client.post(url, {"seen": seen, "password": "wrong"}).text
    assert client.post(url, {"seen": "0" * 64, "password": PASSWORD}).status_code == 409
    assert not document.signatures.exists()
    assert client.post(url, {"seen": seen, "password": PASSWORD}).status_code == 302


@pytest.mark.django_db(transaction=True)
def test_signing_several_times_at_once_gives_one_signature(cast, entries):
    seen = signed_by(issue_form(cast)).files.get().sha256

    def sign(_):
        try:
            signing.sign(cast.officer, Document.objects.get(), seen)
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(sign, range(3)))
    assert (Document.objects.get().signatures.count(), DocumentFile.objects.count()) == (1, 2)


@pytest.mark.parametrize("change", ["correction", "voyage within its date"])
def test_nobody_signs_a_document_whose_data_changed(cast, entries, change):
    document = signed_by(issue_form(cast), cast.officer)
    if change == "correction":
        records.correct(cast.officer, entries[0], 1, "Typo", {"port": "Juaymah"})
    else:
        log_entry(cast)
    with pytest.raises(Conflict, match="has changed"):
        signed_by(document, cast.inspector)


def test_a_newer_voyage_only_overtakes_and_a_correction_supersedes(
    cast, entries, signed, settings, mailoutbox
):
    before = pdf_of(signed)
    assert standing(cast, signed) == ("signed", True)
    log_entry(cast, direction="discharge")
    assert standing(cast, signed) == ("signed", True)
    newer = log_entry(cast)
    records.correct(cast.officer, newer, 1, "Typo", {"obq_rob": Decimal(5)})
    assert standing(cast, signed) == ("signed", False)

    settings.MAIL_IS_CONFIGURED = True
    type(cast.inspector).objects.filter(pk=cast.inspector.pk).update(email="i@example.com")
    records.correct(cast.officer, entries[2], 1, "Typo", {"obq_rob": Decimal(197)})
    for signer in (cast.officer, cast.inspector):
        assert selectors.notices(signer).first().status == "superseded"
    notices.mail_waiting()
    assert [mail.to for mail in mailoutbox] == [["i@example.com"]]
    assert (standing(cast, signed)[0], pdf_of(signed)) == ("superseded", before)


@pytest.mark.parametrize(
    "backdate",
    [
        lambda cast: log_entry(cast, voyage="30b", date=datetime.date(2011, 4, 20)),
        lambda cast: log_entry(cast, voyage="35", date=datetime.date(2011, 10, 31)),
        lambda cast: add_event(
            cast.admin, cast.ship, start=datetime.date(2010, 1, 1), end=datetime.date(2010, 1, 28)
        ),
    ],
    ids=["missing voyage", "second grade", "dry dock"],
)
def test_a_fact_added_to_the_signed_period_supersedes(cast, signed, backdate):
    backdate(cast)
    assert standing(cast, signed)[0] == "superseded"


def test_the_inspector_sees_what_changed_and_may_return_it(cast, signed, client_of):
    log_entry(cast)
    second = signed_by(issue_form(cast), cast.officer)
    assert list(selectors.waiting_for(cast.inspector)) == [second]
    changes = client_of(cast.inspector).get(second.get_absolute_url()).context["changes"]
    assert [change.record.voyage for change in changes] == ["36"]
    signing.send_back(cast.inspector, second, "No B/L attached")
    assert selectors.notices(cast.officer).first().status == "returned"
    assert not selectors.waiting_for(cast.inspector)


def test_issuing_twice_gives_one_document_and_no_vef_gives_a_statement(cast, entries):
    assert issue_form(cast) == issue_form(cast)
    statement = signed_by(issue_form(cast, as_of=datetime.date(2010, 5, 1)))
    assert (statement.kind, statement.number[-4:]) == ("no-vef-statement", "0002")
    assert "No valid VEF" in text_of(pdf_of(statement))


def test_a_signed_log_shows_signed_entries_and_survives_a_late_shore_figure(cast, entries):
    pending = log_entry(cast, shore_tcv=None)
    sign_entry(cast.inspector, entries[0], 1)
    with pytest.raises(Conflict):
        sign_entry(cast.officer, entries[0], 2)
    log = issue(
        cast.officer,
        cast.ship,
        lambda: SequentialLog.of(cast.ship, "load", None, datetime.date(2012, 1, 1)),
    )
    assert "Signed Test Inspector" in text_of(pdf_of(signed_by(log, cast.officer, cast.inspector)))
    records.correct(cast.officer, pending, 1, "", {"shore_tcv": Decimal(800_000)})
    assert standing(cast, log) == ("signed", False)
    records.void(cast.officer, entries[3], 1, "Twice")
    assert standing(cast, log)[0] == "superseded"


def test_a_terminal_gets_only_forms_that_withhold_cargoes(cast, signed, client_of):
    let_in(cast, cast.terminal)
    withheld = signed_by(issue_form(cast, withhold=True), cast.officer, cast.inspector)
    client = client_of(cast.terminal)
    assert client.get(f"{signed.get_absolute_url()}pdf/").status_code == 403
    text = text_of(client.get(f"{withheld.get_absolute_url()}pdf/").content) + str(
        withheld.contents
    )
    assert "1.0011" in text and "Ras Tanura" not in text and "Arab Med" not in text
    assert standing(cast, withheld) == ("signed", True)


def test_the_database_refuses_to_alter_a_document(signed):
    for change in (
        lambda: Document.objects.update(figure="1.0000"),
        lambda: DocumentFile.objects.update(content=b""),
        lambda: signed.signatures.update(name="Someone"),
    ):
        with pytest.raises(DatabaseError, match="pgtrigger"), transaction.atomic():
            change()


def test_a_failing_job_is_retried_shown_and_can_be_restarted(cast, entries, client_of, monkeypatch):
    document = issue_form(cast)
    with monkeypatch.context() as patch:
        patch.setattr(rendering, "issued_pdf", lambda *arguments: 1 / 0)
        assert [signed_by(document).status for _ in range(3)] == [
            "rendering",
            "rendering",
            "failed",
        ]
    client = client_of(cast.officer)
    assert "Try again" in client.get(document.get_absolute_url()).text
    client.post(f"{document.get_absolute_url()}retry/")
    assert client.get(document.get_absolute_url())["Refresh"] == "2"
    # With no worker at all, the waiting page does the work in the end.
    monkeypatch.setattr(rendering, "PATIENCE", datetime.timedelta(0))
    assert client.get(document.get_absolute_url()).context["document"].status == "pending"
