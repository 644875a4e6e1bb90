"""What later changes do to a document, as docs/signing.md promises."""

import datetime
from dataclasses import replace
from decimal import Decimal
from unittest.mock import patch

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from calibration.services.tables import add_table, put_in_force
from metrology.vef import Scope
from reports import selectors
from reports.kinds import Certificate, Present, SequentialLog, VefForm
from reports.kinds.base import Issue
from reports.services.issuing import issue
from reports.subjects import Subject
from reports.verdicts import verdict_on
from tests.support.cast import agree, let_in, log_entry, log_recent
from tests.support.documents import issue_form, signed_by
from tests.support.standing import (
    LATEST,
    OVERTAKEN,
    cause_of,
    fully_signed,
    log_days_apart,
    standing,
)
from tests.support.tanks import BOX
from vessels import records
from vessels.services import add_event, add_tanks, update_vessel
from voyages.logs import log_of, query_today


def test_a_form_without_cargoes_stands_like_the_full_one(cast, entries):
    days = {"start": datetime.date(2011, 5, 1), "end": datetime.date(2011, 5, 2)}
    add_event(cast.officer, cast.ship, **days, description="Special survey")
    full, bare = (fully_signed(cast, issue_form(cast, withhold)) for withhold in (False, True))
    assert standing(cast, full) == standing(cast, bare) == LATEST
    log_entry(cast, port="A new port")
    assert standing(cast, full) == standing(cast, bare) == OVERTAKEN
    records.correct(cast.officer, entries[0], 1, "Amended", {"shore_tcv": Decimal(845_000)})
    assert standing(cast, full)[0] == standing(cast, bare)[0] == "superseded"


def test_only_an_up_to_date_form_displaces_an_earlier_one(cast, signed):
    back_dated = fully_signed(cast, issue_form(cast, as_of=datetime.date(2011, 6, 1)))
    assert (standing(cast, signed), standing(cast, back_dated)) == (LATEST, OVERTAKEN)
    again = fully_signed(cast, issue_form(cast))
    log_entry(cast, direction="discharge")
    assert (standing(cast, signed), standing(cast, again)) == (OVERTAKEN, LATEST)


@pytest.mark.parametrize(("voyage", "status"), [("36", "superseded"), ("37", "signed")])
def test_another_grade_on_a_logs_last_day_supersedes_it(cast, entries, voyage, status):
    last = log_entry(cast)
    log = issue(
        cast.officer, cast.ship, lambda: SequentialLog.of(cast.ship, "load", None, last.date)
    )
    fully_signed(cast, log)
    log_entry(cast, voyage=voyage, cargo="Gasoil")
    assert standing(cast, log) == (status, False)


def test_a_log_cannot_end_before_it_starts(cast):
    with pytest.raises(ValidationError, match="ends before"):
        SequentialLog.of(cast.ship, "load", datetime.date(2012, 1, 2), datetime.date(2012, 1, 1))


def test_the_inbox_counts_a_waiting_document_once_even_for_someone_let_in_later(cast):
    log_entry(cast)
    document = signed_by(issue_form(cast))
    assert selectors.inbox_count(cast.officer) == 1
    signed_by(document, cast.officer)
    let_in(cast, cast.inspector)
    assert selectors.inbox_count(cast.inspector) == 1


def test_a_certificate_is_doubted_after_a_rebuild_and_a_later_table(cast):
    [tank] = add_tanks(cast.admin, cast.ship, [{"name": "1P"}])
    first = add_table(cast.admin, tank, BOX)
    certificate = issue(cast.admin, cast.ship, lambda: Certificate.of(first))
    today = timezone.localdate()

    assert cause_of(cast, certificate) == "current"
    day = today + datetime.timedelta(days=1)
    add_event(cast.admin, cast.ship, kind="change", start=day, changes=["structure"])
    with patch.object(timezone, "localdate", lambda: day):
        assert cause_of(cast, certificate) == "rebuilt"
    later = add_table(cast.admin, tank, replace(BOX, volume_unit="l"))
    put_in_force(cast.admin, cast.ship, [later], today, True)
    assert cause_of(cast, certificate) == "passed-over"


