"""What in a record can spoil the table without stopping the calculation."""

import math
from collections.abc import Iterator
from itertools import pairwise

from lingo import gettext as _
from lingo import number
from metrology.rounding import from_float
from metrology.tanks.spheroid.profile import Arc, jumps, radius_at, widest
from metrology.tanks.spheroid.volumes import CUBIC_INCHES_PER_BARREL, Spheroid, Strapping

# The standard sets none of these limits. A share of the radius counts twice in the volume.
MOST_RADIUS_SHARE = 0.001
MOST_FACTOR_SHARE = 0.005
MOST_TILT = 0.01
MOST_SWITCH_INCHES = 1
MOST_KINK_DEGREES = 3
MOST_POINT_DEGREES = 10
# Of the widest radius. Near a pole, the least rounding of an arc gives this much.
_POLE_SHARE = 0.05
_MOST_BULGE = 1.1


def departures(tank: Spheroid) -> list[str]:
    """Each needs mending, or the calibrator's reason."""
    return [
        *_radii(tank),
        *_factors(tank),
        *_drip_bar(tank),
        *(jump.described(tank.units) for jump in jumps(tank.arcs)),
        *_kinks(tank),
        *_points(tank),
        *_below_datum(tank),
        *_fittings(tank),
    ]


def unchecked(tank: Spheroid) -> list[str]:
    if tank.drip_bar and tank.notes.drip_height is None:
        return [_("Give the drip bar's height, so that its drawing radius can be checked.")]
    return []


def _below_datum(tank: Spheroid) -> Iterator[str]:
    """The profile's foot, the datum's height and the volume below it must tell one story."""
    first, stated, length = tank.arcs[0], tank.barrels_below_datum, tank.units.length
    foot, least = first.radius_at(0), _POLE_SHARE * widest(tank.arcs)[1]
    is_raised = tank.datum_elevation or tank.notes.datum_above_base
    is_cut_sphere = abs(first.centre_offset) < least and first.centre_height > 0
    cylinder = math.pi * foot**2 * tank.datum_elevation / CUBIC_INCHES_PER_BARREL
    if foot <= least:
        if tank.datum_elevation or stated:
            yield _(
                "The profile starts at a pole, but the tank is said to go on below the datum. "
                "The profile's heights must be from the datum, not from the bottom."
            )
    elif not stated and (is_raised or is_cut_sphere):
        yield _("No volume below the datum is stated, so every row leaves out what lies there.")
    # A bowl holds between a cone and a cylinder of its rim.
    elif cylinder and not cylinder / 3 <= stated <= cylinder * _MOST_BULGE:
        yield _(
            "The volume below the datum does not fit a depth of %(height)s under a radius of "
            "%(radius)s."
        ) % {"height": length(tank.datum_elevation), "radius": length(foot)}


def _fittings(tank: Spheroid) -> Iterator[str]:
    for fitting in tank.deadwood:
        if fitting.low >= tank.arcs[-1].high:
            yield _("%(name)s lies above the profile, and counts for nothing.") % {
                "name": fitting.name
            }


def _kinks(tank: Spheroid) -> Iterator[str]:
    """Fitted arcs always meet, so a mistyped diameter shows only as a corner."""
    apart = {jump.height for jump in jumps(tank.arcs)}
    for below, above in pairwise(tank.arcs):
        turn = abs(math.degrees(_angle(above, above.low) - _angle(below, above.low)))
        if turn > MOST_KINK_DEGREES and above.low not in apart:
            message = _("At %(height)s the profile has a corner of %(angle)d°. Check its figures.")
            yield message % {"height": tank.units.length(above.low), "angle": round(turn)}


