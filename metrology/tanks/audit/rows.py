"""Checks of the heights: rows that are repeated or missing."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from metrology.tanks.audit.figures import last_place
from metrology.tanks.audit.findings import Fault

# One missing row doubles a step. A little less allows for rounded heights.
_GAP = 1.8
# Steps this close are the same step, as 25 and 26 mm are both an inch.
_SAME = 0.11
# Rows can be missed only from a regular run: this share of the steps within reach are alike.
_REACH, _REGULAR = 8, 0.75
# Steps of 1.1 cm are printed as 1, 1, 2, 1. A true gap gains more than this many increments,
# and has no more than a few like it for so many rows to either side.
_GAIN, _FEW, _FAR = 1.4, 3, 100


def repeats(heights: Sequence[Decimal]) -> Iterator[int]:
    """Each row whose height the next row has too."""
    return (row for row, (low, high) in enumerate(pairwise(heights)) if low == high)


def gaps(
    heights: Sequence[Decimal], volumes: Sequence[Decimal], height_grain: float
) -> Iterator[Fault]:
    """A change of step, extra rows at a knuckle and an odd first or last row are not gaps."""
    lengths = [float(high - low) for low, high in pairwise(heights)]
    grain = 10.0 ** last_place(volumes)
    for step in range(1, len(lengths) - 1):
        usual = max(lengths[step - 1], lengths[step + 1])
        # Beside a repeated height, the missing row is that one, and it is reported already.
        if lengths[step] < _GAP * usual or not (lengths[step - 1] and lengths[step + 1]):
            continue
        near = range(max(0, step - _REACH), min(len(lengths), step + _REACH + 1))
        alike = {n for n in near if abs(lengths[n] - usual) <= _SAME * usual}
        counted = alike | (set(near) - {0, step, len(lengths) - 1})
        beside = counted & {step - 1, step + 1}
        if not beside <= alike or len(alike) < max(2, _REGULAR * len(counted)):
            continue
        before, gain, after = (abs(float(b - a)) for a, b in pairwise(volumes[step - 1 : step + 3]))
        if usual < _GAP * height_grain and lengths[step] < (1 + _GAP) * height_grain:
            far = lengths[max(0, step - _FAR) : step + _FAR]
            is_common = far.count(lengths[step]) > _FEW
            if is_common or gain <= _GAIN * max(before, after) + grain:
                continue
        figures = {"low": heights[step], "high": heights[step + 1]}
        yield Fault(heights[step + 1], "gap", gain / 2, figures)
