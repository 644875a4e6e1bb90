"""Each ratio is built from a ship's bias and a terminal's, so the right answer is known."""

import datetime
from decimal import Decimal

import pytest

from fleet.terminals import terminals
from tests.support.cast import log_entry
from vessels.models import Vessel

SHIP_BIAS = {"True": 0, "High": 4000, "Low": -1000}
TERMINAL_BIAS = {"Fair A": 0, "Fair B": 0, "Fair C": 0, "Short": 2000}


@pytest.fixture
def calls(cast):
    for name, ship_bias in SHIP_BIAS.items():
        vessel = Vessel.objects.create(company=cast.ship.company, name=name)
        for port, bias in TERMINAL_BIAS.items():
            facts = {"vessel_tcv": 10**6 + ship_bias + bias, "obq_rob": 0, "shore_tcv": 10**6}
            spelt = port.upper() if name == "Low" else port
            log_entry(cast, vessel, voyage=port, port=spelt, **facts)
    return vessel


def test_a_terminals_bias_is_told_from_a_ships(cast, calls):
    # A gross error, a figure not measured ashore and a pending one say nothing of the terminal.
    for number, facts in enumerate([{"shore_tcv": 700_000}, {"basis": "V"}, {"shore_tcv": None}]):
        log_entry(cast, calls, voyage=str(number), port="Short", **facts)
    found = terminals(cast.viewer, "load", None)
    assert [(one.name, one.count, one.offset_pct, one.is_suspect) for one in found] == [
        ("Short", 3, Decimal("0.2"), True),
        *((f"Fair {letter}", 3, 0, False) for letter in "ABC"),
    ]


def test_only_the_users_own_vessels_and_chosen_voyages_count(cast, calls):
    assert terminals(cast.outsider, "load", None) == terminals(cast.officer, "load", None) == []
    assert terminals(cast.admin, "discharge", None) == []
    assert terminals(cast.admin, "load", datetime.date(2012, 1, 1)) == []


def test_one_ship_cannot_accuse_a_terminal(cast, calls, client_of):
    calls.officers.add(cast.officer)
    page = client_of(cast.officer).get("/terminals/?terminal=SHORT").content.decode()
    assert "+0.200" in page and "Too few vessels" in page and "Points to" not in page
