"""The one headline of page, API and command. Each log gives the one ratio that it repeats."""

import datetime
import json
from decimal import Decimal
from unittest.mock import patch

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone

from accounts.services import invite
from core.errors import Conflict
from metrology import vef
from reports import authority, selectors
from reports.kinds import Protest, SequentialLog, VefForm
from reports.pdf.verification import examine
from reports.services.issuing import issue
from reports.services.verifying import verify_here
from reports.subjects import Subject
from reports.verdicts import admission_of
from tests.support.cast import let_in, log_entry, log_recent
from tests.support.documents import issue_form, pdf_of, signed_by
from tests.support.pdfs import text_of
from tests.support.site import vefsite
from vessels import grants, inspectors
from vessels.services import add_event, update_vessel
from voyages.logs import log_of, query_today

DAY = datetime.timedelta(days=1)


@pytest.fixture
def grant(cast):
    log_recent(cast)
    grant = let_in(cast, cast.inspector)
    inspectors.confirm(cast.admin, grant)
    return grant


@pytest.fixture
def half_signed(cast, grant):
    return signed_by(issue_form(cast, as_of=timezone.localdate() - DAY), cast.officer)


@pytest.fixture
def sound(cast, half_signed):
    return signed_by(half_signed, cast.inspector)


def verdict(document, pdf=None):
    """The page's, after checking that the command's check of the final copy agrees."""
    if pdf:
        upload = {"file": SimpleUploadedFile("a.pdf", pdf)}
        return Client().post(document.public_url, upload).context["verdict"]
    shown = Client().get(document.public_url).context["verdict"]
    assert verify_here(pdf_of(document)).verdict == shown
    return shown


def test_a_sound_form_is_green_and_names_who_vouches_for_the_inspector(sound):
    assert (verdict(sound).level, verdict(sound).also) == ("good", [])
    said = "Invited by Test Admin. Confirmed by Test Admin of the fleet office on"
    assert said in Client().get(sound.public_url).text and said in text_of(pdf_of(sound))


def test_an_unconfirmed_inspector_is_amber_until_confirmed(cast, grant, half_signed):
    inspectors.withdraw_confirmation(cast.admin, grant)
    document = signed_by(half_signed, cast.inspector)
    assert "Not confirmed by the fleet office" in text_of(pdf_of(document))
    assert (verdict(document).level, verdict(document).code) == ("caution", "unconfirmed")
    inspectors.confirm(cast.admin, grant)
    assert verdict(document).level == "good"


def test_a_remark_is_the_headline(cast, half_signed):
    remark = "for receipt only, my own figure is 1.0010 <b>"
    document = signed_by(half_signed, cast.inspector, remark=remark)
    assert remark in verdict(document).headline and verdict(document).level == "caution"
    assert "1.0010 &lt;b&gt;" in Client().get(document.public_url).text
    assert remark in examine(pdf_of(document), []).verdict.headline


def test_a_reservation_shows_wherever_the_status_does(cast, half_signed, client_of, api_of):
    with pytest.raises(ValidationError, match="what your reservation is"):
        signed_by(half_signed, cast.inspector, with_reservation=True)
    document = signed_by(half_signed, cast.inspector, remark="Swell", own_figure=Decimal("1.002"))
    assert (verdict(document).code, document.status) == ("reservation", "signed")
    assert "Signed with reservation. Inspector's own figure: 1.0020" in text_of(pdf_of(document))
    found = examine(pdf_of(document), [])
    assert (found.own_figure, found.verdict.code) == ("1.0020", "reservation")

    let_in(cast, cast.terminal)
    for url in (f"/vessels/{cast.ship.pk}/documents/", document.get_absolute_url()):
        page = client_of(cast.terminal).get(url).text
        assert "Signed with reservation" in page and "1.0020" in page
    assert selectors.notices(cast.officer).first().news == "Signed with reservation"
    [sent] = (
        api_of(cast.terminal).get(f"/api/v1/vessels/{cast.ship.pk}/documents/").json()["results"]
    )
    assert (sent["verdict"]["code"], sent["signatures"][1]["own_figure"]) == (
        "reservation",
        "1.0020",
    )

    # The copy from before the inspector signed must not pass for the final one.
    earlier = bytes(document.files.all()[1].content)
    assert "lacks a signature" in verdict(document, earlier).headline
    assert "1.0020" in verdict(document, earlier).also[0] and not verify_here(earlier).current


