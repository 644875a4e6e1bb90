"""Wedges are those of cases/quantities/wedge.csv; the rest is worked by hand."""

from dataclasses import replace
from decimal import Decimal

import pytest

from metrology.surveys.gauging import Tank, Way, observe
from metrology.surveys.quantities import Gauged, Tally
from metrology.surveys.wedge import Geometry
from metrology.tanks.tables import Gauge, Table
from tests.support.cases import rows_of
from tests.support.tanks import decimals, grid

ZERO = Decimal(0)


def box(row):
    length, breadth, height, gauge, ship = decimals(
        *map(
            row.get, ("tank_length_m", "breadth_m", "ref_height_m", "gauge_from_aft_bhd_m", "lbp_m")
        )
    )
    per_metre = (length / 2 - gauge) / ship
    trim = grid(
        "level-correction",
        "m",
        (-5, 5),
        *[(-5 * per_metre, 5 * per_metre)] * 2,
        heights=(0, height),
    )
    table = Table(Gauge.ULLAGE, "m", "m3", (ZERO, height), (length * breadth * height, ZERO), trim)
    return Tank(table, height, Geometry(length, gauge, height, ship))


def seen(tank, innage, trim, liquid=True):
    return observe(
        tank, Decimal(innage), "innage", Decimal(trim), ZERO, liquid=liquid, shallow=True
    )


@pytest.mark.parametrize("row", rows_of("quantities/wedge.csv"))
def test_each_wedge_case_by_the_stern_and_mirrored_by_the_head(row):
    mirrored = {
        **row,
        "gauge_from_aft_bhd_m": Decimal(row["tank_length_m"])
        - Decimal(row["gauge_from_aft_bhd_m"]),
    }
    for case, trim in ((row, row["trim_m"]), (mirrored, f"-{row['trim_m']}")):
        found, is_wedge = seen(box(case), row["innage_m"], trim), row["is_wedge"] == "True"
        assert found.way == (Way.WEDGE_FORMULA if is_wedge else Way.CORRECTED)
        # A trim table leaves out the tape's own slant, 0.2 m³ in the last case.
        assert float(found.cubic_metres) == pytest.approx(
            float(row["volume_formula_m3"]), abs=1e-4 if is_wedge else 0.21
        )


def test_the_ships_wedge_table_comes_first_and_a_solid_gets_no_correction():
    tank = box(rows_of("quantities/wedge.csv")[0])
    own = replace(
        tank,
        table=replace(
            tank.table, wedge=grid("volume", "l", (2, 4), (0, 0), (5000, 3000), heights=(0, 0.1))
        ),
    )
    assert (seen(own, "0.05", 3).cubic_metres, seen(own, "0.05", 3).way) == (2, Way.WEDGE_TABLE)
    assert round(seen(own, "0.05", 3, liquid=False).cubic_metres, 9) == 18
    assert seen(replace(tank, geometry=None), "0.5", 3).way == Way.UNKNOWN_REACH
    assert seen(replace(own, geometry=None), "0.1", "0.5").way == Way.BEYOND_WEDGE_TABLE
    assert seen(replace(own, geometry=None), "5", "4.5").way == Way.CORRECTED


def tank(tov, water, temperature, density, grade="", group="B"):
    level = (Decimal(1), Decimal(1), Way.CORRECTED, Decimal(tov))
    return Gauged(
        "",
        1,
        1,
        "m",
        *level,
        None,
        None,
        Decimal(water),
        *decimals(temperature, density),
        grade,
        group,
    )


def test_from_tov_to_tcv_and_weight_on_the_15_degree_base():
    # VCF 1.0502 is Measurement Canada's; c = exp(-y - 0.8 y²) with y = 0.000929 × 5/9.
    [line] = Tally((tank(1010, 10, -40, 800),), "1980", "15C", Decimal(1)).lines
    q = line.quantities
    assert (q.gov.m3, q.gsv.m3, q.tcv.m3, q.nsv.m3) == decimals(1000, 1050.2, 1060.2, 1039.698)
    assert (q.tonnes_vacuo, q.tonnes_air) == decimals(840.16, 839.005)
    assert (q.gsv.bbl, q.tcv.bbl) == decimals(6608.97, 6671.87)


def test_on_the_60_degree_base_barrels_come_first():
    # VCF 0.9950 is the US Army course's; 158.987294928 m³ is 1,000 bbl.
    [line] = Tally((tank("158.987294928", 0, 67.5, 56.5),), "1980", "60F").lines
    assert line.quantities.gsv.bbl == 995
    assert float(line.quantities.gsv.m3) == pytest.approx(995 * 0.158987294928 * 0.99933, abs=0.002)


def test_grades_and_total_add_the_tanks():
    tally = Tally(
        tuple(tank(v, 0, 15, 800, g) for v, g in ((10, "Jet"), (20, "Gasoil"), (30, "Jet"))),
        "2004",
        "15C",
    )
    assert ({g: q.tcv.m3 for g, q in tally.grades.items()}, tally.total.tcv.m3) == (
        {"Jet": 40, "Gasoil": 20},
        60,
    )
