"""Expected values are worked by hand from 17.9 §10; the factor 1.0011 is Annex C's."""

import datetime
from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from metrology.transfers.checks import ActiveTank, Check, Part, ShipToShip
from metrology.transfers.factors import Factor, Source, Transfer, choose_factor
from metrology.transfers.summary import summarise
from metrology.vef import Agreement, AgreementKind, Direction, Entry, Event, Log
from tests.support.cases import entries_of

DAY = datetime.date(2012, 1, 1)
LOADING = Transfer(Direction.LOAD, DAY, "bbl", Decimal(500_000))
ANNEX_C = Log(entries_of("api-annex-c"))


def part(net, vef):
    return Part("Ship", Decimal(net), "bbl", Factor(vef and Decimal(vef), Source.WHOLE))


def test_differences_with_and_without_the_vef():
    check = Check((part(501_550, "1.0011"),), Decimal(500_000), Decimal("0.30"))
    assert (str(check.corrected), str(check.with_vef.percent)) == ("500998.90", "0.200")
    assert (check.without_vef.quantity, str(check.without_vef.percent)) == (1550, "0.310")
    assert not check.over_tolerance


@pytest.mark.parametrize(("net", "over"), [(100_300, False), ("100300.01", True), (99_699, True)])
def test_with_no_vef_the_plain_difference_is_judged_unrounded(net, over):
    assert Check((part(net, None),), Decimal(100_000), Decimal("0.30")).over_tolerance == over


@pytest.mark.parametrize("voyage", ["34", "", "mistyped"])
def test_a_transfer_is_never_checked_against_itself(voyage):
    itself = Transfer(Direction.LOAD, datetime.date(2011, 9, 10), "bbl", Decimal(496_180), voyage)
    assert choose_factor(ANNEX_C, itself).qualifying == 9
    assert (
        choose_factor(ANNEX_C, replace(LOADING, date=datetime.date(2011, 9, 11))).qualifying == 10
    )


def test_the_narrowest_valid_factor_is_chosen_and_explained():
    own = [replace(e, tanks=("1P",), capacity_pct=Decimal(50)) for e in ANNEX_C.entries]
    small = replace(LOADING, tanks=("1P",), capacity_pct=Decimal(60))
    assert choose_factor(Log(tuple(own)), small).source == "compartmental"
    assert choose_factor(Log(tuple(own)), replace(small, tanks=("2P",))).source == "partial"
    whole = choose_factor(ANNEX_C, small)
    assert (str(whole.value), whole.source) == ("1.0011", "whole")
    assert "no valid compartmental" in whole.why and "no valid partial" in whole.why


def test_a_discharge_gets_vefl_only_by_choice_and_else_an_agreed_ratio():
    discharge = replace(LOADING, direction=Direction.DISCHARGE)
    assert choose_factor(ANNEX_C, discharge).value is None
    assert "by choice" in choose_factor(ANNEX_C, replace(discharge, use_load_factor=True)).why
    agreed = Agreement(
        AgreementKind.RATIO, Direction.DISCHARGE, DAY, "All", "None", ratio=Decimal(1)
    )
    assert choose_factor(replace(ANNEX_C, agreements=(agreed,)), discharge).source == "agreed"


@pytest.mark.parametrize(("days", "warnings"), [(180, ()), (181, ("old-agreement",))])
def test_a_ratio_agreed_long_before_comes_with_a_warning(days, warnings):
    day = LOADING.date - datetime.timedelta(days=days)
    agreed = Agreement(AgreementKind.RATIO, Direction.LOAD, day, "All", "None", ratio=Decimal(1))
    assert choose_factor(Log((), agreements=(agreed,)), LOADING).warnings == warnings