def test_new_tables_end_the_vef_on_the_day_that_they_take_effect(cast, sound, monkeypatch):
    then = timezone.localdate() + 5 * DAY
    add_event(cast.admin, cast.ship, kind="change", start=then, changes=["tables"])
    assert verdict(sound).code == "current"
    monkeypatch.setattr(timezone, "localdate", lambda: then)
    assert (verdict(sound).level, verdict(sound).code) == ("bad", "ended")
    assert "still holds" not in Client().get(sound.public_url).text


def test_each_other_cause_is_named(cast, sound):
    signed_by(issue_form(cast), cast.officer, cast.inspector)
    assert verdict(sound).code == "displaced"
    log_entry(cast, date=timezone.localdate())
    assert verdict(sound).code == "overtaken"
    update_vessel(cast.admin, cast.ship, 1, imo="9074729")
    assert verdict(sound).level == "bad" and "IMO number" in verdict(sound).headline


def test_a_form_with_a_grave_warning_is_not_green(cast, signed):
    assert "No recent voyage" in verdict(signed).headline


def test_a_failed_file_check_leaves_nothing_green(sound):
    upload = {"file": SimpleUploadedFile("a.pdf", pdf_of(sound) + b" ")}
    page = Client().post(sound.public_url, upload)
    assert page.context["verdict"].level == "bad" and "differs" in page.context["verdict"].headline
    assert not [mark for mark in ("tag good", "tag signed", "verdict good") if mark in page.text]


def test_the_command_exits_1_for_signers_from_another_authority(sound, tmp_path):
    (tmp_path / "form.pdf").write_bytes(pdf_of(sound))
    (tmp_path / "other.crt").write_text(authority.new_authority().certificate)
    away = {"VEFSITE_DATA": tmp_path / "nothing here"}
    done = vefsite("verify", tmp_path / "form.pdf", "--authority", tmp_path / "other.crt", **away)
    assert done.returncode == 1 and done.stdout.startswith("Do not rely on it: its signers")
    done = vefsite("verify", tmp_path / "form.pdf", "--json", **away)
    assert (done.returncode, json.loads(done.stdout)["verdict"]["code"]) == (0, "trust-unknown")


def test_nothing_is_issued_beyond_tomorrow(cast, grant, api_of):
    today = timezone.localdate()
    assert issue_form(cast, as_of=today + DAY).status == "rendering"
    ahead = today + 2 * DAY
    stated = {"direction": "load", "date": ahead, "vessel_tcv": Decimal(9), "shore_tcv": Decimal(8)}
    for gather in (
        lambda: SequentialLog.of(cast.ship, "load", None, ahead),
        lambda: Protest.of(cast.officer, cast.ship, stated, addressee="Port"),
    ):
        with pytest.raises(ValidationError, match="later than tomorrow"):
            issue(cast.officer, cast.ship, gather)
    url = f"/api/v1/vessels/{cast.ship.pk}/documents/vef-form/"
    answer = api_of(cast.officer).post(url, {"as_of": ahead}, "application/json")
    assert answer.status_code == 400 and cast.ship.documents.count() == 1


def test_issuing_warns_of_a_letter_that_would_print_as_a_box(cast, grant, client_of, api_of):
    # No font has a glyph for an unassigned code point.
    update_vessel(cast.admin, cast.ship, 1, name="Consensus \u0378")
    page = client_of(cast.officer).get(f"/vessels/{cast.ship.pk}/issue/").text
    assert "print as boxes: \u0378" in page
    url = f"/api/v1/vessels/{cast.ship.pk}/documents/vef-form/"
    document = api_of(cast.officer).post(url, {}, "application/json").json()
    assert "print as boxes" in document["warnings"][0]


def test_no_list_is_greener_than_the_verdict(cast, grant, sound, client_of):
    url = f"/vessels/{cast.ship.pk}/documents/"
    assert "tag signed" in client_of(cast.viewer).get(url).text
    inspectors.withdraw_confirmation(cast.admin, grant)
    page = client_of(cast.viewer).get(url).text
    assert "tag signed" not in page and "has not confirmed" in page


def test_a_form_goes_stale_with_its_voyages(sound, monkeypatch):
    then = timezone.localdate() + 175 * DAY
    monkeypatch.setattr(timezone, "localdate", lambda: then)
    assert "now over 180 days old" in verdict(sound).headline


def test_new_tables_are_mentioned_where_the_method_does_not_restart(cast, grant):
    form = issue_form(cast, method="iso-1", as_of=timezone.localdate() - DAY)
    signed_by(form, cast.officer, cast.inspector)
    day = timezone.localdate() - 3 * DAY
    add_event(cast.admin, cast.ship, kind="change", start=day, changes=["tables"])
    assert (verdict(form).level, verdict(form).code) == ("caution", "altered")
    later = signed_by(issue_form(cast, method="iso-1"), cast.officer, cast.inspector)
    assert "Voyages from before a change" in verdict(later).headline


