"""The top and the bottom of a table. Expected values are the closed forms of two cylinders."""

import math
from dataclasses import replace
from decimal import Decimal
from itertools import accumulate

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from metrology.tanks.liquid.checks import field_checks, in_groups
from metrology.tanks.liquid.procedure import procedure_checks
from metrology.tanks.liquid.record import Run, dose_plan
from metrology.tanks.liquid.sheet import BadDose, calculation_sheet, capacity_table
from metrology.tanks.units import LITRES
from tests.metrology.tanks.test_liquid import FOUR, dose
from tests.support.tanks import cylinder_litres

FULL = cylinder_litres(2500)
# 10 m across: 78.54 L to the millimetre, above 3,000 L under the dip plate.
UPRIGHT = tuple(dose(round(3000 + 78.54 * height), height) for height in range(100, 900, 100))


def codes(run):
    return {check.code for check in field_checks(run, calculation_sheet(run))}


def drawn(lowest=0, **setup):
    levels = range(2450, lowest - 1, -50)
    doses = tuple(dose(round(FULL - cylinder_litres(level), 1), level) for level in levels)
    return Run(doses, emptying=True, **{"start_height_mm": Decimal(2500), **setup})


@pytest.mark.parametrize("nominal", [0, 30_000, 40_000])
def test_emptying_finds_the_capacity_whatever_it_is_told(nominal):
    run = drawn(start_volume_l=Decimal(nominal))
    table = capacity_table(run)
    assert (table.volumes[0], table.heights[-1], table.capacity) == (0, 2500, 39_270)
    assert ("start-volume" in codes(run)) == bool(nominal)


def test_the_first_edition_still_gives_its_own_table():
    assert capacity_table(drawn(start_volume_l=Decimal(40_000)), rules=1).volumes[0] == 730


def test_emptying_needs_its_starting_level():
    with pytest.raises(BadDose, match="level at the start"):
        capacity_table(drawn(start_height_mm=None, start_volume_l=Decimal(40_000)))


def test_an_emptying_that_stops_short_counts_up_from_its_remainder():
    with pytest.raises(BadDose, match="state what is left"):
        capacity_table(drawn(500))
    left = Decimal(round(cylinder_litres(500), 1))
    table = capacity_table(drawn(500, remainder_l=left, start_volume_l=Decimal(40_000)))
    assert (table.heights[0], table.capacity) == (500, 39_270)
    told = drawn(500, start_volume_l=Decimal(39_270))
    assert capacity_table(told).capacity == 39_270 and "start-volume" in codes(told)


@pytest.mark.parametrize("shape", ["upright", "horizontal", "other"])
@pytest.mark.parametrize(
    "setup",
    [{}, {"start_height_mm": Decimal(0)}, {"doses": (dose(2000, 0), *UPRIGHT)}],
    ids=["no start", "empty at 0 mm", "a dose below the plate"],
)
def test_no_row_lies_below_the_first_level_if_liquid_is_under_the_dip_plate(shape, setup):
    run = replace(Run(UPRIGHT, shape=shape), **setup)
    table = capacity_table(run)
    assert (table.heights[0], table.volumes[0]) == (100, 10_854) and "zero-unknown" in codes(run)


@pytest.mark.parametrize(
    "setup",
    [
        {"doses": (dose(3000, 0), *UPRIGHT)},
        {"start_height_mm": 0, "start_volume_l": Decimal(3000), "meter_start_l": Decimal(3000)},
    ],
    ids=["filled up to the plate", "stated"],
)
def test_a_known_volume_under_the_plate_gives_the_rows_above_it(setup):
    table = capacity_table(replace(Run(UPRIGHT, shape="upright"), **setup))
    assert (table.volume_at(0), table.volume_at(50)) == (3000, 6927)


def test_a_stated_zero_is_kept_and_questioned_if_the_doses_go_against_it():
    assert capacity_table(Run(FOUR, shape="other")).heights[0] == 40
    assert capacity_table(Run(FOUR, shape="other", known_at_zero=True)).heights[0] == 0
    assert "zero-doubtful" in codes(Run(UPRIGHT, shape="upright", known_at_zero=True))


@given(st.integers(1000, 3500), st.integers(2000, 12_000), st.booleans())
def test_the_dose_plan_raises_no_warning_on_any_cylinder(diameter, length, has_nominal):
    full, doses, total = cylinder_litres(diameter, diameter, length), [], 0
    for litres in dose_plan(Decimal(round(full))):
        total += litres
        held = min(float(total), full)
        level = brentq(lambda h, v=held: cylinder_litres(h, diameter, length) - v, 0, diameter)
        doses.append(dose(total, round(level)))
    run = Run(tuple(doses), nominal_capacity_l=Decimal(round(full)) if has_nominal else None)
    assert not codes(run) and capacity_table(run).heights[0] == 0


