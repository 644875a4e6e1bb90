import datetime
import math
from decimal import Decimal

from calibration.models import SpheroidRun
from calibration.services import runs
from metrology.tanks.tables import Gauge, Grid, Holds, Table


def decimals(*values):
    return tuple(None if value is None else Decimal(str(value)) for value in values)


def grid(holds, unit, axis, *rows, heights=(0, 1000), axis_unit="m"):
    return Grid(
        Holds(holds),
        unit,
        decimals(*heights),
        decimals(*axis),
        axis_unit,
        tuple(decimals(*row) for row in rows),
    )


# 0.1 m³ to the millimetre.
BOX = Table(Gauge.INNAGE, "mm", "m3", decimals(0, 500, 1000), decimals(0, 50, 100))


def cylinder_litres(height_mm, diameter=2500, length=8000):
    """The closed form for a level cylinder."""
    angle = 2 * math.acos(1 - 2 * height_mm / diameter)
    return diameter**2 / 8 * (angle - math.sin(angle)) * length / 1e6


def add_sphere(cast, tank, **changes):
    """Ten feet inside, with a field factor of one."""
    stated = {
        "arcs": [list(decimals(0, 120, 60, 60, 0))],
        "equator_circumference_ft": Decimal("31.415926536"),
        "equator_plate_in": Decimal(0),
        "equator_drawing_radius_ft": Decimal(5),
    }
    return runs.save(cast.calibrator, SpheroidRun(tank=tank), **{**stated, **changes})


SURVEY = {
    "kind": "cargo",
    "direction": "load",
    "voyage": "36",
    "date": datetime.date(2012, 1, 1),
    "draft_forward": Decimal(9),
    "draft_aft": Decimal(9),
    "group": "B",
    "gauged_by": "innage",
    "base": "15C",
}
