"""Expected values are those of the tank 31 thesis, less its slips, and the sphere's closed form."""

import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from metrology.rules import FIRST
from metrology.tanks.spheroid.doubts import departures
from metrology.tanks.spheroid.profile import Arc, fit_arcs, jumps, radius_at, require_sound, widest
from metrology.tanks.spheroid.volumes import (
    Deadwood,
    Notes,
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


def as_drawn(arcs, **stated):
    radius = widest(arcs)[1] / 12
    return Spheroid(arcs, Strapping(math.tau * radius, 0, radius), **stated)


def ellipsoid(across, up, heights, places=9):
    return [(z, round(2 * across * math.sqrt(1 - (z / up - 1) ** 2), places)) for z in heights]


@pytest.mark.parametrize("count", [3, 4, 5, 8, 21])
@pytest.mark.parametrize(("across", "up"), [(240, 180), (240, 60), (120, 180), (180, 180)])
def test_an_ellipsoid_from_pole_to_pole_against_its_closed_form(across, up, count):
    heights = [2 * up * n / (count - 1) for n in range(count)]
    found = list(slices(as_drawn(fit_arcs(ellipsoid(across, up, heights)))))
    # Up to h, an ellipsoid holds pi a² h² (3c - h) / 3c².
    caps = [math.pi * (across * s.top / up) ** 2 * (3 * up - s.top) / 3 / 9702 for s in found]
    assert [one.total for one in found] == pytest.approx(caps, abs=caps[-1] * 4e-5)


@pytest.mark.parametrize("heights", [range(0, 361, 30), range(0, 271, 30), range(90, 361, 30)])
def test_an_ellipsoids_diameters_rounded_as_on_a_drawing(heights):
    points = [(z - heights[0], d) for z, d in ellipsoid(240, 180, heights, places=1)]
    low, high = (
        math.pi * (240 * z / 180) ** 2 * (540 - z) / 3 / 9702 for z in (heights[0], heights[-1])
    )
    capacity = capacity_table(as_drawn(fit_arcs(points))).capacity
    assert float(capacity) == pytest.approx(high - low, rel=5e-4)


def test_a_shell_that_is_no_ellipsoid_still_closes_at_its_poles():
    points = [(0, 0), (30, 300), (60, 400), (150, 480), (240, 400), (270, 300), (300, 0)]
    arcs = fit_arcs(points)
    require_sound(arcs)
    assert [arc.stretch != 1 for arc in arcs] == [True, False, True]
    assert [2 * radius_at(arcs, z) for z, _d in points] == pytest.approx(
        [d for _z, d in points], abs=1e-4
    )
    with pytest.raises(ValueError, match="outward curve"):
        fit_arcs(points, rules=FIRST)


def test_a_metric_table_against_the_spheres_closed_form():
    radius = 5000 / 25.4
    table = capacity_table(as_drawn((Arc(0, 2 * radius, radius, radius, 0),), step_mm=10))
    assert (table.height_unit, table.volume_unit) == ("mm", "m3")
    assert list(table.heights) == list(range(0, 10_001, 10))
    caps = [math.pi * (h / 1000) ** 2 * (15 - h / 1000) / 3 for h in range(0, 10_001, 10)]
    assert list(map(float, table.volumes)) == pytest.approx(caps, abs=0.001)


def test_what_is_questioned_and_what_is_not():
    sphere = as_drawn((Arc(0, 480, 240, 240, 0),))
    assert departures(sphere) == []
    # By hand: (20 / 20.5)² = 0.9518, and 1.01² = 1.0201.
    radius, factor = departures(replace(sphere, equator=Strapping(math.tau * 20, 0, 20.5)))
    assert all(part in radius for part in ("246 in", "240 in", "−4.8 %")) and "0.9756" in factor
    [factor] = departures(replace(sphere, equator=Strapping(math.tau * 20.2, 0, 20)))
    assert "+2.0 %" in factor
    assert "widest at 240 in" in departures(replace(sphere, notes=Notes(equator_height=200)))[0]
    [leaning] = departures(replace(sphere, notes=Notes(drip_heights=(69, 69, 96, 69))))
    assert "27 in" in leaning


def test_a_record_that_kept_no_notes_is_still_current():
    noted = replace(TANK_31, notes=Notes("Ana"))
    assert noted.still_states(TANK_31) and noted.still_states(noted)
    assert not replace(TANK_31, notes=Notes("Eva")).still_states(noted)


@pytest.mark.parametrize(("slip", "is_kinked"), [(0, False), (27, True)])
def test_a_mistyped_diameter_shows_as_a_corner(slip, is_kinked):
    true = Arc(0, 480, 240, 240, 0)
    diameters = [(z, 2 * true.radius_at(z) + slip * (z == 180)) for z in range(0, 481, 60)]
    sphere = Spheroid(fit_arcs(diameters), Strapping(20 * math.tau, 0, 20))
    assert any("corner" in text for text in departures(sphere)) == is_kinked


@pytest.mark.parametrize(("places", "is_pointed"), [(3, False), (0, False), (-1, True)])
def test_too_few_rough_diameters_at_a_pole_are_questioned(places, is_pointed):
    """An ellipsoid of 400 by 520 in. Circles through these four lose some percent of it."""
    true = Arc(0, 520, 260, 260, 0, 200 / 260)
    arcs = fit_arcs([(z - 30, round(2 * true.radius_at(z), places)) for z in (30, 193, 357, 520)])
    assert any("point" in text for text in departures(as_drawn(arcs))) == is_pointed


@pytest.mark.parametrize(("across", "up"), [(240, 240), (247, 197), (150, 100), (100, 150)])
@pytest.mark.parametrize("count", [40, 50])
def test_many_diameters_in_whole_inches_against_the_closed_form(across, up, count):
    arcs = fit_arcs(ellipsoid(across, up, [2 * up * n / count for n in range(count + 1)], 0))
    barrels = 4 / 3 * math.pi * across**2 * up / 9702
    assert float(capacity_table(as_drawn(arcs)).capacity) == pytest.approx(barrels, rel=1e-3)


CUT, WHOLE = Arc(0, 440, 200, 240, 0), Arc(0, 480, 240, 240, 0)


@pytest.mark.parametrize(
    ("arc", "stated", "words"),
    [
        (CUT, {"datum_elevation": 40, "barrels_below_datum": 117.4}, []),
        (CUT, {"datum_elevation": 40}, ["No volume below"]),
        (CUT, {}, ["No volume below"]),
        (CUT, {"datum_elevation": 40, "barrels_below_datum": 18.7}, ["does not fit"]),
        (WHOLE, {"datum_elevation": 20, "barrels_below_datum": 30.2}, ["starts at a pole"]),
        (
            WHOLE,
            {"deadwood": (Deadwood("Stair", "spread", False, 500, 510, barrels=1),)},
            ["Stair"],
        ),
    ],
)
def test_the_datum_and_what_lies_below_it_must_agree(arc, stated, words):
    """A cap of 40 in on a radius of 240 holds 117.4 bbl, which is 18.7 m³."""
    found = departures(as_drawn((arc,), **stated))
    assert all(part in one for part, one in zip(words, found, strict=True))
