"""Volumes that fall, and steps: an increment that is wrong, and shifts every row after it."""

from collections.abc import Container, Iterator
from statistics import median

from metrology.tanks.audit.column import Column
from metrology.tanks.audit.findings import Fault

# An increment must be this many times the increments on both sides. Structure only takes
# volume away, and a stringer can take much of one row's, so a small one needs more to stand out.
_LARGE, _SMALL = 1.25, 0.5
# It must also be out by these multiples of the rounding and of the local scatter.
_ROUNDINGS, _SCATTERS = 2.5, 3
_NEIGHBOURS = 3


def odd_increments(column: Column, mistyped: Container[int], least_fall: float) -> Iterator[Fault]:
    """Those that no `mistyped` row explains."""
    slopes = column.slopes
    for step, slope in enumerate(slopes):
        if step in mistyped or step + 1 in mistyped:
            continue
        if slope < 0:
            if (fall := -column.gain(step)) > least_fall:
                size = fall + max(0.0, _usual(column, step)) * column.lengths[step]
                yield Fault(column.heights[step + 1], "falls", size, {"amount": column.shown(fall)})
        elif 0 < step < len(slopes) - 1:
            low, high = sorted((slopes[step - 1], slopes[step + 1]))
            if low >= 0 and not _SMALL * low <= slope <= _LARGE * high:
                yield from _step(column, step, low, high)


def _step(column: Column, step: int, low: float, high: float) -> Iterator[Fault]:
    slope, length = column.slopes[step], column.lengths[step]
    beyond = max(slope - high, low - slope) * length
    if beyond <= _ROUNDINGS * column.grain:
        return
    # The widest part of a tank can be a single row, which the trend of one side leads up to.
    for away in (-1, 1):
        side = column.steps(*(step + away * n for n in range(1, _NEIGHBOURS + 1)))
        if len(side) < 2:
            return
        trends = [column.trend(side[0], side[1], step), column.trend(side[-2], side[-1], step)]
        if slope <= _LARGE * min(trends) if slope > high else slope >= _SMALL * max(trends):
            return
    usual = _usual(column, step) * length
    extra = abs(column.gain(step) - usual)
    shortest = min(column.lengths[step - 1 : step + 2])
    if (
        beyond > _ROUNDINGS * column.rounding(step) * length / shortest
        and extra > _SCATTERS * column.scatter(step, step) * length
    ):
        figures = {"gain": column.shown(column.gain(step)), "expected": column.shown(usual)}
        yield Fault(column.heights[step + 1], "increment", extra, figures)


def _usual(column: Column, step: int) -> float:
    return median(column.slopes[max(0, step - _NEIGHBOURS) : step + _NEIGHBOURS + 1])
