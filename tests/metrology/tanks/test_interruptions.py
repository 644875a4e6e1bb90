"""A run that is resumed (NC 1068 §6.3.6). Expected values are by hand, or from true shapes."""

import math
from dataclasses import replace
from decimal import Decimal

import pytest
from scipy.optimize import brentq

from metrology.petroleum.tables_1980 import table_54
from metrology.tanks.liquid.record import Dose, Run, dose_plan
from metrology.tanks.liquid.sheet import calculation_sheet, capacity_table
from tests.metrology.tanks.test_liquid import dose
from tests.metrology.tanks.test_liquid_ends import codes, filled
from tests.support.tanks import cylinder_litres


def test_an_interruption_in_an_emptying_is_carried_backwards():
    doses = (dose(1000, 40), dose(None, 40, 21, 21, 21), dose(2000, 0, 21, 21, 21))
    first = calculation_sheet(Run(doses, emptying=True, start_height_mm=Decimal(80)))[0]
    # What was 1,000 L at 21 °C, at 20 °C.
    assert first.total == pytest.approx(1000 * 997.9939 / 998.2057, abs=0.01)


def test_an_interruption_before_the_first_dose_takes_the_slope_of_that_dose():
    # 20,000 L of 740 kg/m³ gain 34 L in 1.4 °C, which is 3.4 mm.
    warm = {"tp": "21.4", "tq": "21.4"}
    doses = (
        dose(None, 2003, **warm),
        *(dose(2003 * n, 2003 - 200.3 * n, **warm) for n in range(1, 10)),
        dose(20_030, 0, **warm),
    )
    setup = {"start_height_mm": Decimal(2000), "start_temp_c": Decimal(20), "emptying": True}
    assert "resumed" in codes(Run(doses, liquid="B", density_15=Decimal(740), **setup))


@pytest.mark.parametrize(("leak_mm", "code"), [(0, "resumed"), (6, "start-again")])
def test_oil_that_warms_near_the_top_rises_as_the_tank_narrows(leak_mm, code):
    """By the closed form and table 54B, 1.5 °C raises the level by 14 mm."""
    density, warm = Decimal(740), Decimal("21.5")
    run = filled(dose_plan(Decimal(39_270))[:41], liquid="B", density_15=density)
    litres = (
        float(run.doses[-1].amount)
        * table_54("B", density, Decimal(20))
        / table_54("B", density, warm)
    )
    level = round(brentq(lambda h: cylinder_litres(h) - litres, 0, 2500))
    assert level - run.doses[-1].level == 14
    resumed = Dose(None, Decimal(level - leak_mm), None, warm)
    assert code in codes(replace(run, doses=(*run.doses, resumed)))


def test_a_dose_that_only_makes_up_for_cooling_gives_no_point():
    """By hand: 10 L to the millimetre, and water shrinks by 0.26 % from 30 to 20 °C."""
    warm = [Dose(Decimal(10_000 * n), Decimal(1000 * n), Decimal(30), Decimal(30)) for n in (1, 2)]
    resumed = Dose(None, Decimal(1995), None, Decimal(20))
    run = Run((*warm, resumed, dose(20_020, 1997), dose(21_050, 2100)), shape="upright")
    assert capacity_table(run).volume_at(Decimal(2100)) == pytest.approx(21_000, abs=3)


def test_a_sphere_that_warms_near_its_top_has_not_leaked():
    """By the closed form and table 54B, 1.5 °C takes the level from 2,900 to 2,921 mm."""
    levels = range(50, 2901, 50)
    doses = [dose(round(math.pi * h * h * (4500 - h) / 3e6, 2), h) for h in levels]
    doses.append(Dose(None, Decimal(2921), None, Decimal("21.5")))
    assert "resumed" in codes(Run(tuple(doses), shape="other", liquid="B", density_15=Decimal(840)))


