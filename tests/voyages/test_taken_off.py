"""A form names what was voided or corrected away from it."""

import datetime
from decimal import Decimal

import pytest

from metrology.vef import Scope
from reports.kinds import VefForm
from tests.voyages.test_deciding_lines import UNDOCKED, facts, log, six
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
