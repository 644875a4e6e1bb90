"""Expected values are the worked examples of API MPMS 11.1-2004, in cases/quantities."""

import json
from decimal import Decimal

import pytest

from metrology.petroleum.mpms_2004 import WATER_AT_60F, Oil, density_of_api
from metrology.petroleum.vcf import BASES, correction
from tests.support.cases import rows_of
from vefsite.cli import main

EXAMPLES = rows_of("quantities/mpms-11.1-2004.csv")
TO_PSI = {"psi": 1, "bar": 1 / 0.06894757, "kPa": 1 / 6.894757}


def kilograms(value, unit):
    return {"API": density_of_api, "RD": WATER_AT_60F.__mul__}.get(unit, float)(float(value))


def name(row):
    return f"{row['section']}-{row['example']}"


@pytest.mark.parametrize("row", EXAMPLES, ids=name)
def test_each_worked_example(row):
    fahrenheit = float(row["temp"]) * 1.8 + 32 if row["temp_unit"] == "C" else float(row["temp"])
    psig, base = float(row["pressure"]) * TO_PSI[row["pressure_unit"]], BASES[row["base"]]
    is_observed = row["direction"] == "observed_to_base"
    given, alpha = (
        kilograms(row["density_in"], row["density_unit"]),
        float(row["alpha60_per_F"] or 0) or None,
    )
    oil = Oil.observed(
        row["group"], given, *((fahrenheit, psig) if is_observed else (base, 0)), alpha
    )
    ctl, cpl = oil.ctl(fahrenheit) / oil.ctl(base), oil.cpl(fahrenheit, psig)
    assert (ctl, cpl) == pytest.approx((float(row["CTL"]), float(row["CPL"])), abs=2e-8)
    # From a metric base, the standard's examples apply the factor as rounded to five places.
    factor = ctl * cpl if row["base"] == "60F" else round(ctl * cpl, 5)
    found = oil.density_60 * oil.ctl(base) * (1 if is_observed else factor)
    assert found == pytest.approx(float(row["density_out_kg_m3"]), abs=2e-5)


@pytest.mark.parametrize("row", rows_of("quantities/mpms-11.1-2004-out-of-range.csv"), ids=name)
def test_each_example_outside_the_range_is_refused(row):
    with pytest.raises(ValueError, match="outside the range"):
        Oil(row["group"], density_of_api(float(row["density"]))).cpl(
            float(row["temp_F"]), float(row["psig"])
        )


@pytest.mark.parametrize(
    "row", [r for r in EXAMPLES if r["direction"] == "base_to_observed"], ids=name
)
def test_the_command_gives_each_factor_to_five_places(row, capsys):
    density = kilograms(row["density_in"], row["density_unit"])
    density = 141.5 * WATER_AT_60F / density - 131.5 if row["base"] == "60F" else density
    alpha = ["--alpha", row["alpha60_per_F"]] if row["group"] == "C" else []
    flags = [
        "--group",
        row["group"],
        "--density",
        f"{density:.9f}",
        "--base",
        row["base"],
        "--temp",
        row["temp"],
    ]
    assert main(["ctl", *flags, *alpha, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["ctl"] == f"{float(row['CTL']):.5f}"


def test_from_an_observed_density():
    found = correction("2004", "A", "15C", Decimal("823.7"), Decimal("26.8"), observed=True)
    assert (str(found.vcf), round(found.base_density, 3)) == ("0.98951", 832.434)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--group A --density 0.85 --base 15C --temp 20", "0.85 kg/m³ is outside"),
        ("--group A --density 850 --base 15C --temp 151", "151 °C is outside"),
        ("--group C --density 850 --base 15C --temp 20", "alpha"),
        ("--group D --density 30 --base 60F --temp 70 --edition 1980", "6D is not available"),
    ],
)
def test_the_command_refuses_clearly(flags, words, capsys):
    assert main(["ctl", *flags.split()]) == 2 and words in capsys.readouterr().err