def _points(tank: Spheroid) -> Iterator[str]:
    """A spheroid is level at its poles. Circles through too few diameters make a point there."""
    least = MOST_RADIUS_SHARE * widest(tank.arcs)[1]
    for arc, height in ((tank.arcs[0], tank.arcs[0].low), (tank.arcs[-1], tank.arcs[-1].high)):
        slope = 90 - abs(math.degrees(_angle(arc, height)))
        if arc.radius_at(height) <= least and slope > MOST_POINT_DEGREES:
            message = _("At %(height)s the profile comes to a point. Give more diameters near it.")
            yield message % {"height": tank.units.length(height)}


def _angle(arc: Arc, height: float) -> float:
    """Of the shell, from the vertical."""
    rise = height - arc.centre_height
    return math.atan2(arc.stretch * rise, math.sqrt(max(arc.radius**2 - rise**2, 0)))


def _radii(tank: Spheroid) -> Iterator[str]:
    length, stated = tank.units.length, tank.notes.equator_height
    widest_at, most = widest(tank.arcs)
    if stated is not None and _differs(radius_at(tank.arcs, stated) or most, most):
        yield _("The equator is stated at %(height)s, but the profile is widest at %(widest)s.") % {
            "height": length(stated),
            "widest": length(widest_at),
        }
    heights = (widest_at if stated is None else stated, tank.notes.drip_height)
    for (place, strapping), height in zip(_strappings(tank), heights, strict=False):
        if height is None:
            continue
        typed, drawn = strapping.drawing_radius_ft * 12, radius_at(tank.arcs, height)
        told = {"place": place, "height": length(height), "typed": length(typed)}
        if not drawn:
            yield _("%(place)s: the profile has no radius at %(height)s.") % told
        elif _differs(typed, drawn):
            yield _(
                "%(place)s: the drawing radius is typed as %(typed)s, but the profile has "
                "%(drawn)s at a height of %(height)s. The typed one is used, and makes the "
                "volumes that it governs differ by %(share)s %%."
            ) % {**told, "drawn": length(drawn), "share": _volume_share(drawn / typed)}


def _factors(tank: Spheroid) -> Iterator[str]:
    for place, strapping in _strappings(tank):
        if abs(strapping.factor - 1) > MOST_FACTOR_SHARE:
            yield _(
                "%(place)s: the field factor of %(factor)s is far from 1, and changes the "
                "drawing's volumes by %(share)s %%. Check the circumference, the plate and "
                "the drawing."
            ) % {
                "place": place,
                "factor": number(from_float(strapping.factor, 4), 4),
                "share": _volume_share(strapping.factor),
            }


def _drip_bar(tank: Spheroid) -> Iterator[str]:
    notes, length = tank.notes, tank.units.length
    widest_at, most = widest(tank.arcs)
    heights = notes.drip_heights
    if heights and (spread := max(heights) - min(heights)) > MOST_TILT * 2 * most:
        yield _(
            "The drip bar's four heights differ by %(spread)s. Check them, and whether the "
            "tank leans."
        ) % {"spread": length(spread)}
    if tank.drip_bar and notes.drip_height is not None:
        equator = widest_at if notes.equator_height is None else notes.equator_height
        halfway = (notes.drip_height + equator) / 2
        if notes.drip_height >= equator:
            yield _("The drip bar, at %(height)s, is not below the equator.") % {
                "height": length(notes.drip_height)
            }
        elif abs(tank.switch_height - halfway) > MOST_SWITCH_INCHES:
            yield _(
                "The factors switch at %(height)s. Halfway from drip bar to equator is %(halfway)s."
            ) % {"height": length(tank.switch_height), "halfway": length(halfway)}


def _strappings(tank: Spheroid) -> Iterator[tuple[str, Strapping]]:
    yield _("Equator"), tank.equator
    if tank.drip_bar:
        yield _("Drip bar"), tank.drip_bar


def _differs(radius: float, drawn: float) -> bool:
    return abs(radius - drawn) > MOST_RADIUS_SHARE * drawn


def _volume_share(factor: float) -> str:
    share = from_float((factor**2 - 1) * 100, 1)
    return ("+" if share > 0 else "−") + number(abs(share), 1)
