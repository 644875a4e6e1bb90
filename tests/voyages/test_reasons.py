"""A change that can move the VEF has a reason on record, or history and form say it has none."""

import datetime
import re
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from reports.kinds import SequentialLog, VefForm
from reports.pdf.documents import draft_pdf
from tests.support.cast import agree, let_in, log_case, log_entry, log_recent
from tests.support.pdfs import text_of
from vessels import records
from vessels.services import add_event, update_vessel
from voyages.logs import log_of, query_for
from voyages.scopes import scope_for
from voyages.services.agreements import correct_agreement
from voyages.services.entries import sign_entry

LINE = {"voyage": "30", "date": "2011-03-20", "unit": "bbl", "vessel_tcv": "1", "basis": "S"}


@pytest.fixture
def entries(cast):
    return {entry.voyage: entry for entry in log_case(cast)}


@pytest.fixture
def api(cast, api_of):
    client = api_of(cast.admin)

    def send(method, path, version=1, **body):
        url = f"/api/v1/vessels/{cast.ship.pk}/{path}"
        answer = getattr(client, method)(
            url, body, "application/json", headers={"If-Match": f'"{version}"'}
        )
        assert answer.status_code in (200, 201), answer.text
        return answer.json()

    return send


@pytest.fixture
def page(cast, client_of):
    client = client_of(cast.admin)

    def open_page(path, **typed):
        url = f"/vessels/{cast.ship.pk}/{path}"
        return client.post(url, typed) if typed else client.get(url)

    return open_page


def form_text(cast, **options):
    cast.ship.refresh_from_db()
    form = VefForm.of_vessel(cast.ship, query_for(log_of(cast.ship), "load", **options))
    return text_of(draft_pdf(form, "A4"))


@pytest.mark.parametrize(
    "line",
    [{}, {"shore_tcv": "3000"}, {"vessel_tcv": "90000", "shore_tcv": "80000"}, {"basis": "V"}],
    ids=["no shore figure", "a false shore figure", "a large line", "a vessel's basis"],
)
def test_a_line_under_an_old_number_with_no_reason_shows(cast, entries, api, page, line):
    api("post", "entries/", direction="load", **LINE | {"date": str(entries["30"].date)} | line)
    assert "No reason given" in page("history/").text and "No reason given" in page("load/").text
    assert "Voyage 30: a line was added afterwards, no reason given" in form_text(cast)


def test_a_reason_sent_with_the_line_or_a_later_comment_settles_it(cast, entries, api, page):
    line = LINE | {"direction": "load", "date": str(entries["30"].date)}
    assert api("post", "entries/", **line, reason="Slops")["change_reason"] == "Slops"
    assert "No reason given" not in page("history/").text
    second = api("post", "entries/", **line)
    api("patch", f"entries/{second['id']}/", comments="Line flush, by the terminal's request")
    assert "no reason given" not in form_text(cast)


def test_ordinary_work_needs_no_reason(cast, entries, page):
    for cargo in ("Gasoil", "Jet"):
        pending = log_entry(cast, cargo=cargo, shore_tcv=None)
        log_entry(cast, direction="discharge", voyage=cargo)
    records.correct(cast.officer, pending, 1, "", {"shore_tcv": Decimal(800_000), "port": "Sines"})
    assert "No reason given" not in page("history/").text
    assert "Corrected" not in page("load/").text


def test_the_page_asks_why_a_line_joins_an_old_voyage(cast, entries, page):
    typed = LINE | {"date": str(entries["30"].date)}
    assert "give the reason, or check the voyage number" in page("load/add/", **typed).text
    asked = page("load/add/", **typed, reason="Slops").context["form"]
    page("load/add/", **typed, reason="Slops", confirmed=asked.questions_key)
    assert cast.ship.entry_set.latest("pk").change_reason == "Slops"


def test_agreed_through_the_api_says_that_no_agreement_is_on_record(cast, entries, api, page):
    api("patch", f"entries/{entries['30'].pk}/", exclusion="agreed")
    history, form = page("history/").text, form_text(cast)
    assert "No agreement on record" in history and "No reason given" in history
    assert "no agreement on record" in form and "marked for exclusion, no reason given" in form
    agree(cast, kind="exclude-voyage", voyage="30")
    assert "agreement on record" not in page("history/").text + form_text(cast)


def test_pages_ask_before_a_ground_or_a_docks_change_is_filled_in(cast, entries, page):
    entry = entries["30"]
    typed = {name: getattr(entry, name) for name in (*LINE, "obq_rob", "shore_tcv")}
    asked = page(f"entries/{entry.pk}/correct/", **typed, version=1, exclusion="maiden")
    assert "This can move the VEF" in asked.text
    days = {"start": datetime.date(2011, 1, 1), "end": datetime.date(2011, 1, 9)}
    dock = add_event(cast.admin, cast.ship, **days)
    asked = page(f"events/{dock.pk}/correct/", **days, kind="dry-dock", version=1, changes="tables")
    assert "This can move the VEF" in asked.text
    records.correct(cast.admin, dock, 1, "", {"changes": ["tables"]})
    assert "filled in afterwards, no reason given" in form_text(cast)


