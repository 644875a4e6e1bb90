"""A capacity table with its corrections. It is read by linear interpolation, never beyond its
ends."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from lingo import gettext as _
from lingo import number
from metrology.rounding import places_of


class Gauge(StrEnum):
    INNAGE = "innage"
    ULLAGE = "ullage"


class Holds(StrEnum):
    """What the cells of a grid are. Corrections are always stored as amounts to add."""

    LEVEL_CORRECTION = "level-correction"
    VOLUME_CORRECTION = "volume-correction"
    VOLUME = "volume"


class OutsideTable(ValueError):
    """The message says which reading, and what the table covers."""

    @classmethod
    def of(cls, name: str, value: Decimal, low: Decimal, high: Decimal) -> "OutsideTable":
        figures = {"value": value, "low": low, "high": high}
        return cls(
            _("%(name)s %(value)s is outside the table, which runs from %(low)s to %(high)s.")
            % {"name": name, **{key: number(round(one, 3)) for key, one in figures.items()}}
        )


@dataclass(frozen=True)
class Grid:
    """Values by gauge and by trim (by the stern positive) or list (degrees, starboard positive).

    Both axes rise. Heights are in the table's unit. Ships' tables have holes, which are None.
    """

    holds: Holds
    unit: str
    heights: tuple[Decimal, ...]
    axis: tuple[Decimal, ...]
    axis_unit: str
    rows: tuple[tuple[Decimal | None, ...], ...]

    def at(self, height: Decimal, across: Decimal, name: str) -> Decimal:
        total = Decimal(0)
        columns = weights(self.axis, across, name)
        for row, row_weight in weights(
            self.heights, height, _("For %(name)s, the gauge") % {"name": name.lower()}
        ):
            for column, weight in columns:
                if (cell := self.rows[row][column]) is None:
                    message = _("The table has no value at gauge %(gauge)s for %(name)s %(value)s.")
                    shown = {"gauge": number(self.heights[row]), "value": number(self.axis[column])}
                    raise OutsideTable(message % {**shown, "name": name.lower()})
                total += cell * row_weight * weight
        return total


@dataclass(frozen=True)
class Table:
    """Volumes on an even keel, by rising gauge."""

    gauge: Gauge
    height_unit: str
    volume_unit: str
    heights: tuple[Decimal, ...]
    volumes: tuple[Decimal, ...]
    trim: Grid | None = None
    heel: Grid | None = None
    # By innage, whatever the table's own gauge.
    wedge: Grid | None = None
    # Heights are in inches, but are read and written as feet and inches.
    in_feet: bool = False
    # Volume for 1, 2, 3 ... mm above a row, for an upright cylinder tabled in coarse steps.
    proportional: tuple[Decimal, ...] = ()

    @property
    def capacity(self) -> Decimal:
        return max(self.volumes)

    @property
    def places(self) -> int:
        return places_of(*self.volumes)

    def volume_at(self, height: Decimal) -> Decimal:
        """On an even keel and upright."""
        found = weights(self.heights, height, _("The gauge"))
        return sum((self.volumes[index] * weight for index, weight in found), Decimal(0))


def weights(axis: Sequence[Decimal], value: Decimal, name: str) -> list[tuple[int, Decimal]]:
    """The one or two positions on a rising axis that make up `value`, with their shares.

    >>> weights([Decimal(0), Decimal(10)], Decimal(4), "")
    [(0, Decimal('0.6')), (1, Decimal('0.4'))]
    """
    if not axis[0] <= value <= axis[-1]:
        raise OutsideTable.of(name, value, axis[0], axis[-1])
    above = bisect_left(axis, value)
    if axis[above] == value:
        return [(above, Decimal(1))]
    share = (value - axis[above - 1]) / (axis[above] - axis[above - 1])
    return [(above - 1, 1 - share), (above, share)]
