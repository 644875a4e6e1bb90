"""A run's figures in the units that it is typed and shown in. Its record is always metric."""

from dataclasses import dataclass
from decimal import Decimal

from lingo import number
from metrology.rounding import from_float, rounded
from metrology.tanks.units import LITRES, MILLIMETRES


@dataclass(frozen=True)
class Scale:
    """
    >>> FAHRENHEIT.to_metric(Decimal(68)), INCHES.shown(Decimal("307.975"))
    (Decimal('20.000000000'), Decimal('12.125'))
    """

    name: str
    size: Decimal = Decimal(1)
    zero: Decimal = Decimal(0)
    places: int = 6

    def to_metric(self, value: Decimal) -> Decimal:
        return rounded((value - self.zero) * self.size, 9)

    def exact(self, metric: Decimal | float) -> Decimal:
        return Decimal(metric) / self.size + self.zero

    def shown(self, metric: Decimal) -> Decimal:
        """As it was typed."""
        return metric if self.size == 1 else rounded(self.exact(metric), self.places).normalize()


INCHES = Scale("in", MILLIMETRES["in"])
FAHRENHEIT = Scale("°F", Decimal(5) / 9, Decimal(32), places=3)


@dataclass(frozen=True)
class Units:
    volume: Scale
    height: Scale
    temperature: Scale
    flow: Scale


METRIC = Units(Scale("L"), Scale("mm"), Scale("°C"), Scale("L/min"))
BARRELS = Units(Scale("bbl", LITRES["bbl"]), INCHES, FAHRENHEIT, Scale("bbl/min", LITRES["bbl"]))


def units_of(in_barrels: bool) -> Units:
    return BARRELS if in_barrels else METRIC


def shown(scale: Scale, metric: Decimal | None, places: int | None = None) -> str:
    return "" if metric is None else number(scale.shown(metric), places)


def with_unit(scale: Scale, metric: Decimal | None, places: int | None = None) -> str:
    return "" if metric is None else f"{shown(scale, metric, places)} {scale.name}"


def about(scale: Scale, metric: Decimal | float, places: int | None = None) -> str:
    """For a sentence. `places` are for the metric unit; the others are coarser, and get two.

    >>> about(METRIC.height, 250.04, 1), about(INCHES, 250.04, 1), about(INCHES, Decimal("3.175"))
    ('250 mm', '9.84 in', '0.125 in')
    """
    if places is None:
        return with_unit(scale, Decimal(metric))
    value = metric if isinstance(metric, Decimal) else from_float(metric, 9)
    return f"{number(rounded(scale.exact(value), places if scale.size == 1 else 2))} {scale.name}"
