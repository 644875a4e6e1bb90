"""The permanent record of 17.9 §7.1. Factors are Annex C's, or worked by hand in the comments."""

import datetime
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import InternalError, ProgrammingError, connection, transaction

from core.errors import Conflict
from tests.support.cast import agree, log_case, log_entry
from vessels import records
from vessels.services import add_event
from voyages.history import History
from voyages.models import Entry
from voyages.services.entries import attach

DAY = datetime.date(2010, 1, 1)


def test_history_tells_who_what_why_and_the_effect(cast):
    entry = log_case(cast)[1]
    # 7,784,507 / (7,776,157 + 1,000) = 1.00095
    records.correct(cast.officer, entry, 1, "Amended B/L", {"shore_tcv": Decimal(496_200)})
    records.void(cast.admin, entry, 2, "Wrong ship")
    history = History(cast.viewer, cast.ship)
    voided, corrected, added = history.changes(history.revisions(kind="entry", record_id=entry.pk))
    assert [change.verb for change in (voided, corrected, added)] == [
        "voided",
        "corrected",
        "added",
    ]
    assert (corrected.record.changed_by, corrected.record.change_reason) == (
        cast.officer,
        "Amended B/L",
    )
    assert [(d.label, d.before, d.after) for d in corrected.differences] == [
        ("Shore TCV", "495,200", "496,200")
    ]
    assert [(e.name, str(e.before), str(e.after)) for e in corrected.effects] == [
        ("VEFL", "1.0011", "1.0010")
    ]
    with pytest.raises(Conflict, match="voided"):
        records.correct(cast.officer, entry, 3, "Too late", {"port": "Sines"})


@pytest.mark.parametrize("table", ["voyages_entry", "vessels_event", "voyages_agreement"])
def test_the_database_itself_keeps_every_state(cast, table):
    log_entry(cast)
    add_event(cast.admin, cast.ship, start=DAY, end=DAY)
    agree(cast, kind="alternate-method")
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        cursor.execute(f"UPDATE {table} SET voided = true")
        cursor.execute(f"SELECT voided FROM {table}version ORDER BY pgh_id")
        assert cursor.fetchall() == [(False,), (True,)]
        for statement in (
            f"DELETE FROM {table}",
            f"TRUNCATE {table} CASCADE",
            f"UPDATE {table}version SET voided = false",
            f"DELETE FROM {table}version",
            f"TRUNCATE {table}version",
            "DELETE FROM accounts_auditevent",
        ):
            with (
                pytest.raises((InternalError, ProgrammingError), match="pgtrigger"),
                transaction.atomic(),
            ):
                cursor.execute(statement)


def test_voiding_needs_a_reason(cast):
    with pytest.raises(ValidationError, match="reason"):
        records.void(cast.officer, log_entry(cast), 1, " ")
    assert not Entry.objects.get().voided


def test_an_attachment_is_judged_by_content_and_served_inert(cast, client_of):
    entry = log_entry(cast)
    for content in (b"<html><script>", b"<svg onload=x>"):
        with pytest.raises(ValidationError, match="PDF or a picture"):
            attach(cast.officer, entry, SimpleUploadedFile("report.pdf", content))
    with pytest.raises(PermissionDenied):
        attach(cast.viewer, entry, SimpleUploadedFile("report.pdf", b"%PDF-1.7"))
    found = attach(cast.officer, entry, SimpleUploadedFile('a";.html', b"GIF89a<script>"))
    response = client_of(cast.viewer).get(f"/vessels/{cast.ship.pk}/attachments/{found.pk}/")
    assert (response.content, response["Content-Type"]) == (b"GIF89a<script>", "image/gif")
    assert response["Content-Disposition"] == 'attachment; filename="a--.html.gif"'
    assert "sandbox" in response["Content-Security-Policy"]
    assert response["X-Content-Type-Options"] == "nosniff"
