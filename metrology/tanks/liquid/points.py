"""The measured points of a run, and the table through them."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from metrology.rounding import from_float
from metrology.tanks.liquid.curves import Curve, linear, pchip
from metrology.tanks.liquid.record import Run
from metrology.tanks.tables import Gauge, Table
from metrology.tanks.units import LITRES, MILLIMETRES

_INCH, _BARREL = float(MILLIMETRES["in"]), float(LITRES["bbl"])
_STEPS_PER_INCH = 4
# What a level may be out by (§6.3.5.1).
_GAUGE_MM = 1


class Point(NamedTuple):
    """Corrected millimetres and litres. `line` is its number on the sheet; 0 is the start."""

    height: float
    volume: float
    line: int


def curve_through(run: Run, points: Sequence[Point]) -> Curve:
    heights, volumes, _lines = zip(*points, strict=True)
    return (linear if run.linear else pchip)(heights, volumes)


def table_through(run: Run, points: Sequence[Point]) -> Table:
    return (_in_barrels if run.in_barrels else _in_litres)(run, points)


def hidden_at_zero(points: Sequence[Point]) -> float:
    """Litres that the step up from 0 mm holds beyond what the next step's section explains.

    A tank that widens or stays alike has none, unless liquid lay below the dip point.
    """
    if len(points) < 3 or points[0].height:
        return 0
    zero, first, second = points[:3]
    most_per_mm = (second.volume - first.volume) / max(second.height - first.height - _GAUGE_MM, 1)
    return max(first.volume - zero.volume - most_per_mm * (first.height + _GAUGE_MM), 0)


def is_zero_known(run: Run, points: Sequence[Point]) -> bool:
    """A tape reads 0 however little lies below the dip point, so that alone gives no volume."""
    if run.known_at_zero or points[0].height:
        return True
    if run.inclined or hidden_at_zero(points) or (len(points) < 3 and run.shape != "horizontal"):
        return False
    if run.shape == "upright":
        # A sloping bottom can hide as much as it lacks, so only a flat one speaks for itself.
        zero, first, second = points[:3]
        least_per_mm = (second.volume - first.volume) / (second.height - first.height + _GAUGE_MM)
        return first.volume - zero.volume >= least_per_mm * (first.height - _GAUGE_MM)
    return run.shape == "horizontal"


def _in_litres(run: Run, points: Sequence[Point]) -> Table:
    curve = curve_through(run, points)
    first, last, step = int(points[0].height), int(points[-1].height), run.step_mm
    levels = sorted({first, *range(first - first % step + step, last, step), last})
    per_mm = (points[-1].volume - points[0].volume) / (last - first)
    is_coarse = run.shape == "upright" and step > 10
    return Table(
        Gauge.INNAGE,
        "mm",
        "l",
        tuple(map(Decimal, levels)),
        tuple(from_float(max(curve(level), 0), 0) for level in levels),
        proportional=tuple(from_float(per_mm * mm, 0) for mm in range(1, step) if is_coarse),
    )


def _in_barrels(run: Run, points: Sequence[Point]) -> Table:
    curve = curve_through(run, points)
    first, last = (from_float(point.height / _INCH, 2) for point in (points[0], points[-1]))
    counts = range(int(first * _STEPS_PER_INCH) + 1, int(last * _STEPS_PER_INCH) + 1)
    levels = sorted({first, *(Decimal(count) / _STEPS_PER_INCH for count in counts), last})
    within = (min(max(float(one) * _INCH, points[0].height), points[-1].height) for one in levels)
    volumes = tuple(from_float(max(curve(level), 0) / _BARREL, 2) for level in within)
    return Table(Gauge.INNAGE, "in", "bbl", tuple(levels), volumes, in_feet=True)