def test_a_change_of_capacity_is_in_the_history_and_on_a_partial_form(cast, entries, api, page):
    update_vessel(cast.admin, cast.ship, 1, capacity=Decimal(900_000))
    typed = {"name": "Consensus", "kind": "ship", "unit": "bbl", "version": 2}
    assert "This can move the VEF" in page("particulars/", **typed, capacity="2000000").text
    api("patch", "", version=2, capacity="2000000")
    change = page("history/").context["changes"][0]
    assert change.cautions == ["No reason given"]
    # Now every voyage is a part cargo, so the partial factor is Annex C's.
    assert [(e.name, e.before, str(e.after)) for e in change.effects] == [
        ("Partial VEFL", None, "1.0011")
    ]
    said = f"from 900,000 bbl to 2,000,000 bbl on {timezone.localdate()}, no reason given"
    assert said in form_text(cast, scope=scope_for(cast.ship, partial=True))
    assert "capacity was changed" not in form_text(cast)


def test_corrected_and_inspected_voyages_are_marked(cast, entries, page):
    let_in(cast, cast.inspector)
    page("")
    sign_entry(cast.inspector, entries["35"], 1)
    assert "✓ Signed by an inspector" in page("").text
    sign_entry(cast.inspector, entries["34"], 1)
    records.correct(cast.officer, entries["34"], 1, "Amended B/L", {"shore_tcv": Decimal(495_300)})
    records.correct(cast.officer, entries["32"], 1, "Spelling", {"port": "Sines"})
    records.void(cast.officer, entries["31"], 1, "Typed again")
    log_entry(cast, voyage="31", date=entries["31"].date)
    marks = {line.entry.voyage: m.labels for line, m in page("load/").context["lines"] if m}
    assert {number: labels for number, labels in marks.items() if labels} == {
        "35": ["Signed by an inspector"],
        "34": ["Corrected"],
        "31": ["Corrected"],
    }
    assert all(part in form_text(cast) for part in ("35 ✓", "34 †", "† Corrected."))


def test_the_printed_log_shows_inferred_exclusions(cast):
    days = [datetime.date(2024, month, 1) for month in range(1, 9)]
    add_event(cast.admin, cast.ship, start=days[2], end=days[3])
    for number, (loaded, discharged) in enumerate(((0, 1), (4, 5), (6, 7)), start=1):
        log_entry(cast, voyage=f"{number}L", date=days[loaded], exclusion="maiden" * (number == 1))
        log_entry(cast, voyage=f"{number}D", date=days[discharged], direction="discharge")
    agree(cast, kind="exclude-voyage", direction="discharge", voyage="3D")
    log = SequentialLog.of(cast.ship, "discharge", None, days[-1])
    assert [line.remarks for line in log.lines] == [
        ["Maiden voyage (inferred)"],
        ["First voyage after dry dock (inferred)"],
        ["Excluded by agreement of all parties"],
    ]
    assert "(inferred)" in text_of(draft_pdf(log, "A4"))


@pytest.mark.parametrize(("answer", "qualifying"), [("yes", 9), ("no", 10)])
def test_the_user_is_asked_about_a_dock_long_before_the_log(
    cast, entries, page, answer, qualifying
):
    day = datetime.date(2008, 1, 1)
    dock = add_event(cast.admin, cast.ship, start=day, end=day)
    assert all("Was it really the first?" in page(path).text for path in ("", "load/", "events/"))
    page("first-after-dock/", was_first=answer, event=dock.pk, version=1)
    assert "Was it really the first?" not in page("").text
    assert len(page("load/").context["result"].qualifying) == qualifying


@pytest.mark.parametrize(
    "line",
    [
        {"voyage": "30", "date": "2011-04-10", "exclusion": "after-dry-dock"},
        {"voyage": "X", "date": "2011-03-02"},
        {"voyage": "X", "date": "2011-03-02", "unit": "m3", "shore_tcv": "1"},
        {"voyage": "Old", "date": "2011-03-02", "shore_tcv": "1"},
        {"voyage": "X", "date": "2011-03-02", "vessel_tcv": "800000"},
    ],
    ids=[
        "a ground",
        "a trifle after the dock",
        "another unit",
        "an old number",
        "a cargo with no shore figure after the dock",
    ],
)
def test_a_line_in_the_other_log_that_moves_an_exclusion_shows(cast, entries, api, page, line):
    log_entry(cast, direction="discharge", voyage="Old", date=datetime.date(2011, 2, 1))
    day = datetime.date(2011, 3, 1)
    add_event(cast.admin, cast.ship, start=day, end=day)
    assert "It can move the VEF, so give the reason" in page("discharge/add/", **LINE | line).text
    api("post", "entries/", direction="discharge", **LINE | line)
    assert f"Voyage {line['voyage']}: a very small" in form_text(cast)