@pytest.mark.parametrize(("ends_in", "is_docked"), [(0, False), (1, True)])
def test_a_transfer_inside_a_dry_dock_comes_with_a_warning(ends_in, is_docked):
    dock = Event(*(LOADING.date + datetime.timedelta(days=n) for n in (-1, ends_in)))
    factor = choose_factor(replace(ANNEX_C, events=(dock,)), LOADING)
    assert ("in-dry-dock" in factor.warnings) == is_docked


def test_the_daughter_governs_unless_agreed_otherwise():
    transfer = ShipToShip(part(100_200, "1.0020"), part(99_850, "0.9990"), False, Decimal("0.3"))
    assert (transfer.quantity, str(transfer.difference.quantity)) == (100_000, "-50.05")
    assert str(replace(transfer, mother_governs=True).quantity) == "99949.95"


def test_the_active_tank_takes_the_rest():
    assert (
        ActiveTank((part(100_200, "1.0020"),), [Decimal(30_000), Decimal(45_000)]).quantity
        == 25_000
    )


def line(direction, vessel, residue, shore):
    return Entry("7", Decimal(vessel), Decimal(shore), Decimal(residue), DAY, direction, "bbl")


def parts_of(summary):
    names = ("load", "transit", "obq_rob", "discharge", "total")
    return [getattr(summary, f"{name}_difference").quantity for name in names]


def test_a_summary_does_not_take_the_first_ports_cargo_for_obq():
    loads = (
        line(Direction.LOAD, 40_100, 100, 39_950),
        line(Direction.LOAD, 100_100, 40_100, 59_950),
    )
    discharge = line(Direction.DISCHARGE, 100_060, 130, 99_800)
    assert parts_of(summarise(Log((*loads, discharge)), "7")) == [100, -40, -30, -130, -100]
    with pytest.raises(ValueError, match="discharge log"):
        summarise(Log(loads), "7")


figures = st.tuples(st.integers(1000, 10**6), st.integers(0, 999), st.integers(1, 10**6))


@given(st.lists(figures, min_size=1, max_size=3), st.lists(figures, min_size=1, max_size=3))
def test_the_differences_add_up_to_outturn_less_bill_of_lading(loads, discharges):
    entries = [line(Direction.LOAD, *f) for f in loads] + [
        line(Direction.DISCHARGE, *f) for f in discharges
    ]
    *parts, total = parts_of(summarise(Log(tuple(entries)), "7"))
    assert sum(parts) == total == sum(f[2] for f in discharges) - sum(f[2] for f in loads)


@pytest.mark.parametrize(
    ("share", "factor", "words"),
    [
        (20, "0.9990", "similar part cargoes, of 10 to 30 %"),
        (30, "0.9990", "of 20 to 40 %"),
        (66, "1.0010", "of 56 to 75 %"),
        (45, "1.0000", "Those of 35 to 55 % of capacity give no valid VEF"),
    ],
)
def test_a_part_cargo_is_checked_against_similar_ones(share, factor, words):
    """Five voyages at 20 % and 0.9990, and five at 70 % and 1.0010; together 1.0000."""
    entries = (
        Entry(
            str(n),
            Decimal(99_900 if n % 2 else 100_100),
            Decimal(100_000),
            date=datetime.date(2024, n, 1),
            capacity_pct=Decimal(20 if n % 2 else 70),
        )
        for n in range(1, 11)
    )
    day = datetime.date(2024, 12, 1)
    transfer = Transfer(Direction.LOAD, day, "bbl", Decimal(1), capacity_pct=Decimal(share))
    found = choose_factor(Log(tuple(entries)), transfer)
    assert (found.value, found.source) == (Decimal(factor), "partial") and words in found.why


def seven_cargoes():
    """By hand, VEFL is 1.0001 without the seventh loading, and 1.0005 with it."""
    entries = []
    for n in range(1, 8):
        day, net = DAY + datetime.timedelta(days=20 * (n - 7)), 501_337 if n == 7 else 500_050
        figures = {"shore_tcv": Decimal(500_000), "unit": "bbl"}
        entries.append(Entry(str(n), Decimal(net), date=day - datetime.timedelta(9), **figures))
        entries.append(
            Entry(str(n), Decimal(500_911), date=day, direction=Direction.DISCHARGE, **figures)
        )
    return Log(tuple(entries))


