"""How two tables differ."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from lingo import gettext as _
from metrology.rounding import rounded
from metrology.tanks.tables import Gauge, Table
from metrology.tanks.units import convert


@dataclass(frozen=True)
class Row:
    """Both tables at one level. An increment is the volume since the row before, so the first
    row has none. Differences are b - a."""

    height: Decimal
    a: Decimal
    b: Decimal
    a_increment: Decimal | None
    b_increment: Decimal | None

    @property
    def increment_difference(self) -> Decimal | None:
        if self.a_increment is None or self.b_increment is None:
            return None
        return self.b_increment - self.a_increment

    @property
    def difference(self) -> Decimal:
        return self.b - self.a

    @property
    def difference_pct(self) -> Decimal | None:
        return rounded(self.difference / self.b * 100, 3) + 0 if self.b else None


@dataclass(frozen=True)
class Comparison:
    """Two tables over the levels they share, in the first one's gauge and units, rising."""

    heights: list[Decimal]
    a: list[Decimal]
    b: list[Decimal]

    @property
    def top_difference_pct(self) -> Decimal | None:
        """(b - a) / b × 100 at the highest level."""
        return rounded((self.b[-1] - self.a[-1]) / self.b[-1] * 100, 3) + 0 if self.b[-1] else None

    @property
    def top_difference(self) -> Decimal:
        return self.b[-1] - self.a[-1]

    @cached_property
    def rows(self) -> list[Row]:
        def increments(volumes: list[Decimal]) -> list[Decimal | None]:
            return [None, *(upper - lower for lower, upper in pairwise(volumes))]

        columns = (self.heights, self.a, self.b, increments(self.a), increments(self.b))
        return [Row(*cells) for cells in zip(*columns, strict=True)]


def compare(a: Table, b: Table, reference_height: Decimal | None = None) -> Comparison:
    """`reference_height`, in a's unit, relates an innage table to an ullage table."""
    if a.gauge != b.gauge and reference_height is None:
        raise ValueError(_("One table is by innage and one by ullage. State the reference height."))

    def on_other(height: Decimal) -> Decimal:
        return (
            height if a.gauge == b.gauge or reference_height is None else reference_height - height
        )

    ends = [on_other(convert(b.heights[end], b.height_unit, a.height_unit)) for end in (0, -1)]
    low, high = max(a.heights[0], min(ends)), min(a.heights[-1], max(ends))
    if low >= high:
        raise ValueError(_("The two tables have no heights in common."))
    heights = sorted(
        {low, high, *(h for h in a.heights if low < h < high)}, reverse=a.gauge == Gauge.ULLAGE
    )

    def other_volume(height: Decimal) -> Decimal:
        theirs = convert(on_other(height), a.height_unit, b.height_unit)
        # Converting there and back can land a hair outside.
        theirs = min(max(theirs, b.heights[0]), b.heights[-1])
        return convert(b.volume_at(theirs), b.volume_unit, a.volume_unit)

    return Comparison(
        heights, [a.volume_at(h) for h in heights], [other_volume(h) for h in heights]
    )
