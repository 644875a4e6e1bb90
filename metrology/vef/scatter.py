"""How a ship's ratios scatter, and so how far her factor or her next ratio may lie from it.

No standard gives this. `benchmarks/vef_uncertainty.py` shows by simulation that it holds.
"""

from dataclasses import dataclass
from decimal import Decimal
from math import sqrt

from lingo import gettext as _
from lingo import number
from metrology.rounding import from_float
from metrology.vef.result import Result

# Student's t for 95 %, two-sided, by degrees of freedom: a factor rests on 5 to 20 voyages.
T_95 = {
    **{4: 2.776, 5: 2.571, 6: 2.447, 7: 2.365, 8: 2.306, 9: 2.262, 10: 2.228, 11: 2.201},
    **{12: 2.179, 13: 2.160, 14: 2.145, 15: 2.131, 16: 2.120, 17: 2.110, 18: 2.101, 19: 2.093},
}
# In standard deviations of the qualifying ratios. Beyond it lies a blunder, not scatter.
_FURTHEST = 5
# With fewer, the band can make the interval too narrow.
_ENOUGH_VOYAGES = 8
# That of rounding to four places. Equal ratios do not make a factor exact.
LEAST_DEVIATION = 0.0001 / sqrt(12)


@dataclass(frozen=True, slots=True)
class Interval:
    """Holds the ship's true ratio in 95 % of logs, if scatter is the only error."""

    low: Decimal
    high: Decimal
    # The standard deviation of one voyage's ratio.
    scatter_pct: Decimal
    # The count of ratios that it is taken from.
    voyages: int

    @property
    def message(self) -> str:
        limits = {"low": number(self.low, 5), "high": number(self.high, 5)}
        return _("95 %% interval %(low)s to %(high)s, from scatter only") % limits

    @property
    def caveat(self) -> str:
        text = _(
            "Far outliers aside, the ratios scatter by %(scatter)s %%. The interval speaks of that "
            "alone: it cannot show a bias that all terminals share. No standard gives it."
        ) % {"scatter": number(self.scatter_pct, 3)}
        if self.voyages >= _ENOUGH_VOYAGES:
            return text
        return text + " " + _("With fewer than eight voyages the interval is rough.")


def tested_ratios(result: Result) -> list[Decimal]:
    """Latest first."""
    return [row.ratio for row in result.rows if row.ratio is not None and row.is_tested]


def offsets_of(result: Result) -> list[float]:
    """The tested ratios less the factor, latest first, with far outliers drawn in.

    Outliers count because the band and Dixon's test also cut off honest scatter: what they
    leave looks steadier than the ship is.
    """
    centre = result.five_places or Decimal(1)
    offsets, squares = [], []
    for row in result.rows:
        if row.ratio is not None and row.is_tested:
            offsets.append(offset := float(row.ratio - centre))
            if row.qualifies:
                squares.append(offset * offset)
    if result.five_places is None or len(squares) == len(offsets):
        return offsets
    limit = _FURTHEST * max(sqrt(sum(squares) / (len(squares) - 1)), LEAST_DEVIATION)
    return [x if -limit < x < limit else limit if x > 0 else -limit for x in offsets]


def sum_of_squares(offsets: list[float]) -> float:
    """About their mean."""
    mean = sum(offsets) / len(offsets)
    return sum([(offset - mean) ** 2 for offset in offsets])


def interval_of(result: Result, offsets: list[float]) -> Interval | None:
    if result.five_places is None:
        return None
    deviation, reach = _deviation_and_reach(offsets)
    half_width = from_float(reach / sqrt(_effective_count(result)), 5)
    low, high = result.five_places - half_width, result.five_places + half_width
    return Interval(low, high, from_float(deviation * 100, 3), len(offsets))


def usual_difference_pct(result: Result) -> Decimal | None:
    """Corrected by this factor, 95 % of further transfers differ from shore by no more."""
    if result.five_places is None:
        return None
    _deviation, reach = _deviation_and_reach(offsets_of(result))
    limit = reach * sqrt(1 + 1 / _effective_count(result))
    return from_float(limit / float(result.five_places or 1) * 100, 3)


def _deviation_and_reach(offsets: list[float]) -> tuple[float, float]:
    freedom = len(offsets) - 1
    deviation = sqrt(sum_of_squares(offsets) / freedom)
    return deviation, T_95[freedom] * max(deviation, LEAST_DEVIATION)


def _effective_count(result: Result) -> float:
    """In a ratio of sums large cargoes weigh more, so unequal ones count as fewer."""
    rows = result.qualifying
    if result.method.uses_dixon:
        return len(rows)
    weights = [float(row.shore) for row in rows]
    return sum(weights) ** 2 / sum([weight * weight for weight in weights])