@pytest.mark.parametrize(("unread", "is_too_few"), [(4, False), (5, True)])
def test_the_temperature_is_read_once_in_five_doses(unread, is_too_few):
    more = (dose(1000 * n, 40 * n, tq=None) for n in range(5, 5 + unread))
    assert ("few-temperatures" in codes(Run((*FOUR, *more)))) == is_too_few


@pytest.mark.parametrize(
    "run",
    [
        Run(FOUR, reference_height_mm=Decimal(150)),
        Run((FOUR[0], dose(None, 44), *FOUR[1:])),
        Run((dose(None, 24), *FOUR), start_height_mm=Decimal(20), start_volume_l=Decimal(500)),
        Run(FOUR, start_height_mm=Decimal(20)),
        drawn(300, remainder_l=Decimal(0)),
    ],
    ids=[
        "above the reference height",
        "moved after one dose",
        "moved before any",
        "empty at 20 mm",
        "empty at 300 mm",
    ],
)
def test_what_fails_a_run(run):
    assert any(check.has_failed for check in field_checks(run, calculation_sheet(run)))


@pytest.mark.parametrize(
    ("levels", "slips"),
    [
        ((50, 100, 150, 250, 300, 350), [4]),
        ((50, 100, 150, 200, 250, 350), [6]),
        ((50, 100, 150, 230, 250, 300, 350), [4, 5]),
        ((50, 101, 149, 201, 250, 300), []),
    ],
    ids=["a dose missed", "the last one", "a height mistyped", "out by a millimetre"],
)
def test_a_dose_unlike_its_neighbours(levels, slips):
    run = Run(tuple(dose(500 * n, level) for n, level in enumerate(levels, 1)), shape="upright")
    assert [
        c.dose for c in field_checks(run, calculation_sheet(run)) if c.code == "uneven"
    ] == slips


def test_the_first_dose_is_checked_too():
    run = Run((dose(12_200, 52), *UPRIGHT[1:]), nominal_capacity_l=Decimal(40_000))
    assert (1, "level-step") in {
        (c.dose, c.code) for c in field_checks(run, calculation_sheet(run))
    }


def test_an_inclined_tank_has_no_row_at_zero_unless_stated():
    assert capacity_table(Run(FOUR, inclined=True)).heights[0] == 40


def test_a_run_in_barrels_is_tabled_in_quarter_inches():
    # 10 bbl to the inch.
    doses = tuple(dose(Decimal("1589.87294928") * n, Decimal("25.4") * n) for n in (1, 2, 3, 4))
    table = capacity_table(Run(doses, shape="upright", in_barrels=True))
    assert (table.height_unit, table.volume_unit, len(table.heights)) == ("in", "bbl", 17)
    assert table.volumes == tuple(10 * height for height in table.heights)


def test_an_inclined_tank_is_not_taken_to_be_empty_at_zero_without_a_word():
    assert "remainder" in codes(drawn(inclined=True)) - codes(drawn())


def test_a_step_is_judged_as_read_and_not_as_corrected():
    doses = tuple(dose(2000 * n, 200 * n) for n in range(1, 50))
    assert not codes(Run(doses, shape="upright", reference_temp_c=Decimal(15)))


def test_the_checks_of_a_run_in_barrels_speak_of_inches_barrels_and_fahrenheit():
    # By hand: steps of 254 mm are 10 in, 4 × 1,589.87 L is 40 bbl, and 2 °C of swing is 3.6 °F.
    doses = [dose(Decimal("1589.87294928") * n, 254 * n) for n in (1, 2, 3, 4)]
    doses[3] = replace(doses[3], standard_temp_c=Decimal(22), tank_temp_c=Decimal(22))
    run = Run(tuple(doses), shape="upright", in_barrels=True, nominal_capacity_l=LITRES["bbl"] * 90)
    lines = calculation_sheet(run)
    said = " ".join(c.message for c in (*field_checks(run, lines), *procedure_checks(run, lines)))
    assert "The level moved by 10 in," in said
    assert "swung by 3.6 °F; §4.7 advises 2.7 °F at most" in said
    assert "reaches 40 bbl, where the nominal capacity is 90 bbl" in said


def filled(doses, plate=0, **setup):
    """The level cylinder, gauged from a plate so many millimetres above its bottom."""
    totals = [round(total) for total in accumulate(map(float, doses)) if total < FULL]
    levels = (brentq(lambda h, v=v: cylinder_litres(h) - v, 0, 2500) - plate for v in totals)
    return Run(tuple(map(dose, totals, map(round, levels))), **setup)


