"""Look-ups are worked by hand on a box; audits are run on closed forms and on tank 31."""

from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from metrology.tanks.audit import audit, compare
from metrology.tanks.lookup import gauge_from_volume, volume_from_gauge
from metrology.tanks.tables import Gauge, OutsideTable, Table
from tests.support.cases import rows_of
from tests.support.tanks import BOX, cylinder_litres, decimals, grid

BY_LEVEL = replace(
    BOX,
    trim=grid("level-correction", "cm", (0, 2), (0, -2), (0, -4)),
    heel=grid("level-correction", "mm", (-1, 0, 1), (-5, 0, None), (-5, 0, 5), axis_unit="°"),
)
BY_VOLUME = replace(
    BOX,
    trim=grid("volume", "m3", (0, 10), (0, 4), (100, 104), axis_unit="ft"),
    heel=grid("volume-correction", "l", (0, 2), (0, 600), (0, 600), axis_unit="°"),
)


def tank_31(name):
    rows = [decimals(*row.values()) for row in rows_of(f"tanks/tank31-{name}.csv")]
    return Table(Gauge.INNAGE, "in", "bbl", *zip(*rows, strict=True))


def cylinder(step=10, places=0, diameter=2500):
    heights = range(0, diameter + 1, step)
    volumes = (round(cylinder_litres(h, diameter), places) for h in heights)
    return Table(Gauge.INNAGE, "mm", "l", decimals(*heights), decimals(*volumes))


def test_both_layouts_interpolate_on_both_axes():
    reading = volume_from_gauge(BY_LEVEL, *decimals(500, 1, -0.4))
    assert (reading.corrected_gauge, reading.volume) == (500 - 15 - 2, Decimal("48.3"))
    assert volume_from_gauge(BY_VOLUME, *decimals(500, "1.524", 1)).volume == Decimal("52.3")


@pytest.mark.parametrize(
    ("table", "values", "words"),
    [
        (BOX, (1001,), "gauge 1,001 is outside"),
        (BOX, (500, 1), "even keel only"),
        (BY_LEVEL, (500, 3), "Trim 3 is outside"),
        (BY_LEVEL, (5, 2), "is outside"),
        (BY_LEVEL, (500, 0, 0.5), "no value at gauge 0"),
    ],
)
def test_nothing_is_extrapolated(table, values, words):
    with pytest.raises(OutsideTable, match=words):
        volume_from_gauge(table, *decimals(*values))


@given(st.integers(100, 900), st.decimals(0, 2, places=2), st.booleans())
def test_gauge_from_volume_undoes_volume_from_gauge(gauge, trim, by_ullage):
    fine = replace(
        BY_LEVEL, heights=decimals(*range(0, 1001, 50)), volumes=decimals(*range(0, 101, 5))
    )
    table = replace(fine, gauge=Gauge.ULLAGE, volumes=fine.volumes[::-1]) if by_ullage else fine
    volume = volume_from_gauge(table, Decimal(gauge), trim).volume
    assert round(gauge_from_volume(table, volume, trim).gauge, 6) == gauge


def test_tank_31():
    liquid = tank_31("liquid")
    assert str(compare(tank_31("measured-as-printed"), liquid).top_difference_pct) == "-0.866"
    findings = audit(liquid)
    assert [finding.height for finding in findings[:2]] == [135, 268] and len(findings) <= 20


@pytest.mark.parametrize("diameter", [1000, 2500, 4000])
@pytest.mark.parametrize(
    ("step", "places"), [(1, 0), (10, 0), (10, 2), (50, 0), (100, 3), (10, -1)]
)
def test_a_clean_cylinder_has_no_findings(diameter, step, places):
    assert audit(cylinder(step, places, diameter)) == []


@given(st.integers(10, 240), st.sampled_from([-900, -90, -18, 18, 270, 9000]))
def test_one_mistyped_figure_is_one_finding(row, error):
    table = cylinder()
    volumes = list(table.volumes)
    volumes[row] += error
    assert [finding.height for finding in audit(replace(table, volumes=tuple(volumes)))][:1] == [
        row * 10
    ]


def test_gaps_repeats_and_falls():
    def codes(heights, volumes):
        return [
            (f.code, f.height)
            for f in audit(replace(BOX, heights=decimals(*heights), volumes=decimals(*volumes)))
        ]

    assert codes((0, 1, 2, 5, 6, 7), (0, 1, 2, 5, 6, 7)) == [("gap", 5)]
    assert codes((0, 1, 1, 2), (0, 1, 1, 2)) == [("repeated", 1)]
    assert codes(range(9), (0, 10, 20, 30, 25, 35, 45, 55, 65)) == [("falls", 4)]


def test_tables_compare_across_units_and_gauges():
    other = Table(Gauge.ULLAGE, "m", "l", decimals(0.2, 1.2), decimals(101_000, 0))
    assert str(compare(BOX, other, Decimal(1200)).top_difference_pct) == "0.990"
    with pytest.raises(ValueError, match="reference height"):
        compare(BOX, other)


def test_a_gauge_is_found_where_its_correction_just_reaches_the_table():
    """One m³ per cm, and 5 cm off at 1 m of trim: 45 m³ lie at gauge 50."""
    trim = grid("level-correction", "cm", (0, 1), (0, -5), (0, -5), heights=(0, 200))
    heights = tuple(decimals(0, 100, 200))
    table = Table(Gauge.INNAGE, "cm", "m3", heights, heights, trim)
    assert round(gauge_from_volume(table, Decimal(45), Decimal(1)).gauge, 6) == 50
