"""The tank's profile: arcs, one above the other."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from lingo import gettext as _
from lingo import number
from metrology.rounding import from_float
from metrology.rules import EDITION, SECOND
from metrology.tanks.spheroid.units import INCHES, Units

MOST_JUMP = 0.25
# How far rounded diameters may lie from their ellipse, as a share of the largest.
_ON_ELLIPSE = 0.001
# A diameter in whole inches puts its radius out by a quarter. As much again is left for the fit.
_WHOLE_INCHES = 0.5

Points = Sequence[tuple[float, float]]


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
    # Multiplies the root, which makes an ellipse: its horizontal axis over its vertical one.
    stretch: float = 1.0

    def radius_at(self, height: float) -> float:
        # An arc that ends at its pole may miss it by a rounding error.
        return (
            self.stretch * math.sqrt(max(self.radius**2 - (height - self.centre_height) ** 2, 0))
            + self.centre_offset
        )


@dataclass(frozen=True)
class Jump:
    height: float
    below: float
    above: float

    @property
    def message(self) -> str:
        return self.described(INCHES)

    def described(self, units: Units) -> str:
        return _("At %(height)s the arcs do not meet: the radius jumps by %(jump)s.") % {
            "height": units.length(self.height),
            "jump": units.length(abs(self.above - self.below)),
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


def radius_at(arcs: Sequence[Arc], height: float) -> float | None:
    """None beyond the profile. At a joint the lower arc counts, as it does for a slice."""
    return next((arc.radius_at(height) for arc in arcs if arc.low <= height <= arc.high), None)


def widest(arcs: Sequence[Arc]) -> tuple[float, float]:
    """The height and radius of the largest horizontal circle.

    >>> widest([Arc(0, 150, 100, 100, 20)])
    (100, 120.0)
    """
    heights = ((arc, min(max(arc.centre_height, arc.low), arc.high)) for arc in arcs)
    return max(((z, arc.radius_at(z)) for arc, z in heights), key=lambda point: point[1])


def fit_arcs(
    diameters: Sequence[tuple[float, float]], rules: int = EDITION, units: Units = INCHES
) -> tuple[Arc, ...]:
    """Arcs through (height, diameter), three points at a time; each starts where the last ends.

    A circle cannot follow an ellipsoid into its pole, so there the arc is an ellipse's.

    >>> [(arc.radius, arc.stretch) for arc in fit_arcs([(0, 0), (100, 200), (200, 0)])]
    [(100.0, 1.0)]
    >>> [(arc.radius, arc.stretch) for arc in fit_arcs([(0, 0), (100, 400), (200, 0)])]
    [(100.0, 2.0)]
    """
    points = [(height, diameter / 2) for height, diameter in diameters]
    if len(points) < 3 or any(b[0] <= a[0] for a, b in pairwise(points)):
        raise ValueError(_("Give at least three diameters, at rising heights."))
    threes = [(points[i : i + 3], points[i][0]) for i in range(0, len(points) - 2, 2)]
    if len(points) % 2 == 0:
        # One point left over: the last arc borrows a point from the one before.
        threes.append((points[-3:], points[-2][0]))
    circles = [_circle(three, low) for three, low in threes]
    if rules >= SECOND and (whole := _ellipsoid(points, circles_fit=all(circles))):
        return (whole,)
    arcs = []
    for (three, low), arc in zip(threes, circles, strict=True):
        if not arc and rules >= SECOND and _has_pole(three):
            arc = _ellipse(three, low)
        if not arc:
            message = _("The diameters around %(height)s do not lie on an outward curve.")
            raise ValueError(message % {"height": units.length(three[1][0])})
        arcs.append(arc)
    return tuple(arcs)


def _has_pole(points: Points) -> bool:
    return 0 in (points[0][1], points[-1][1])


def _ellipsoid(points: Points, circles_fit: bool) -> Arc | None:
    """One ellipse, if every point lies on it and circles will not do."""
    # Some ellipse passes through almost any three points, so alone they show nothing.
    if not _has_pole(points) and (circles_fit or len(points) == 3):
        return None
    middle = max(points[1:-1], key=lambda point: point[1])
    arc = _ellipse([points[0], middle, points[-1]], points[0][0])
    if not arc or (circles_fit and abs(arc.stretch - 1) < _ON_ELLIPSE):
        return None
    # The width is by least squares, so that the rounding of one diameter does not set it.
    pairs = [(arc.radius_at(z), r) for z, r in points]
    scale = sum(fitted * r for fitted, r in pairs) / sum(fitted**2 for fitted, _r in pairs)
    arc, most = replace(arc, stretch=arc.stretch * scale), _ON_ELLIPSE * middle[1]
    if not circles_fit and all(2 * r % 1 == 0 for _z, r in points):
        most = max(most, _WHOLE_INCHES)
    fits = all(abs(arc.radius_at(z) - r) <= most for z, r in points)
    return arc if fits else None


def _ellipse(points: Points, low: float) -> Arc | None:
    """Centred on the tank's axis, where the radius squared is a parabola in the height."""
    (z1, r1), (z2, r2), (z3, r3) = points
    rise = (r2**2 - r1**2) / (z2 - z1)
    bend = (rise - (r3**2 - r2**2) / (z3 - z2)) / (z3 - z1)
    if bend <= 0 or min(r1, r3) < 0 or r2 <= 0:
        return None
    centre = (z1 + z2 + rise / bend) / 2
    return Arc(low, z3, centre, math.sqrt(r2**2 / bend + (z2 - centre) ** 2), 0.0, math.sqrt(bend))


def _circle(points: Points, low: float) -> Arc | None:
    (z1, r1), (z2, r2), (z3, r3) = points
    a, b, c, d = z2 - z1, r2 - r1, z3 - z1, r3 - r1
    turn = 2 * (a * d - b * c)
    if turn < 0:
        up = (d * (a * a + b * b) - b * (c * c + d * d)) / turn
        out = (a * (c * c + d * d) - c * (a * a + b * b)) / turn
        if r1 + out <= min(r1, r2, r3) + 0.01:
            return Arc(low, z3, z1 + up, math.hypot(up, out), r1 + out + 0.0)
    return None