def test_a_statement_falls_with_the_ratio_that_it_prints(cast):
    let_in(cast, cast.inspector)
    agree(cast, kind="ratio", ratio=Decimal("1.0040"))
    statement = fully_signed(cast, issue_form(cast, as_of=datetime.date(2012, 6, 1)))
    agree(cast, kind="ratio", ratio=Decimal("0.9980"), date=datetime.date(2013, 1, 1))
    assert standing(cast, statement) == OVERTAKEN
    agree(cast, kind="ratio", ratio=Decimal("0.9990"), date=datetime.date(2012, 2, 1))
    assert standing(cast, statement)[0] == "superseded"


def test_a_signed_log_follows_the_agreements_that_it_prints(cast, entries):
    first, end = agree(cast, kind="exclude-voyage", voyage="30"), datetime.date(2012, 1, 1)
    log = issue(cast.officer, cast.ship, lambda: SequentialLog.of(cast.ship, "load", None, end))
    assert standing(cast, fully_signed(cast, log)) == LATEST
    agree(cast, kind="exclude-voyage", voyage="31")
    assert standing(cast, log) == OVERTAKEN
    records.void(cast.officer, first, 1, "Never agreed")
    assert standing(cast, log)[0] == "superseded"


def test_filling_in_what_a_document_does_not_print_leaves_it_standing(cast, entries, signed):
    pending, end = log_entry(cast, shore_tcv=None), datetime.date(2012, 6, 1)
    log = issue(cast.officer, cast.ship, lambda: SequentialLog.of(cast.ship, "load", None, end))
    fully_signed(cast, log)
    add_event(cast.officer, cast.ship, start=end, end=end)
    assert standing(cast, log) == OVERTAKEN
    update_vessel(cast.admin, cast.ship, 1, capacity=Decimal(950_000))
    records.correct(
        cast.officer,
        pending,
        1,
        "STS",
        {"shore_tcv": Decimal(1), "basis": "VVEF", "same_vcf": True},
    )
    assert standing(cast, log) == OVERTAKEN
    records.correct(cast.officer, entries[0], 1, "From the ullage report", {"tanks": ["1P"]})
    assert standing(cast, signed)[0] == "signed"


def test_an_officer_who_has_left_the_ship_cannot_come_back_as_her_inspector(cast, entries):
    document = signed_by(issue_form(cast), cast.officer)
    cast.ship.officers.clear()
    cast.inspector.name = cast.officer.name
    with pytest.raises(ValidationError, match="both sides"):
        signed_by(document, cast.inspector)


def test_a_form_is_doubted_from_the_day_a_dock_that_will_end_it_begins(cast):
    let_in(cast, cast.inspector)
    log_recent(cast)
    form = fully_signed(cast, issue_form(cast))
    start, end = (timezone.localdate() + datetime.timedelta(days=n) for n in (3, 20))
    add_event(cast.officer, cast.ship, start=start, end=end, changes=["tables"])
    assert cause_of(cast, form) == "current"
    for day, cause in ((start, "ending"), (end, "ended")):
        with patch.object(timezone, "localdate", return_value=day):
            assert cause_of(cast, form) == cause


def test_new_tables_on_a_forms_own_day_are_named_as_the_cause(cast):
    let_in(cast, cast.inspector)
    log_recent(cast)
    form, today = fully_signed(cast, issue_form(cast)), timezone.localdate()
    add_event(cast.officer, cast.ship, start=today, end=today, changes=["tables"])
    verdict = verdict_on(selectors.documents(cast.admin, cast.ship).get(pk=form.pk))
    assert verdict.code == "superseded" and "ends this VEF" in verdict.headline


def test_an_unexplained_line_does_not_make_an_overtaken_form_current_again(cast):
    let_in(cast, cast.inspector)
    log_recent(cast)
    today = timezone.localdate()
    form = fully_signed(cast, issue_form(cast, as_of=today - datetime.timedelta(days=1)))
    log_entry(cast, date=today)
    assert cause_of(cast, form) == "overtaken"
    log_entry(cast, date=today, vessel_tcv=Decimal(101), shore_tcv=None)
    assert cause_of(cast, form) == "unexplained"


