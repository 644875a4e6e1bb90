"""Two tables row by row, as the page, the PDF and the API show them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from calibration.choices import unit_words
from calibration.lookups import GAUGE_PLACES, compare
from calibration.models import CapacityTable
from calibration.soundness import is_same_temperature
from lingo import gettext as _
from metrology.rounding import rounded
from metrology.tanks.audit.comparison import Comparison, Row
from metrology.tanks.tables import Gauge, Table
from metrology.tanks.units import MILLIMETRES

_LEAST_PLACES = {"m3": 3, "bbl": 2}
_MOST_PLACES = 4


@dataclass(frozen=True)
class Compared:
    a: Table
    b: Table
    comparison: Comparison
    cautions: tuple[str, ...] = ()

    @classmethod
    def of(cls, a: CapacityTable, b: CapacityTable) -> "Compared":
        return cls(a.table, b.table, compare(a, b), tuple(_cautions(a, b)))

    @cached_property
    def places(self) -> int:
        """Enough for either table's own digits."""
        theirs = self.b.places if self.b.volume_unit == self.a.volume_unit else 0
        least = _LEAST_PLACES.get(self.a.volume_unit, 0)
        return min(max(self.a.places, theirs, least), _MOST_PLACES)

    @cached_property
    def rows(self) -> list[Row]:
        """From the rounded volumes, so that the printed figures add up."""
        found, height_places = self.comparison, GAUGE_PLACES[self.a.height_unit] + 1
        return Comparison(
            [rounded(height, height_places) for height in found.heights],
            [rounded(volume, self.places) for volume in found.a],
            [rounded(volume, self.places) for volume in found.b],
        ).rows

    @property
    def headings(self) -> list[str]:
        gauge = _("Innage") if self.a.gauge == Gauge.INNAGE else _("Ullage")
        sides = ("A", "B", "B − A")
        return [
            f"{gauge}, {self.a.height_unit}",
            *(_("Increment") + f" {side}" for side in sides),
            *(_("Total") + f" {side}" for side in sides),
            "(B − A) / B, %",
        ]

    @property
    def note(self) -> str:
        return _(
            "Volumes in %(unit)s, at A's heights. B is interpolated where it has no row. "
            "An increment is the volume since the row before."
        ) % {"unit": unit_words(self.a.volume_unit)}


def _cautions(a: CapacityTable, b: CapacityTable) -> Iterator[str]:
    """What makes the tables differ though the tank does not."""
    stated = a.reference_temperature, b.reference_temperature
    if all(stated) and not is_same_temperature(*stated):
        message = _("A is for %(a)s and B for %(b)s. Neither is corrected for that.")
        yield message % {"a": stated[0], "b": stated[1]}
    if a.reference_height and b.reference_height and a.table.gauge == b.table.gauge == Gauge.ULLAGE:
        ours = a.reference_height * MILLIMETRES[a.height_unit]
        if abs(ours - b.reference_height * MILLIMETRES[b.height_unit]) > 1:
            yield _("Their reference heights differ, so the same ullage is not the same level.")
