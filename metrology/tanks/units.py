from decimal import Decimal

_INCH = Decimal("25.4")
_GALLON = Decimal("3.785411784")

MILLIMETRES = {
    "mm": Decimal(1),
    "cm": Decimal(10),
    "m": Decimal(1000),
    "in": _INCH,
    "ft": _INCH * 12,
}
LITRES = {"l": Decimal(1), "m3": Decimal(1000), "gal": _GALLON, "bbl": _GALLON * 42}


def convert(value: Decimal, unit: str, to: str) -> Decimal:
    """Between lengths, or between volumes at one temperature.

    >>> convert(Decimal(1), "bbl", "m3")
    Decimal('0.158987294928')
    """
    sizes = MILLIMETRES if unit in MILLIMETRES else LITRES
    return value if unit == to else value * sizes[unit] / sizes[to]