def test_a_statement_that_units_differ_does_not_displace_a_restated_form(cast, entries):
    log_entry(cast, unit="m3")
    restated = fully_signed(cast, issue_form(cast, restate_in="bbl"))
    plain = fully_signed(cast, issue_form(cast))
    assert (restated.kind, plain.kind) == ("vef-form", "no-vef-statement")
    assert standing(cast, restated) == standing(cast, plain) == LATEST


def test_a_second_port_after_a_forms_date_is_news_and_one_before_it_a_change(cast, entries):
    last, as_of = log_entry(cast), datetime.date(2011, 12, 5)
    form = fully_signed(cast, issue_form(cast, as_of=as_of))
    log_entry(cast, port="Second", date=as_of + datetime.timedelta(days=1))
    assert standing(cast, form) == OVERTAKEN
    log_entry(cast, port="Forgotten", date=last.date + datetime.timedelta(days=1))
    assert standing(cast, form)[0] == "superseded"


def test_corrected_rules_do_not_hide_that_the_vef_has_ended(cast):
    let_in(cast, cast.inspector)
    for n in range(1, 7):
        day, net = datetime.date(2024, n, 1), Decimal(100_400 if n == 1 else 100_110)
        log_entry(cast, voyage=str(n), date=day, exclusion="maiden" * (n == 1))
        figures = {"vessel_tcv": net, "shore_tcv": Decimal(100_000)}
        log_entry(cast, direction="discharge", voyage=str(n), date=day, **figures)
    query = query_today(cast.ship, "discharge", as_of=day)
    old = VefForm(Subject.of(cast.ship), log_of(cast.ship, rules=1), query, rules=1)
    with patch("reports.services.standing.EDITION", 1):
        form = fully_signed(cast, issue(cast.officer, cast.ship, lambda: old))
    add_event(cast.admin, cast.ship, kind="change", start=timezone.localdate(), changes=["tables"])
    verdict = verdict_on(selectors.documents(cast.admin, cast.ship).get(pk=form.pk))
    assert verdict.code == "rules-corrected" and verdict.also[0].startswith("This VEF has ended")


def test_an_old_log_in_another_unit_than_the_capacity_outlives_the_upgrade(cast, entries):
    update_vessel(cast.admin, cast.ship, 1, unit="m3", capacity=Decimal(150_000))
    log = SequentialLog.of(cast.ship, "load", None, datetime.date(2012, 1, 1))
    lines = (replace(line, entry=replace(line.entry, capacity_pct=None)) for line in log.lines)
    old = replace(log, rules=1, lines=tuple(lines))
    assert standing(cast, issue(cast.officer, cast.ship, lambda: old)) == ("rendering", True)


def test_a_line_from_long_before_its_voyage_is_noticed_in_a_busy_log(cast):
    log_days_apart(cast, 80)
    assert not issue_form(cast).contents["marks"]["others"]
    early = timezone.localdate() - datetime.timedelta(days=115)
    log_entry(cast, voyage="75", date=early, vessel_tcv=Decimal(101), shore_tcv=None)
    assert [mark["voyage"] for mark in issue_form(cast).contents["marks"]["others"]] == ["75"]


@pytest.mark.parametrize("withhold", [False, True])
def test_a_description_that_comes_later_does_not_condemn_a_signed_form(cast, withhold):
    let_in(cast, cast.inspector)
    entry = log_recent(cast)[2]
    form, unsigned = fully_signed(cast, issue_form(cast, withhold)), issue_form(cast, withhold)
    records.correct(cast.officer, entry, 1, "", {"comments": "B/L received", "gauging": "M"})
    assert (standing(cast, form), standing(cast, unsigned)[0]) == (OVERTAKEN, "superseded")
    records.correct(cast.officer, entry, 2, "Misread", {"obq_rob": Decimal(101)})
    assert standing(cast, form)[0] == "superseded"


def test_a_dock_recorded_over_one_of_its_voyages_takes_a_forms_green(cast):
    let_in(cast, cast.inspector)
    last = log_recent(cast)[-1].date
    form, days = fully_signed(cast, issue_form(cast)), datetime.timedelta(days=2)
    add_event(cast.officer, cast.ship, start=last - days, end=last + days)
    assert standing(cast, form) == OVERTAKEN


