"""A form names what was voided or corrected away from it."""

import datetime
from decimal import Decimal

import pytest

from metrology.vef import Scope
from reports.kinds import VefForm
from tests.support.cast import agree, log_entry
from tests.voyages.test_deciding_lines import LAST_FIVE, UNDOCKED, facts, form, log, six
from vessels import records
from vessels.services import add_event
from voyages.logs import query_today


def marks(cast, direction="load", **options):
    cast.ship.refresh_from_db()
    return VefForm.of_vessel(cast.ship, query_today(cast.ship, direction, **options)).marks


def test_a_voided_voyage_whose_number_was_used_again(cast):
    old = log(cast, cast.ship, [*six(), *six(200)])[2]
    records.void(cast.admin, old, 1, "Another ship's")
    assert marks(cast).taken_off == ("3",)


@pytest.mark.parametrize(
    ("change", "scope"),
    [
        ({"capacity_pct": Decimal(80)}, Scope(partial=True)),
        ({"tanks": ["2P"]}, Scope(tanks=("1P",))),
        ({"voyage": "7"}, Scope()),
    ],
    ids=["a fuller cargo", "other tanks", "a pending voyage's number"],
)
def test_a_voyage_corrected_out_of_the_form(cast, change, scope):
    lines = [one | {"capacity_pct": Decimal(60), "tanks": ["1P"]} for one in six()]
    first = log(cast, cast.ship, [*lines, facts(7, 80, 50_000, None)])[0]
    records.correct(cast.admin, first, 1, "Mistyped", change)
    assert marks(cast, scope=scope).taken_off == ("1",)
    assert bool(marks(cast).taken_off) == (scope == Scope())


def test_a_ground_that_is_lifted_in_the_other_log(cast):
    first = log(cast, cast.ship, [six()[0] | {"exclusion": "maiden"}, *six(25, "discharge")])[0]
    records.correct(cast.admin, first, 1, "She had sailed before", {"exclusion": ""})
    assert marks(cast, "discharge").former_grounds == ("1",)
    assert marks(cast, "discharge").withheld().former_grounds == ("…",)
    assert marks(cast, "discharge", method="api-2019").former_grounds == ()


def test_a_voided_dock_just_before_the_oldest_of_twenty(cast):
    log(cast, cast.ship, [facts(n, 10 * n - 5, 50_000, 50_000) for n in range(21)])
    dock = add_event(cast.admin, cast.ship, start=datetime.date(2024, 1, 8), end=UNDOCKED)
    records.void(cast.admin, dock, 1, "Never happened")
    assert [event.end for event in marks(cast).former_events] == [UNDOCKED]


@pytest.mark.parametrize(
    "change", [{"direction": "discharge"}, {"voyage": "5"}, {"date": datetime.date(2020, 1, 1)}]
)
def test_a_voyage_that_lost_a_grade_is_marked_as_corrected(cast, change):
    grade = log(cast, cast.ship, [*six(), facts(6, 70, 20_000, 20_000)])[-1]
    records.correct(cast.admin, grade, 1, "Mistyped", change)
    assert "6" in {mark.voyage for mark in marks(cast).voyages if mark.is_corrected}


def test_a_loading_redated_to_be_the_first_after_a_dock(cast):
    add_event(cast.admin, cast.ship, start=datetime.date(2024, 1, 8), end=UNDOCKED)
    moved = log(cast, cast.ship, [facts("0L", -9, 50_000, 50_000), *six(25, "discharge")])[0]
    records.correct(cast.admin, moved, 1, "Mistyped", {"date": UNDOCKED})
    assert marks(cast, "discharge").former_grounds == ("0L",)


def test_an_agreement_pointed_at_another_voyage(cast):
    log(cast, cast.ship, six())
    agreement = agree(cast, kind="exclude-voyage", voyage="1")
    assert not marks(cast).has_corrected_agreement
    records.correct(cast.admin, agreement, 1, "Mistyped", {"voyage": "2"})
    assert "An agreement was corrected" in marks(cast).notes[-1]


def test_a_maiden_loading_dated_just_after_its_discharge_still_excludes_it(cast):
    first, *rest = six(27, number="{}L")
    log(
        cast,
        cast.ship,
        [
            first | {"exclusion": "maiden"},
            *rest[1:],
            *six(25, "discharge", "{}D")[:1],
            *six(39, "discharge", "{}D")[1:],
        ],
    )
    assert form(cast.ship, "discharge")[0] == LAST_FIVE


def test_a_pending_first_voyage_after_a_dock_that_is_voided(cast):
    add_event(cast.admin, cast.ship, start=datetime.date(2024, 1, 8), end=UNDOCKED)
    pending = log(cast, cast.ship, [facts(0, 2, 50_000, None), *six()])[0]
    records.void(cast.admin, pending, 1, "Another ship's")
    assert marks(cast).former_grounds == ("0",)


def test_a_line_moved_far_back_in_a_long_log_keeps_its_history(cast):
    """It was the first after the dock, so its going passes the exclusion on."""
    days = [UNDOCKED + datetime.timedelta(10 * n + 1) for n in range(-60, 8)]
    lines = [log_entry(cast, voyage=str(n), date=day) for n, day in enumerate(days)]
    for line in (*lines[:60], *lines[61:]):
        log_entry(cast, voyage=line.voyage, date=line.date, direction="discharge")
    add_event(cast.admin, cast.ship, start=UNDOCKED, end=UNDOCKED)
    records.correct(
        cast.admin, lines[60], 1, "Wrong year", {"date": days[0] - (days[60] - days[0])}
    )
    assert marks(cast).taken_off == ("60",)
    assert marks(cast, "discharge").former_grounds == ("60",)


def test_a_retyped_line_of_a_busy_ship_is_marked(cast):
    days = [UNDOCKED + datetime.timedelta(n) for n in range(90)]
    for n, day in enumerate(days[:-1]):
        log_entry(cast, voyage=str(n), date=day)
    slip = log_entry(cast, voyage="89", date=days[5], vessel_tcv=Decimal(900_000))
    records.void(cast.admin, slip, 1, "Wrong month")
    log_entry(cast, voyage="89", date=days[-1])
    assert [(mark.voyage, mark.is_corrected) for mark in marks(cast).voyages] == [("89", True)]
