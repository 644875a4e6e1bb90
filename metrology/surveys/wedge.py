"""Liquid that lies in the low end of a trimmed tank. All lengths in metres."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Geometry:
    tank_length: Decimal
    gauge_from_aft: Decimal
    reference_height: Decimal
    ship_length: Decimal


@dataclass(frozen=True)
class Wedge:
    depth: Decimal
    # How much of the tank's length the liquid covers; from 1 on, it is no wedge.
    reach: Decimal


def wedge(geometry: Geometry, innage: Decimal, trim: Decimal) -> Wedge:
    """Depth at the low bulkhead: A = s + (Y - H f) f, with f = trim / ship's length.

    The volume is the even-keel volume at A/2, times the reach A / (f L). Trim is by the stern
    positive and not zero; by the head, the tank is mirrored.

    >>> tank = Geometry(Decimal(30), Decimal(2), Decimal(18), Decimal(180))
    >>> round(wedge(tank, Decimal("0.05"), Decimal(3)).depth, 6)
    Decimal('0.078333')
    """
    slope = abs(trim) / geometry.ship_length
    distance = (
        geometry.gauge_from_aft if trim > 0 else geometry.tank_length - geometry.gauge_from_aft
    )
    depth = max(innage + (distance - geometry.reference_height * slope) * slope, Decimal(0))
    return Wedge(depth, depth / slope / geometry.tank_length)