@pytest.mark.parametrize("method", ["api", "api-2019"])
def test_an_old_partial_form_gains_the_voyages_that_only_todays_rules_count(cast, method):
    """By hand: 5,502,000 / 5,500,000 = 1.00036. The first edition saw the first six alone."""
    update_vessel(cast.admin, cast.ship, 1, unit="m3", capacity=Decimal(160_000))
    for n in range(1, 12):
        net, share = (500_500, Decimal(50)) if n <= 6 else (499_800, None)
        figures = {"vessel_tcv": Decimal(net), "obq_rob": 0, "shore_tcv": Decimal(500_000)}
        log_entry(
            cast, voyage=str(n), date=datetime.date(2024, n, 1), capacity_pct=share, **figures
        )
    query = query_today(cast.ship, "load", method=method, scope=Scope(partial=True))
    old = VefForm(Subject.of(cast.ship), log_of(cast.ship, rules=1), query, rules=1)
    assert (old.results()["figure"], old.figure_today()) == ("1.0010", None)
    assert old.figure_today(Present(cast.ship), Issue(timezone.now(), True)) == "1.0004"


def log_tanks(cast, *lines):
    """Each is a voyage, days ago, a tank and the vessel's figure against 100,000."""
    let_in(cast, cast.inspector)
    add_tanks(cast.admin, cast.ship, [{"name": "1P"}, {"name": "2P"}])
    shore = {"shore_tcv": Decimal(100_000), "obq_rob": 0}
    return [
        log_entry(
            cast, voyage=str(n), date=ago(days), tanks=[tank], vessel_tcv=Decimal(net), **shore
        )
        for n, days, tank, net in lines
    ]


def ago(days):
    return timezone.localdate() - datetime.timedelta(days)


def test_a_voyage_that_a_correction_brings_into_scope_supersedes_a_form(cast):
    own = [(n, 90 - 10 * n, "1P", 100_100) for n in range(1, 6)]
    *_own, other = log_tanks(cast, *own, (6, 20, "2P", 100_300))
    form = fully_signed(cast, issue_form(cast, scope=Scope(tanks=("1P",))))
    records.correct(cast.officer, other, 1, "Wrong tank", {"tanks": ["1P"]})
    assert cause_of(cast, form) == "changed"


def test_another_tanks_later_line_that_was_there_at_signing_stays_in_the_comparison(cast):
    update_vessel(cast.admin, cast.ship, 1, capacity=Decimal(400_000))
    pairs = (
        (n, 100 - 10 * n - late, tank) for n in range(1, 7) for late, tank in ((0, "1P"), (3, "2P"))
    )
    log_tanks(cast, *((*line, 100_100) for line in pairs))
    scope = Scope(True, Decimal(40), Decimal(60), ("1P",))
    form = fully_signed(cast, issue_form(cast, scope=scope, as_of=ago(39)))
    log_entry(cast, direction="discharge", voyage="6", date=ago(20))
    assert cause_of(cast, form) == "current"


def test_a_ground_of_one_tank_does_not_mark_another_tanks_form(cast):
    lines = ((n, 90 - 10 * n, tank, 100_100) for n in range(1, 7) for tank in ("1P", "2P"))
    records.correct(cast.officer, log_tanks(cast, *lines)[-1], 1, "", {"exclusion": "inaccurate"})
    queries = (query_today(cast.ship, "load", scope=Scope(tanks=(t,))) for t in ("1P", "2P"))
    forms = [VefForm.of_vessel(cast.ship, query) for query in queries]
    assert [form.marks.lacks_a_reason for form in forms] == [False, True]


def test_one_caution_does_not_hide_another(cast):
    let_in(cast, cast.inspector)
    log_recent(cast)
    form = fully_signed(cast, issue_form(cast, method="iso-1", as_of=ago(9)))
    log_entry(cast, date=ago(8))
    add_event(cast.admin, cast.ship, kind="change", start=ago(5), changes=["procedure"])
    add_event(cast.admin, cast.ship, start=ago(1), end=ago(-20), changes=["structure"])
    verdict = verdict_on(selectors.documents(cast.admin, cast.ship).get(pk=form.pk))
    assert verdict.code == "ending"
    assert "does not restart" in verdict.also[0] and "No longer the latest" in verdict.also[1]
