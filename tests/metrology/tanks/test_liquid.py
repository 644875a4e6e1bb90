"""Expected values are in cases/tanks and cases/quantities, or worked by hand from NC 1068
Annex A."""

import datetime
from dataclasses import replace
from decimal import Decimal

import pytest

from metrology.petroleum.tables_1980 import table_6, table_54
from metrology.tanks.liquid.checks import field_checks
from metrology.tanks.liquid.record import Dose, Instrument, Run, dose_plan
from metrology.tanks.liquid.sheet import BadDose, calculation_sheet, capacity_table, water_density
from tests.support.cases import rows_of
from tests.support.tanks import cylinder_litres, decimals


def run_of(name, **setup):
    columns = ("meter_l", "height_mm", "standard_temp_c", "tank_temp_c", "ambient_temp_c")
    return Run(
        tuple(Dose(*decimals(*map(row.get, columns))) for row in rows_of(f"tanks/{name}.csv")),
        **setup,
    )


def dose(amount, height, tp=20, tq=20, ambient=20, **more):
    return Dose(
        *decimals(amount, height, tp, tq, ambient), **{k: Decimal(v) for k, v in more.items()}
    )


FOUR = tuple(dose(1000 * n, 40 * n) for n in range(1, 5))


def test_water_density_against_both_references():
    for row in rows_of("quantities/water-density.csv"):
        density = water_density(Decimal(row["t_C"]))
        assert density == pytest.approx(float(row["patterson_morris"]), abs=1e-5)
        assert density == pytest.approx(float(row["iapws95"]), abs=0.003)


def test_the_1980_tables():
    for row in rows_of("quantities/vcf-1980.csv"):
        table = table_54 if row["table"].startswith("54") else table_6
        found = table(
            row["table"][-1], Decimal(row["density15_or_API"]), Decimal(row["temp_C_or_F"])
        )
        assert f"{found:.4f}" == row["vcf"]


def test_the_meter_sheet_at_15_degrees():
    lines = calculation_sheet(run_of("meter-doses", reference_temp_c=Decimal(15)))
    for line, row in zip(lines, rows_of("tanks/meter-doses-sheet-15c.csv"), strict=True):
        assert (line.height_mm, line.volume) == (
            int(row["height_mm"]),
            pytest.approx(float(row["volume_l"]), abs=0.01),
        )


@pytest.mark.parametrize(("linear", "low", "high"), [(False, 0, 0.04), (True, 0.06, 0.08)])
def test_the_table_against_the_true_cylinder(linear, low, high):
    table = capacity_table(run_of("cylinder-2500x8000-doses", linear=linear))
    errors = [
        abs(float(v) - cylinder_litres(float(h)))
        for h, v in zip(table.heights, table.volumes, strict=True)
    ]
    assert len(errors) == 251 and low < max(errors) / cylinder_litres(2500) * 100 < high


def test_measures_oil_and_tape():
    run = Run((dose(1000, 10_000, 30, 30, 38),), standard="measure", tape_material="aluminium")
    [line] = calculation_sheet(run)
    # 1000 (1 + 51e-6 × 10) × (1 + 22e-6 (20 - 31)); 10,000 (1 + 23e-6 × 10)
    assert (line.volume, line.height_mm) == (pytest.approx(1000.51 * 0.999758), 10_002)
    [oil] = calculation_sheet(
        Run((dose(1000, 100, -40, 15, None),), liquid="B", density_15=Decimal(800))
    )
    assert oil.total == pytest.approx(1050.2, abs=0.05)


def test_emptying_gives_the_table_of_filling():
    emptying = Run(
        tuple(dose(1000 * n, 160 - 40 * n) for n in range(1, 5)),
        emptying=True,
        start_volume_l=Decimal(4000),
        start_height_mm=Decimal(160),
    )
    assert capacity_table(emptying) == capacity_table(Run(FOUR))


def test_temperatures_carry_forward_and_coarse_steps_get_proportional_parts():
    doses = (dose(1000, 200, 25, 26), dose(2000, 400, None, None, None))
    assert [line.tank_temp for line in calculation_sheet(Run(doses))] == [26, 26]
    table = capacity_table(Run(FOUR, shape="upright", step_mm=50))
    assert (table.heights, table.proportional[:2]) == (decimals(0, 50, 100, 150, 160), (25, 50))


@pytest.mark.parametrize(("height", "code"), [(160, "resumed"), (163, "start-again")])
def test_an_interruption(height, code):
    run = Run((*FOUR, dose(None, height, None, 21)))
    lines = calculation_sheet(run)
    assert lines[-1].total == pytest.approx(4000 * 998.2057 / 997.9939, abs=0.01)
    assert [check.code for check in field_checks(run, lines)] == [code]


@pytest.mark.parametrize(
    ("code", "extra", "setup"),
    [
        ("heights-differ", dose(5000, 200, second_height_mm=202), {}),
        ("temperature-swing", dose(5000, 200, tq="21.6"), {}),
        (
            "reference-height",
            dose(5000, 200, reference_height_mm=3002),
            {"reference_height_mm": Decimal(3000)},
        ),
        ("level-step", dose(5000, 215), {"shape": "other", "known_at_zero": True}),
        ("level-step", dose(8000, 260), {"nominal_capacity_l": Decimal(40_000)}),
        ("height-order", dose(5000, 160), {}),
        (
            "flow",
            dose(5000, 200, flow_l_min=900),
            {"instruments": (Instrument("meter", max_flow=Decimal(800)),)},
        ),
        (
            "instrument-error",
            dose(5000, 200),
            {"instruments": (Instrument("measure", error_pct=Decimal("0.15")),)},
        ),
        (
            "certificate-expired",
            dose(5000, 200),
            {
                "date": datetime.date(2024, 1, 2),
                "instruments": (Instrument("tape", valid_until=datetime.date(2024, 1, 1)),),
            },
        ),
    ],
)
def test_each_field_check_comes_alone(code, extra, setup):
    run = Run((*FOUR, extra), **setup)
    assert [check.code for check in field_checks(run, calculation_sheet(run))] == [code]


def test_fewer_than_four_ambient_readings():
    run = Run(FOUR[:3])
    assert [check.code for check in field_checks(run, calculation_sheet(run))] == ["few-ambient"]


@pytest.mark.parametrize(
    ("last", "field"),
    [
        (dose(3500, 200), "amount"),
        (dose(5000, 150), "height_mm"),
        (dose(5000, 200, tq=45), "tank_temp_c"),
    ],
)
def test_an_impossible_dose_is_named(last, field):
    with pytest.raises(BadDose) as caught:
        capacity_table(replace(Run(FOUR), doses=(*FOUR, last)))
    assert (caught.value.number, caught.value.field) == (5, field)


def test_the_dose_plan_is_that_of_the_cylinder_case():
    readings = [float(row["meter_l"]) for row in rows_of("tanks/cylinder-2500x8000-doses.csv")]
    plan = dose_plan(Decimal("39269.9"))
    assert [float(sum(plan[: n + 1])) for n in range(42)] == pytest.approx(readings, abs=0.06)


def test_a_height_with_a_digit_too_many_is_flagged_on_its_own_dose():
    run = Run((*FOUR, dose(5000, 2000)))
    assert [(c.code, c.dose) for c in field_checks(run, calculation_sheet(run))] == [
        ("level-step", 5)
    ]