@pytest.mark.parametrize("spoiler", [{}, {"shore_tcv": "9000", "exclusion": "maiden"}])
def test_a_small_line_that_spoils_the_last_typed_voyage_shows(cast, entries, api, spoiler):
    line = {"voyage": "23", "date": str(entries["23"].date), "vessel_tcv": "9000"}
    api("post", "entries/", direction="load", **LINE | line | spoiler)
    assert re.search(
        "Voyage 23: a (line was added|small or future line keeps it out)", form_text(cast)
    )


def test_a_batch_in_any_order_is_ordinary_work(cast, api, page):
    lines = [
        LINE | {"direction": "load", "voyage": str(n), "date": f"2024-0{n}-01", "vessel_tcv": net}
        for net in ("300000", "200000", "900")
        for n in range(1, 7)
    ]
    api("post", "entries/batch/", entries=lines)
    assert "No reason given" not in page("history/").text


def test_what_was_taken_off_the_form_is_named_on_it(cast, entries):
    records.void(cast.officer, entries["23"], 1, "Another ship's")
    for number, facts in (
        ("30", {"direction": "discharge"}),
        ("31", {"shore_tcv": None}),
        ("32", {"date": datetime.date(2099, 1, 1)}),
    ):
        records.correct(cast.officer, entries[number], 1, "Mistyped", facts)
    day = datetime.date(2011, 9, 1)
    change = add_event(cast.admin, cast.ship, kind="change", start=day, changes=["tables"])
    records.void(cast.officer, change, 1, "Never happened")
    text = form_text(cast)
    assert "corrected off this form: voyage 32, 31, 30, 23." in text
    assert "since voided or corrected: Change on 2011-09-01 (new capacity tables)" in text


def test_an_agreement_of_next_year_cannot_apply_today(cast, entries):
    days = {"date": timezone.localdate() + datetime.timedelta(days=365)}
    with pytest.raises(ValidationError, match="has not come"):
        agree(cast, kind="exclude-voyage", voyage="30", applies_from=entries["30"].date, **days)


def test_a_line_that_dates_its_voyage_into_the_future_shows(cast, entries):
    today = timezone.localdate()
    log_entry(cast, date=today)
    log_entry(cast, date=today + datetime.timedelta(days=80))
    assert "Voyage 36: a line was added afterwards" in form_text(cast)


def test_a_ground_in_the_other_log_shows_though_it_is_dated_ahead(cast):
    log_recent(cast)
    ahead = {"date": timezone.localdate() + datetime.timedelta(days=10), "vessel_tcv": Decimal(101)}
    log_entry(cast, direction="discharge", voyage="1", exclusion="maiden", **ahead)
    assert "no reason given" in form_text(cast)


def test_clearing_the_capacity_first_does_not_spare_the_reason(cast):
    log_entry(cast)
    for version, capacity in enumerate((Decimal(520_000), None), 1):
        update_vessel(cast.admin, cast.ship, version, capacity=capacity, reason="Unsure")
    with pytest.raises(ValidationError, match="Give the reason"):
        update_vessel(cast.admin, cast.ship, 3, capacity=Decimal(900_000), insist_on_reason=True)


def test_the_printed_log_ignores_an_agreement_that_is_yet_to_apply(cast, entries, api, page):
    today = timezone.localdate()
    api("patch", f"entries/{entries['31'].pk}/", exclusion="agreed")
    for voyage in ("30", "31"):
        agree(cast, kind="exclude-voyage", voyage=voyage, date=today + datetime.timedelta(300))
    log = SequentialLog.of(cast.ship, "load", None, today)
    assert not any(line.grounds for line in log.lines if line.entry.voyage in ("30", "31"))
    assert "no agreement" in " ".join(log.cautions).lower()
    assert "No agreement on record" in page("history/").text


@pytest.mark.parametrize("field", ["reason", "comments"])
def test_words_that_cannot_be_seen_are_no_reason(cast, entries, api, page, field):
    api("post", "entries/", direction="load", **LINE, **{field: "\u200b\u3164"})
    assert "No reason given" in page("history/").text


def test_making_an_agreement_apply_earlier_needs_a_reason(cast, entries):
    agreement = agree(cast, kind="exclude-voyage", voyage="30")
    earlier = {"applies_from": datetime.date(2011, 12, 1)}
    with pytest.raises(ValidationError, match="Give the reason"):
        correct_agreement(cast.officer, agreement, 1, "", earlier)
