"""The tank's profile: circular arcs, one above the other."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from lingo import gettext as _
from lingo import number
from metrology.rounding import from_float

MOST_JUMP = 0.25


@dataclass(frozen=True)
class Arc:
    """radius(z) = sqrt(R² - (z - centre height)²) + centre offset, for z from `low` to `high`.

    >>> Arc(0, 200, 100, 100, 0).radius_at(40)
    80.0
    """

    low: float
    high: float
    centre_height: float
    radius: float
    centre_offset: float

    def radius_at(self, height: float) -> float:
        # An arc that ends at its pole may miss it by a rounding error.
        return (
            math.sqrt(max(self.radius**2 - (height - self.centre_height) ** 2, 0))
            + self.centre_offset
        )


@dataclass(frozen=True)
class Jump:
    height: float
    below: float
    above: float

    @property
    def message(self) -> str:
        return _("At %(height)s in the arcs do not meet: the radius jumps by %(jump)s in.") % {
            "height": shown(self.height),
            "jump": shown(abs(self.above - self.below)),
        }


def shown(inches: float) -> str:
    return number(from_float(inches, 2))


def require_sound(arcs: Sequence[Arc]) -> None:
    if not arcs or arcs[0].low != 0:
        raise ValueError(_("The first arc must start at the datum, at height 0."))
    for count, arc in enumerate(arcs, start=1):
        reach = max(abs(end - arc.centre_height) for end in (arc.low, arc.high))
        if arc.high <= arc.low or (count > 1 and arc.low != arcs[count - 2].high):
            raise ValueError(
                _("Arc %(number)d must rise from where the one before ends.") % {"number": count}
            )
        if reach > arc.radius + 0.01 or min(map(arc.radius_at, (arc.low, arc.high))) < -0.01:
            raise ValueError(
                _("Arc %(number)d does not reach over its whole range.") % {"number": count}
            )


def jumps(arcs: Sequence[Arc]) -> list[Jump]:
    joints = (Jump(a.high, a.radius_at(a.high), b.radius_at(b.low)) for a, b in pairwise(arcs))
    return [joint for joint in joints if abs(joint.above - joint.below) > MOST_JUMP]


def fit_arcs(diameters: Sequence[tuple[float, float]]) -> tuple[Arc, ...]:
    """Arcs through (height, diameter), three points at a time; each starts where the last ends.

    >>> fit_arcs([(0, 0), (100, 200), (200, 0)])
    (Arc(low=0, high=200, centre_height=100.0, radius=100.0, centre_offset=0.0),)
    """
    points = [(height, diameter / 2) for height, diameter in diameters]
    if len(points) < 3 or any(b[0] <= a[0] for a, b in pairwise(points)):
        raise ValueError(_("Give at least three diameters, at rising heights."))
    arcs = [_through(points[i : i + 3], points[i][0]) for i in range(0, len(points) - 2, 2)]
    # One point left over: the last arc borrows a point from the one before.
    return (*arcs, _through(points[-3:], points[-2][0])) if len(points) % 2 == 0 else tuple(arcs)


def _through(points: Sequence[tuple[float, float]], low: float) -> Arc:
    (z1, r1), (z2, r2), (z3, r3) = points
    a, b, c, d = z2 - z1, r2 - r1, z3 - z1, r3 - r1
    turn = 2 * (a * d - b * c)
    if turn < 0:
        up = (d * (a * a + b * b) - b * (c * c + d * d)) / turn
        out = (a * (c * c + d * d) - c * (a * a + b * b)) / turn
        if r1 + out <= min(r1, r2, r3) + 0.01:
            return Arc(low, z3, z1 + up, math.hypot(up, out), r1 + out + 0.0)
    message = _("The diameters around %(height)s in do not lie on an outward curve.")
    raise ValueError(message % {"height": shown(z2)})
