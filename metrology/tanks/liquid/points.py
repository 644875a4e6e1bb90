"""The measured points of a run, and the table through them."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from metrology.rounding import from_float
from metrology.tanks.liquid.curves import Curve, linear, pchip
from metrology.tanks.liquid.record import Run, unmetered_litres
from metrology.tanks.tables import Gauge, Table
from metrology.tanks.units import LITRES, MILLIMETRES

_INCH, _BARREL = float(MILLIMETRES["in"]), float(LITRES["bbl"])
_STEPS_PER_INCH = 4
# What a level may be out by (§6.3.5.1).
_GAUGE_MM = 1
# By which the rings of a plain shell may differ.
_UNEVEN = 0.01
# No real tank is round enough for a lower one to show.
LEAST_PLATE_MM = 3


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


def hidden_at_zero(run: Run, points: Sequence[Point]) -> float:
    """Litres that the step up from 0 mm holds beyond what the next step's section explains.

    A tank that widens or stays alike has none, unless liquid lay below the dip point.
    """
    if len(points) < 3 or points[0].height:
        return 0
    zero, first, second = _lowest_three(run, points)
    most_per_mm = (second.volume - first.volume) / max(second.height - first.height - _GAUGE_MM, 1)
    hidden = max(first.volume - zero.volume - most_per_mm * (first.height + _GAUGE_MM), 0)
    is_round = run.shape == "horizontal" and zero.volume < 1 and _widens(points)
    return max(hidden, _below_plate(first, second, points[-1].height)) if is_round else hidden


def _lowest_three(run: Run, points: Sequence[Point]) -> tuple[Point, Point, Point]:
    """The third is far enough above the second to judge the first step by."""
    reach = (points[1].height - _GAUGE_MM) * (2 if run.shape == "upright" else 1.5)
    return points[0], points[1], next((p for p in points[2:] if p.height >= reach), points[-1])


def _widens(points: Sequence[Point]) -> bool:
    """Does its lower half clearly hold more to the millimetre than its second step? A box that
    is merely called horizontal does not."""
    first, second, middle = points[1], points[2], points[max(len(points) // 2, 2)]
    if middle is second:
        return False
    low = (second.volume - first.volume) / max(second.height - first.height - _GAUGE_MM, 1)
    return (middle.volume - second.volume) / (middle.height - second.height + _GAUGE_MM) > low


def _below_plate(first: Point, second: Point, top: float) -> float:
    """Litres under the lowest dip plate at which a circle gives the first two volumes."""

    def segment(depth: float) -> float:
        angle = 2 * math.acos(1 - 2 * min(max(depth, 0.1) / top, 1))
        return angle - math.sin(angle)

    def share(plate: float) -> float:
        return segment(first.height + _GAUGE_MM + plate) / segment(
            second.height - _GAUGE_MM + plate
        )

    plate = bisect_left(range(int(top)), first.volume / second.volume, key=share)
    if plate <= LEAST_PLATE_MM:
        return 0
    return second.volume * segment(plate) / segment(second.height + plate)


def is_zero_known(run: Run, points: Sequence[Point]) -> bool:
    """A tape reads 0 however little lies below the dip point, so that alone gives no volume."""
    if run.known_at_zero or points[0].height:
        return True
    if run.known_at_zero is not None:
        return False
    is_too_short = len(points) < 3 and run.shape != "horizontal"
    if run.inclined or is_too_short or hidden_at_zero(run, points):
        return False
    if run.shape == "upright":
        # A sloping bottom can hide as much as it lacks, so only a flat one speaks for itself.
        zero, first, second = _lowest_three(run, points)
        least_per_mm = (second.volume - first.volume) / (second.height - first.height + _GAUGE_MM)
        is_flat = first.volume - zero.volume >= least_per_mm * (first.height - _GAUGE_MM)
        return is_flat and second.height >= 2 * (first.height - _GAUGE_MM)
    # A dose that left the tape at 0 may have stopped anywhere short of the plate.
    is_metered = points[0].volume > float(unmetered_litres(run)) * 1.01 + 1
    return run.shape == "horizontal" and not (is_metered and len(points) > 2 and _widens(points))


def _in_litres(run: Run, points: Sequence[Point]) -> Table:
    curve = curve_through(run, points)
    first, last, step = int(points[0].height), int(points[-1].height), run.step_mm
    levels = sorted({first, *range(first - first % step + step, last, step), last})
    is_coarse = run.shape == "upright" and step > 10
    per_mm = _shell_per_mm(points) if is_coarse else 0
    return Table(
        Gauge.INNAGE,
        "mm",
        "l",
        tuple(map(Decimal, levels)),
        tuple(from_float(max(curve(level), 0), 0) for level in levels),
        proportional=tuple(from_float(per_mm * mm, 0) for mm in range(1, step) if is_coarse),
    )


def _shell_per_mm(points: Sequence[Point]) -> float:
    """Annex C's average, over the steps of the plain shell: a cone or a coil would pull it off."""
    steps = [(b.volume - a.volume, b.height - a.height) for a, b in pairwise(points)]
    usual = median_low(litres / mm for litres, mm in steps)
    plain = [
        (v, mm) for v, mm in steps if abs(v - usual * mm) <= usual * (2 * _GAUGE_MM + _UNEVEN * mm)
    ]
    return sum(litres for litres, _mm in plain) / sum(mm for _litres, mm in plain)


def _in_barrels(run: Run, points: Sequence[Point]) -> Table:
    curve = curve_through(run, points)
    first, last = (from_float(point.height / _INCH, 2) for point in (points[0], points[-1]))
    counts = range(int(first * _STEPS_PER_INCH) + 1, int(last * _STEPS_PER_INCH) + 1)
    levels = sorted({first, *(Decimal(count) / _STEPS_PER_INCH for count in counts), last})
    within = (min(max(float(one) * _INCH, points[0].height), points[-1].height) for one in levels)
    volumes = tuple(from_float(max(curve(level), 0) / _BARREL, 2) for level in within)
    return Table(Gauge.INNAGE, "in", "bbl", tuple(levels), volumes, in_feet=True)