@pytest.mark.parametrize("doses", [dose_plan(Decimal(39_270)), [785] * 49, [1963] * 19])
@pytest.mark.parametrize("plate", [0, 15, 50])
def test_a_raised_dip_plate_in_a_cylinder_is_noticed_whatever_the_doses(doses, plate):
    run = filled(doses, plate)
    assert (capacity_table(run).heights[0] > 0) == bool(plate)
    assert ("zero-doubtful" in codes(replace(run, known_at_zero=True))) == bool(plate)


def test_a_dose_that_leaves_the_tape_at_zero_does_not_give_the_volume_there():
    """The plate is 90 mm up, where the cylinder holds 450 L. The second dose reaches 393."""
    run = filled(dose_plan(Decimal(39_270)), 90)
    run = replace(run, doses=tuple(replace(d, height_mm=max(d.height_mm, 0)) for d in run.doses))
    assert capacity_table(run).heights[0] == run.doses[2].level > 0


@pytest.mark.parametrize("plate", [0, 60])
def test_emptying_down_to_a_raised_plate_asks_for_the_remainder(plate):
    levels = range(2400 - plate, -1, -60 if plate else -50)
    doses = tuple(dose(round(FULL - cylinder_litres(h + plate), 1), h) for h in levels)
    run = Run(doses, emptying=True, start_height_mm=Decimal(2500 - plate))
    assert ("undrained" in codes(run)) == bool(plate)
    assert "undrained" not in codes(replace(run, remainder_l=Decimal(246)))


def test_many_departures_of_one_kind_are_told_as_one():
    run = Run(tuple(dose(1000 * n, 210 * n + n * n) for n in range(1, 41)), shape="upright")
    steps = (c for c in field_checks(run, calculation_sheet(run)) if c.code == "level-step")
    [told] = in_groups(steps)
    assert told.startswith("Dose 1: The level moved by 211 mm") and "Likewise doses 2, 3" in told


def test_proportional_parts_are_those_of_the_shell_above_a_cone():
    """By hand: 3 m across holds 7.069 L to the millimetre, so 49 mm hold 346 L."""

    def litres(h):
        return math.pi * 2.25 * (min(h, 600) ** 3 / 600**2 / 3 + max(h - 600, 0))

    doses = tuple(dose(round(litres(h), 1), h) for h in range(100, 4001, 100))
    run = Run(doses, shape="upright", step_mm=50, known_at_zero=True)
    assert capacity_table(run).proportional[-1] == 346


@pytest.mark.parametrize("name", ["meter_factor", "reference_temp_c", "remainder_l"])
def test_a_setting_that_cannot_be_meant_is_named(name):
    assert "setting" in codes(Run(FOUR, **{name: Decimal(600)})) - codes(Run(FOUR))


def test_a_short_second_step_does_not_hide_what_lies_below_the_plate():
    """20 m across: 314.16 L to the millimetre, above 3,000 L."""
    doses = tuple(dose(round(3000 + 314.16 * h), h) for h in (200, 220, 300, 400, 500, 600))
    assert capacity_table(Run(doses, shape="upright")).heights[0] == 200


def test_a_record_says_where_its_lowest_rows_rest_on_little():
    def said(run):
        return {check.code for check in procedure_checks(run, calculation_sheet(run))}

    assert "first-dose" in said(filled([1963] * 19)) - said(filled(dose_plan(Decimal(39_270))))
    coarse = replace(drawn(), doses=drawn().doses[4::5])
    assert "last-dose" in said(coarse) - said(drawn())
    flat = Run(tuple(dose(7854 * n, 100 * n) for n in range(1, 6)), shape="upright")
    assert "zero-inferred" in said(flat) - said(replace(flat, known_at_zero=True))


def test_a_missing_second_dose_is_noticed_in_an_upright_tank():
    levels = (100, 300, 400, 500, 600)
    doses = tuple(dose(500 * n, level) for n, level in enumerate(levels, start=1))
    assert "uneven" in codes(Run(doses, shape="upright"))


@pytest.mark.parametrize(("typed", "is_odd"), [(2400, False), (2490, True), (2385, True)])
def test_an_emptyings_starting_level_is_held_against_the_next_steps(typed, is_odd):
    levels = (2377, 2355, 2314, *range(2250, -1, -50))
    top = cylinder_litres(2400)
    doses = tuple(dose(round(top - cylinder_litres(level), 1), level) for level in levels)
    assert (
        "end-step" in codes(Run(doses, emptying=True, start_height_mm=Decimal(typed)))
    ) == is_odd


def test_a_tank_that_reads_20_mm_is_not_drained():
    run = drawn(50, remainder_l=Decimal(0))
    last = dose(round(FULL - cylinder_litres(20), 1), 20)
    assert "empty-above-zero" in codes(replace(run, doses=(*run.doses, last)))


def test_a_meter_factor_far_from_one_needs_a_certificate():
    run = Run(UPRIGHT, meter_factor=Decimal("1.02"))
    assert "meter-factor" in {check.code for check in procedure_checks(run)}