@pytest.mark.parametrize("number", ["7", "", "OT-4711", "8D"])
def test_vefl_at_a_discharge_leaves_its_loading_out_under_any_number(number):
    transfer = Transfer(
        Direction.DISCHARGE, DAY, "bbl", Decimal(500_911), number, use_load_factor=True
    )
    assert str(choose_factor(seven_cargoes(), transfer).value) == "1.0001"


def test_a_terminals_guess_at_the_quantity_does_not_move_a_borrowed_vefl():
    asked = Transfer(Direction.DISCHARGE, DAY + datetime.timedelta(9), "bbl", Decimal(1), "X")
    asked = replace(asked, use_load_factor=True, known_shore_tcv=Decimal(1))
    guesses = (replace(asked, vessel_net=Decimal(net)) for net in (1, 25_000, 26_000, 10**6))
    assert len({choose_factor(seven_cargoes(), guess).value for guess in guesses}) == 1


@pytest.mark.parametrize(
    ("number", "is_other"), [("7", False), ("", False), ("8", False), ("6", True)]
)
def test_another_voyages_number_is_warned_of(number, is_other):
    transfer = Transfer(Direction.DISCHARGE, DAY, "bbl", Decimal(500_911), number)
    assert ("other-voyage" in choose_factor(seven_cargoes(), transfer).warnings) == is_other


@pytest.mark.parametrize("number", ["", "X"])
def test_a_terminal_is_asked_for_the_voyage_number_only_if_it_gave_none(number):
    asked = Transfer(Direction.LOAD, DAY, "bbl", Decimal(1), number, known_shore_tcv=Decimal(1))
    assert ("voyage number" in choose_factor(seven_cargoes(), asked).why) == (not number)


@pytest.mark.parametrize(("pace", "factor"), [(3, "1.0030"), (2, "1.0030"), (30, "None")])
def test_a_terminal_keeps_a_coasters_last_voyage_in_its_factor(pace, factor):
    """Five loadings at 20,060 / 20,000. A slow ship's latest, two days ago, is this very one."""
    days = (DAY - datetime.timedelta(2 + pace * n) for n in range(5))
    entries = (
        Entry(str(n), Decimal(20_060), Decimal(20_000), date=day, unit="bbl")
        for n, day in enumerate(days)
    )
    asked = Transfer(Direction.LOAD, DAY, "bbl", Decimal(20_580), known_shore_tcv=Decimal(20_500))
    found = choose_factor(Log(tuple(entries)), asked)
    assert str(found.value) == factor and "close to this date is left out" in found.why


@pytest.mark.parametrize(("logged", "is_said"), [(20, True), (95, False)])
def test_an_unknown_share_is_owned_up_to_if_the_ship_carries_part_cargoes(logged, is_said):
    entries = (replace(e, capacity_pct=Decimal(logged)) for e in seven_cargoes().entries)
    found = choose_factor(Log(tuple(entries)), Transfer(Direction.LOAD, DAY, "mt", Decimal(9000)))
    assert ("taken for a full cargo" in found.why) == is_said


@pytest.mark.parametrize(("number", "later", "is_warned"), [("", 1, 1), ("5", 1, 0), ("", 9, 0)])
def test_a_factor_that_may_rest_on_its_own_transfer_says_so(number, later, is_warned):
    days = {str(n): DAY + datetime.timedelta(30 * n) for n in range(6)}
    entries = (Entry(n, Decimal(20_060), Decimal(20_000), date=day) for n, day in days.items())
    day = days["5"] + datetime.timedelta(later)
    found = choose_factor(
        Log(tuple(entries)), Transfer(Direction.LOAD, day, "", Decimal(9), number)
    )
    assert ("near-voyage" in found.warnings) == is_warned
