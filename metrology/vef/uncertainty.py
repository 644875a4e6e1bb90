"""How sure a factor is. It is no part of a `Result`, so it reaches no figure and no document."""

from dataclasses import dataclass

from metrology.vef.influence import Influence, influence_of
from metrology.vef.result import Result
from metrology.vef.scatter import Interval, interval_of, offsets_of
from metrology.vef.shift import Shift, shift_in


@dataclass(frozen=True, slots=True)
class Uncertainty:
    # These two are None where there is no VEF. A shift may be the very reason for that.
    interval: Interval | None
    influence: Influence | None
    shift: Shift | None


def uncertainty_of(result: Result) -> Uncertainty:
    offsets = offsets_of(result)
    interval, shift = interval_of(result, offsets), shift_in(result, offsets)
    return Uncertainty(interval, influence_of(result), shift)