def test_an_admin_who_signs_for_a_barge_needs_a_colleagues_word(cast, grant):
    update_vessel(cast.admin, cast.ship, 1, kind="barge")
    cast.ship.rights_of = None
    form = signed_by(issue_form(cast), cast.admin, cast.inspector)
    assert "only by the person who signed the other box" in verdict(form).headline
    inspectors.confirm(invite(cast.admin, name="Other", username="o", role="admin").person, grant)
    assert verdict(form).level == "good"


def test_an_old_form_alone_gives_no_figure_that_the_missing_entries_could_overturn():
    day = datetime.date(2024, 1, 1)
    share = {"shore_tcv": Decimal(100), "capacity_pct": Decimal(40)}
    parts = [
        vef.Entry(f"{n}D", Decimal(100), date=day + 9 * n * DAY, direction="discharge", **share)
        for n in range(2, 7)
    ]
    # Release 0.1.0 attached the first loading after the dock, but not its full discharge.
    log = vef.Log((vef.Entry("1L", Decimal(250), date=day), *parts), (vef.Event(day, day),))
    query = vef.Query(day + 90 * DAY, vef.Direction.DISCHARGE, scope=vef.Scope(partial=True))
    assert VefForm(Subject("Old"), log, query, rules=1).figure_today() is None


def test_a_reservation_sent_after_signing_is_not_dropped_in_silence(cast, sound):
    with pytest.raises(Conflict, match="signed it already"):
        signed_by(sound, cast.inspector, remark="Swell", own_figure=Decimal("1.002"))


def test_letters_are_warned_of_in_the_inviters_name_and_in_a_remark(cast, grant, client_of):
    cast.admin.name = "Office \u0378"
    cast.admin.save()
    assert "boxes: \u0378" in client_of(cast.officer).get(f"/vessels/{cast.ship.pk}/issue/").text
    url = signed_by(issue_form(cast), cast.officer).get_absolute_url()
    page = client_of(cast.inspector).post(url, {"remark": "For receipt \u0379"}).text
    assert "boxes: \u0378" in page and "cannot print these letters: \u0379" in page


def test_the_inbox_gives_the_inspectors_own_figure(cast, grant, client_of):
    document = signed_by(issue_form(cast), cast.officer)
    signed_by(document, cast.inspector, remark="Swell", own_figure=Decimal("1.0004"))
    assert "own figure: 1.0004" in client_of(cast.officer).get("/inbox/").text


def test_a_figure_from_an_old_file_alone_is_called_provisional(cast, grant):
    """By hand: 1.0030 and five of 1.0001 give 1.0006; without the first after the dock, 1.0001."""
    day = timezone.localdate() - 9 * DAY
    add_event(cast.admin, cast.ship, start=day, end=day)
    log_entry(cast, voyage="9L", date=day)
    for n in range(6):
        net = Decimal(500_050 if n else 501_500)
        figures = {"vessel_tcv": net, "obq_rob": 0, "shore_tcv": Decimal(500_000)}
        log_entry(
            cast, direction="discharge", voyage=f"{9 + n}D", date=day + (n + 1) * DAY, **figures
        )
        log_entry(cast, voyage=f"{10 + n}L", date=day + (n + 1) * DAY)
    query = query_today(cast.ship, "discharge")
    old = VefForm(Subject.of(cast.ship), log_of(cast.ship, rules=1), query, rules=1)
    with patch("reports.services.standing.EDITION", 1):
        form = signed_by(issue(cast.officer, cast.ship, lambda: old), cast.officer, cast.inspector)
    alone, here = examine(pdf_of(form), []), verify_here(pdf_of(form))
    assert "On the file's data alone, today's rules give 1.0001" in alone.rules_line
    assert "1.0001" not in alone.verdict.headline and "1.0001" in here.verdict.headline
    assert (alone.is_provisional, here.is_provisional) == (True, False)


def test_an_older_link_accepted_after_signing_does_not_change_the_inviter(cast):
    log_recent(cast)
    older, newer = (
        grants.invite(by, cast.ship, role="inspector", invitee="Surveyor").secret
        for by in (cast.admin, cast.officer)
    )
    grants.accept(cast.inspector, newer)
    form = signed_by(issue_form(cast), cast.officer, cast.inspector)
    grants.accept(cast.inspector, older)
    assert admission_of(form.signatures.get(capacity="inspector")).invited_by == cast.officer