@pytest.mark.parametrize(
    ("shape", "level", "code"),
    [
        ("upright", 5039, "resumed"),
        ("upright", 5045, "start-again"),
        ("horizontal", 5039, "resumed-unjudged"),
        ("horizontal", 5052, "start-again"),
    ],
)
def test_an_interruption_is_judged_while_the_tank_is_still_being_emptied(shape, level, code):
    """Water shrinks by 0.131 % from 28 to 23 °C, which is 6.6 mm of 5,045."""
    warm = {"standard_temp_c": Decimal(28), "tank_temp_c": Decimal(28)}
    doses = [Dose(Decimal(15_000 * n), Decimal(6000 - 191 * n), **warm) for n in range(1, 6)]
    doses.append(Dose(None, Decimal(level), tank_temp_c=Decimal(23)))
    run = Run(tuple(doses), emptying=True, shape=shape, start_height_mm=Decimal(6000))
    assert codes(run) & {"resumed", "start-again", "resumed-unjudged"} == {code}


@pytest.mark.parametrize(("level", "has_failed"), [(5968, False), (5962, True)])
def test_a_part_dose_before_an_interruption_does_not_set_the_prediction(level, has_failed):
    """8 m across. Petrol shrinks by 0.60 % from 20 to 15 °C, which is 36 mm of 6,003.6."""
    doses = [dose(round(50.265 * height), height) for height in range(200, 6001, 200)]
    doses += [
        dose(round(50.265 * 6003.6), 6004),
        Dose(None, Decimal(level), tank_temp_c=Decimal(15)),
    ]
    run = Run(tuple(doses), shape="upright", liquid="B", density_15=Decimal(750))
    assert ("start-again" in codes(run)) == has_failed


@pytest.mark.parametrize(("later", "code"), [((), "resumed-unjudged"), ((905,), "resumed")])
def test_an_unknown_starting_level_is_not_taken_for_zero(later, code):
    """Diesel that cools by 1 °C shrinks by 0.084 %: 10 L of 11,400, or half a millimetre."""
    doses = (dose(1400, 830), Dose(None, Decimal(830), tank_temp_c=Decimal(19)))
    doses += tuple(dose(2800, level) for level in later)
    run = Run(doses, liquid="B", density_15=Decimal(840), start_volume_l=Decimal(10_000))
    assert codes(run) & {"resumed", "start-again", "resumed-unjudged"} == {code}


def test_a_plastic_shell_can_shrink_more_than_its_water():
    """From 20 to 14 °C water loses 0.104 % and the section 0.18 %: 2 mm up, of 2,800."""
    doses = [dose(7 * height, height) for height in range(200, 2801, 200)]
    cold = dict.fromkeys(("tank_temp_c", "ambient_temp_c"), Decimal(14))
    run = Run((*doses, Dose(None, Decimal(2802), **cold)), shape="upright")
    plastic = replace(run, tank_expansion=Decimal("0.00015"))
    assert "start-again" in codes(run) - codes(plastic)


def test_a_tape_in_eighths_may_move_by_one_mark():
    inch, mark = Decimal("25.4"), Decimal("3.175")
    doses = [dose(1000 * n, 6 * inch * n + mark) for n in range(1, 6)]
    for marks, code in ((1, "resumed"), (2, "start-again")):
        resumed = Dose(None, doses[-1].height_mm - marks * mark, tank_temp_c=Decimal(20))
        assert code in codes(Run((*doses, resumed), shape="upright", in_barrels=True))


def test_a_swell_before_an_emptyings_first_dose_starts_the_table_higher():
    """Petrol gains 0.73 % from 20 to 26 °C: 7 mm of 1,000."""
    doses = [Dose(None, Decimal(1007), Decimal(26), Decimal(26))]
    doses += [dose(10 * (1007 - level), level, 26, 26) for level in (1002, 800, 400, 0)]
    stated = {"start_height_mm": Decimal(1000), "start_temp_c": Decimal(20)}
    run = Run(tuple(doses), emptying=True, liquid="B", density_15=Decimal(750), **stated)
    assert capacity_table(run).heights[-1] == 1007
