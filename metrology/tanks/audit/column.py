"""One column of volumes, seen as its slopes: the area of the liquid's surface, row by row."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from metrology.rounding import from_float
from metrology.tanks.audit.figures import last_place
from metrology.tanks.audit.findings import Fault

# Scatter is taken over this many steps to either side. The upper quartile passes over a few
# knuckles, yet sees noise that touches only some rows.
_SURROUNDINGS, _QUANTILE = 12, 0.75
# So many different figures in a row show their own rounding.
_FIGURES = 6


class Column:
    """Step n runs from row n to row n + 1. Ullage volumes are negated, so that values rise."""

    def __init__(
        self, rows: Sequence[tuple[Decimal, Decimal]], sign: int, height_grain: float
    ) -> None:
        self.heights = [height for height, _figure in rows]
        self.figures = [figure for _height, figure in rows]
        self.sign, self.height_grain = sign, height_grain
        self.place = last_place(self.figures)
        self.grain = 10.0**self.place
        levels = [float(height) for height in self.heights]
        self.values = [sign * float(figure) for figure in self.figures]
        self.lengths = [float(high - low) for low, high in pairwise(self.heights)]
        self.middles = [(low + high) / 2 for low, high in pairwise(levels)]
        self.slopes = [
            (high - low) / length
            for (low, high), length in zip(pairwise(self.values), self.lengths, strict=True)
        ]

    def gain(self, step: int) -> float:
        return self.values[step + 1] - self.values[step]

    def steps(self, *wanted: int) -> list[int]:
        return [step for step in wanted if 0 <= step < len(self.slopes)]

    def trend(self, first: int, second: int, step: int) -> float:
        """The slope at `step`, on the line through those of two others."""
        share = (self.middles[step] - self.middles[first]) / (
            self.middles[second] - self.middles[first]
        )
        return self.slopes[first] + share * (self.slopes[second] - self.slopes[first])

    def rounding(self, row: int) -> float:
        """How far rounding alone can put an increment out, near this row."""
        grain = self.grain
        # A table kept to so many significant digits is coarser where its figures are larger.
        for side in (
            self.figures[max(0, row - _FIGURES) : row],
            self.figures[row + 1 : row + 1 + _FIGURES],
        ):
            if len(set(side)) == _FIGURES:
                grain = max(grain, 10.0 ** last_place(side))
        near = self.steps(*range(row - 2, row + 2))
        if len({self.lengths[step] for step in near}) == 1:
            return grain
        # Uneven heights may have been rounded. The gentler slopes are the ones that no slip made.
        slopes = sorted(abs(self.slopes[step]) for step in near)
        return grain + self.height_grain * slopes[(len(slopes) - 1) // 2]

    def scatter(self, first: int, last: int) -> float:
        """How much the slope wavers about its trend around these steps, which are left out."""
        below = self._wavers[max(1, first - _SURROUNDINGS) : max(0, first - 1)]
        wavers = sorted(below + self._wavers[last + 2 : last + _SURROUNDINGS + 1])
        return wavers[int(_QUANTILE * (len(wavers) - 1))] if wavers else 0

    @cached_property
    def _wavers(self) -> list[float]:
        inner = range(1, len(self.slopes) - 1)
        return [0, *(abs(self.slopes[n] - self.trend(n - 1, n + 1, n)) for n in inner)]

    def shown(self, value: float) -> Decimal:
        return from_float(value, max(0, -self.place))

    def mistyped(self, row: int, error: float) -> Fault:
        expected = self.shown(max(0.0, self.sign * (self.values[row] - error)))
        figures = {"volume": self.figures[row], "expected": expected}
        return Fault(self.heights[row], "mistyped", abs(error), figures)
