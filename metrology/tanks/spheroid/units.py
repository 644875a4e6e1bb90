"""The method's own units, and the metric ones that stand for them."""

from dataclasses import dataclass
from decimal import Decimal

from lingo import number
from metrology.rounding import from_float, rounded
from metrology.tanks.units import convert

METRIC_FOR = {"in": "mm", "ft": "m", "bbl": "m3", "°F": "°C"}
# Nine places are stored, so a figure typed with up to six comes back as it was typed.
_TYPED_PLACES, _STORED_PLACES = 6, 9


def to_metric(value: Decimal, unit: str) -> Decimal:
    """From `unit`, which is one of the method's own.

    >>> to_metric(Decimal(68), "°F"), to_metric(Decimal(10), "ft")
    (Decimal('20.000000'), Decimal('3.048000'))
    """
    exact = (value - 32) * 5 / 9 if unit == "°F" else convert(value, unit, METRIC_FOR[unit])
    return rounded(exact, _TYPED_PLACES)


def from_metric(value: Decimal, unit: str) -> Decimal:
    """Into `unit`, which is one of the method's own."""
    exact = value * 9 / 5 + 32 if unit == "°F" else convert(value, METRIC_FOR[unit], unit)
    return rounded(exact, _STORED_PLACES)


@dataclass(frozen=True)
class Units:
    """Puts the method's figures into the units that a record was taken in."""

    is_metric: bool = False

    def name(self, unit: str) -> str:
        return METRIC_FOR[unit] if self.is_metric else unit

    def value(self, value: float, unit: str) -> Decimal:
        exact = from_float(value, _STORED_PLACES)
        return to_metric(exact, unit) if self.is_metric else exact

    def length(self, inches: float) -> str:
        """For a sentence.

        >>> Units().length(10.256), Units(is_metric=True).length(10.256)
        ('10.26 in', '260.5 mm')
        """
        figure = rounded(self.value(inches, "in"), 1 if self.is_metric else 2)
        return f"{number(figure)} {self.name('in')}"

    def temperature(self, degrees_f: float) -> str:
        return f"{number(rounded(self.value(degrees_f, '°F'), 2))} {self.name('°F')}"


INCHES, METRIC = Units(), Units(is_metric=True)
