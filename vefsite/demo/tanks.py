"""Tank 31 (Murrieta and Malavé, ESPOL, 2009; its liquid table is by SGS), and made-up tanks."""

import csv
import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.db.models import F
from django.utils import timezone

from accounts.models import User
from calibration.models import CapacityTable, Deadwood, LiquidRun, RegisteredInstrument, SpheroidRun
from calibration.pieces import Statement, base_table
from calibration.services import runs, tables
from calibration.services.register import save_instrument, use_instruments
from metrology.rounding import rounded
from metrology.tanks.liquid.procedure import operations_of
from metrology.tanks.tables import Gauge, Grid, Holds, Table
from sheets.capacity import read_tables
from sheets.doses import read_doses
from vessels.models import Tank, Vessel
from vessels.services import add_tanks, add_vessel

_HERE = Path(__file__).parent
_HEADER = {
    "gauge_location": "Gauge hatch",
    "reference_point": "Lip of the hatch",
    "gauging_method": "Open, manual",
    "uncertainty_pct": Decimal("0.2"),
}
_KIT: tuple[dict[str, Any], ...] = (
    {
        "kind": "meter",
        "description": "Made-up 3 in meter",
        "uncertainty": "0.1",
        "error_pct": "0.2",
        "factor": 1,
    },
    {"kind": "tape", "description": "Made-up 5 m steel tape", "uncertainty": "0.3", "length_m": 5},
    {"kind": "thermometer", "description": "Made-up thermometer", "uncertainty": "0.2"},
)
TANK_31 = {
    "equator_circumference_ft": "129.490",
    "equator_plate_in": "0.294",
    "equator_drawing_radius_ft": "20.5774278",
    "drip_circumference_ft": "120.139532",
    "drip_plate_in": "0.33",
    "drip_drawing_radius_ft": "19.1208003",
    "drip_rcv": "196.850394",
    "drip_ldb": "149.527559",
    "drip_north_in": "69",
    "drip_east_in": "68.25",
    "drip_south_in": "69.25",
    "drip_west_in": "69.5",
    "datum_above_base_in": "11.11",
    "switch_height_in": "74",
    "barrels_below_datum": "133.384061",
    "datum_elevation_in": "33.07",
    "whole_height_in": "393.7",
    "shell_temp_f": "73",
}
# Name, height of its underside, diameter and length, in inches.
_FITTINGS = (
    ("Manhole", 33, 20, "7.87"),
    ("Inlet", 13, 6, "37"),
    ("Outlet", 13, 6, "35"),
    ("Product line", 13, 2, "34"),
    ("Bottom drain", 13, 2, "53"),
    ("Second drain", "16.5", 2, "17"),
)


def add_site(calibrator: User) -> CapacityTable:
    """Returns the liquid calibration's table, ready to be certified."""
    site = add_vessel(calibrator, name="Demo tank farm (made up)", kind="site")
    spheroid, cylinder = add_tanks(calibrator, site, [{"name": "31"}, {"name": "H1 (made up)"}])
    [piece] = read_tables((_HERE / "tank31-liquid.csv").read_bytes()).pieces
    table = base_table(piece, Statement().with_defaults(piece))
    by_liquid = tables.add_table(
        calibrator, spheroid, table, method="Liquid calibration by SGS, API 2555"
    )
    runs.make_table(calibrator, measure_tank_31(calibrator, spheroid))
    made = _calibrate(calibrator, cylinder)
    tables.put_in_force(calibrator, site, [by_liquid, made], timezone.localdate())
    return made


def measure_tank_31(user: User, tank: Tank) -> SpheroidRun:
    with (_HERE / "tank31-arcs.csv").open() as file:
        arcs = [[Decimal(cell) for cell in row] for row in list(csv.reader(file))[1:]]
    figures = {name: Decimal(value) for name, value in TANK_31.items()}
    run = runs.save(user, SpheroidRun(tank=tank), None, arcs=arcs, **figures)
    for name, low, diameter, length in _FITTINGS:
        sizes = {"low": Decimal(low), "diameter": Decimal(diameter), "length": Decimal(length)}
        runs.save(
            user, Deadwood(run=run), None, name=name, shape="horizontal", effect="adds", **sizes
        )
    runs.save(
        user,
        Deadwood(run=run),
        name="Sump",
        shape="upright",
        effect="adds",
        low=0,
        high=1,
        diameter=24,
    )
    return run


def _calibrate(user: User, tank: Tank) -> CapacityTable:
    stated = {
        "nominal_capacity_l": 39_270,
        "reference_temp_c": 15,
        "reference_height_mm": 2650,
        "closing_reference_height_mm": 2650,
        "met": [one.code for one in operations_of("meter")],
    }
    run = runs.save(user, LiquidRun(tank=tank, technician=user.name), None, **stated)
    year = datetime.timedelta(days=365)
    paper: dict[str, Any] = {
        "serial": "0001",
        "certificate": "DEMO-1",
        "valid_until": run.date + year,
    }
    kit = [save_instrument(user, RegisteredInstrument(), **facts | paper) for facts in _KIT]
    use_instruments(user, run, kit)
    runs.import_doses(user, run, read_doses((_HERE / "meter-doses.csv").read_bytes()))
    run.doses.update(second_height_mm=F("height_mm"), flow_l_min=400)
    table = runs.make_table(user, run)
    header = _HEADER | {
        "uncertainty_pct": table.uncertainty_pct,
        "valid_until": run.date + 5 * year,
    }
    return tables.update_header(user, table, table.version, **header)


def add_ship_tables(user: User, ship: Vessel) -> None:
    """Box-shaped tanks, 18 m deep and gauged 11 m aft of their middle, on a 175 m ship."""
    header = {
        **_HEADER,
        "reference_height": 18_000,
        "reference_temperature": "15 °C",
        "method": "Made up",
        "valid_until": timezone.localdate() + datetime.timedelta(days=60),
        "tank_length_m": 28,
        "gauge_from_aft_m": 3,
        "ship_length_m": 175,
    }
    drafts = [
        tables.add_table(
            user, tank, _box(Decimal(330 + 13 * (index // 2)), tank.name.endswith("S")), **header
        )
        for index, tank in enumerate(ship.tanks.all())
    ]
    tables.put_in_force(user, ship, drafts, timezone.localdate(), already_in_use=True)


def _box(area_m2: Decimal, to_starboard: bool) -> Table:
    ullages = tuple(map(Decimal, range(0, 18_001, 50)))
    volumes = tuple(rounded(area_m2 * (18_000 - ullage) / 1000, 3) for ullage in ullages)
    rows = tuple(map(Decimal, range(0, 18_001, 1000)))

    def grid(axis: range, unit: str, mm_each: Decimal) -> Grid:
        cells = tuple(rounded(step * mm_each, 0) + 0 for step in axis)
        return Grid(
            Holds.LEVEL_CORRECTION,
            "mm",
            rows,
            tuple(map(Decimal, axis)),
            unit,
            (cells,) * len(rows),
        )

    trim = grid(range(-1, 5), "m", Decimal(11_000) / 175)
    heel = grid(range(-2, 3), "°", Decimal(-35 if to_starboard else 35))
    return Table(Gauge.ULLAGE, "mm", "m3", ullages, volumes, trim, heel)
