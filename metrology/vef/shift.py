"""Whether a ship's latest ratios have moved away from her earlier ones."""

from dataclasses import dataclass
from decimal import Decimal
from statistics import median

from lingo import gettext as _
from lingo import number
from metrology.rounding import rounded
from metrology.vef.result import Result
from metrology.vef.scatter import LEAST_DEVIATION, sum_of_squares, tested_ratios

FEWEST_VOYAGES = 8
_FEWEST_RECENT, _MOST_RECENT, _FEWEST_EARLIER = 3, 10, 4


@dataclass(frozen=True, slots=True)
class Shift:
    recent: int
    earlier: int
    # The median of the recent ratios less that of the earlier ones.
    change_pct: Decimal

    @property
    def message(self) -> str:
        if self.change_pct > 0:
            message = _(
                "The median of the latest %(recent)d ratios lies %(change)s %% above that of the "
                "%(earlier)d before them. Has something changed on board, or at the "
                "terminals?"
            )
        else:
            message = _(
                "The median of the latest %(recent)d ratios lies %(change)s %% below that of the "
                "%(earlier)d before them. Has something changed on board, or at the "
                "terminals?"
            )
        change = number(abs(self.change_pct), 2)
        return message % {"recent": self.recent, "earlier": self.earlier, "change": change}


def shift_in(result: Result, offsets: list[float]) -> Shift | None:
    """By the largest two-sample t over the ways to part the latest ratios from the rest."""
    count = len(offsets)
    if count < FEWEST_VOYAGES:
        return None
    total, partings = sum(offsets), []
    for recent in range(_FEWEST_RECENT, min(_MOST_RECENT, count - _FEWEST_EARLIER) + 1):
        latest, earlier = sum(offsets[:recent]), count - recent
        change = latest / recent - (total - latest) / earlier
        partings.append((change * change * recent * earlier / count, recent, change))
    between, recent, change = max(partings)
    within = max((sum_of_squares(offsets) - between) / (count - 2), LEAST_DEVIATION**2)
    # Less than a unit of the factor's last place is nothing to tell of.
    if between <= _critical(count) ** 2 * within or abs(change) < 0.0001:
        return None
    # The offsets have far outliers drawn in, which a large shift's ratios all are.
    ratios = tested_ratios(result)
    moved = median(ratios[:recent]) - median(ratios[recent:])
    return Shift(recent, count - recent, rounded(moved * 100, 3))


def _critical(count: int) -> float:
    """Above Student's t, as the best of several partings is taken. Tuned by simulation."""
    return 3.3 if count <= 15 else 3.1
