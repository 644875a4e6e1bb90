"""Two tables row by row, as the page, the PDF and the API show them."""

from dataclasses import dataclass
from functools import cached_property

from calibration.choices import unit_words
from calibration.lookups import GAUGE_PLACES
from lingo import gettext as _
from metrology.rounding import rounded
from metrology.tanks.audit.comparison import Comparison, Row
from metrology.tanks.tables import Gauge, Table

_LEAST_PLACES = {"m3": 3, "bbl": 2}
_MOST_PLACES = 4


@dataclass(frozen=True)
class Compared:
    a: Table
    b: Table
    comparison: Comparison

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
