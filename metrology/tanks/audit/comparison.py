"""How two tables differ."""

from dataclasses import dataclass
from decimal import Decimal

from lingo import gettext as _
from metrology.rounding import rounded
from metrology.tanks.tables import Gauge, Table
from metrology.tanks.units import convert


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
