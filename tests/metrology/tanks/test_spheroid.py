"""Expected values are those of the tank 31 thesis, less its slips, and the sphere's closed form."""

import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from metrology.tanks.spheroid.profile import Arc, fit_arcs, jumps, require_sound
from metrology.tanks.spheroid.volumes import (
    Deadwood,
    Spheroid,
    Strapping,
    capacity_table,
    growth,
    slices,
)
from tests.support.cases import rows_of

TANK_31 = Spheroid(
    tuple(Arc(*map(float, row.values())) for row in rows_of("tanks/tank31-arcs.csv")),
    Strapping(129.490, 0.0245 * 12, 20.5774278),
    Strapping(120.139532, 0.33, 19.1208003, 196.850394 / 149.527559),
    switch_height=74,
    barrels_below_datum=133.384061,
)


def test_tank_31s_factors_slices_and_jumps():
    assert (round(TANK_31.equator.factor, 7), round(TANK_31.drip_bar.factor, 7)) == (
        1.0003424,
        0.9981066,
    )
    found = list(slices(TANK_31))
    expected = [float(row["slice_bbl"]) for row in rows_of("tanks/tank31-slices.csv")]
    assert [one.barrels for one in found] == pytest.approx(expected, abs=1e-5)
    assert round(found[-1].total, 2) == 5355.57
    assert 7 < max(abs(jump.above - jump.below) for jump in jumps(TANK_31.arcs)) < 9


@given(st.integers(40, 400))
def test_a_sphere_against_its_closed_form(radius):
    sphere = Spheroid(
        (Arc(0, 2 * radius, radius, radius, 0),), Strapping(math.tau, 0, 1), steps_per_inch=2
    )
    table = capacity_table(sphere)
    caps = [math.pi * h * h * (3 * radius - h) / 3 / 9702 for h in map(float, table.heights)]
    assert list(map(float, table.volumes)) == pytest.approx(caps, abs=0.001 + radius * 2e-5)


@given(st.integers(3, 9), st.floats(0, 100))
def test_arcs_fitted_through_a_circles_diameters_are_that_circle(count, offset):
    true = Arc(0, 300, 140, 180, offset)
    heights = [300 * n / (count - 1) for n in range(count)]
    arcs = fit_arcs([(z, 2 * true.radius_at(z)) for z in heights])
    require_sound(arcs)
    assert arcs[-1].high == 300 and not jumps(arcs)
    assert all((a.radius, a.centre_height) == pytest.approx((180, 140)) for a in arcs)


def test_impossible_profiles_are_refused():
    with pytest.raises(ValueError, match="outward curve"):
        fit_arcs([(0, 100), (10, 110), (20, 120)])
    with pytest.raises(ValueError, match="Arc 1 does not reach"):
        require_sound([Arc(0, 300, 100, 100, 0)])


def test_deadwood_shapes():
    pipe = Deadwood("", "horizontal", False, low=10, diameter=20, length=97.02)
    assert [pipe.below(z) for z in (10, 20, 99)] == pytest.approx([0, -math.pi / 2, -math.pi])
    assert Deadwood("", "spread", True, 0, 10, barrels=4).below(2.5) == 1


@pytest.mark.parametrize(
    ("metal", "degrees", "alpha"),
    [("steel", 78, 6.2e-6), ("steel", 79, 6.3e-6), ("aluminium", 110, 12.8e-6)],
)
def test_a_full_tank_grows_by_three_alpha(metal, degrees, alpha):
    warm = replace(TANK_31, metal=metal, shell_temp_f=degrees)
    assert growth(warm, 357) == pytest.approx(3 * alpha * (degrees - 60))
