from decimal import ROUND_HALF_UP, Decimal
from functools import cache


def rounded(value: Decimal, places: int) -> Decimal:
    """Round half up, as the measurement standards do.

    >>> rounded(Decimal("1.00085"), 4)
    Decimal('1.0009')
    """
    return value.quantize(_last_digit(places), ROUND_HALF_UP)


@cache
def _last_digit(places: int) -> Decimal:
    return Decimal(1).scaleb(-places)


def ratio(vessel: Decimal, shore: Decimal) -> Decimal:
    """Vessel / shore to five places, both in one unit (API MPMS 17.9 §9.1).

    >>> ratio(Decimal(848602), Decimal(845100))
    Decimal('1.00414')
    """
    return rounded(vessel / shore, 5)


def places_of(*values: Decimal | None) -> int:
    """The fewest decimal places that show all the values in full.

    >>> places_of(Decimal("12.50"), Decimal("100"), None)
    1
    """
    exponents = [int(value.normalize().as_tuple().exponent) for value in values if value]
    return max(0, -min(exponents, default=0))


def from_float(value: float, places: int) -> Decimal:
    """For physical formulas, which are worked in floats and rounded once at the end."""
    return rounded(Decimal(f"{value:.15g}"), places) + 0
