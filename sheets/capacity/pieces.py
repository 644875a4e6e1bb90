"""What the reader finds in a file."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import StrEnum

from lingo import gettext as _
from sheets.cells import Area
from sheets.gauges import convert_length
from sheets.mapping import Column
from sheets.problems import Report

Row = tuple[Decimal, tuple[Decimal | None, ...]]


class Contents(StrEnum):
    """What a grid's figures are, as far as its words and the figures themselves show."""

    UNKNOWN = ""
    VOLUMES = "volumes"
    WEDGE = "wedge"
    CORRECTIONS = "corrections"
    LEVEL_CORRECTIONS = "level-corrections"
    VOLUME_CORRECTIONS = "volume-corrections"


@dataclass
class SecondGauge:
    """The ullages beside a column of soundings, or the soundings beside the ullages."""

    gauge: str
    unit: str
    in_feet: bool
    # By the piece's own gauge in the same row.
    heights: dict[Decimal, Decimal]


@dataclass
class Piece:
    """One tank's volumes, or one of its grids, however it was folded on the sheet.

    With no `axis`, it is plain volumes. Whatever the file does not say is "".
    """

    sheet: str
    tank: str
    gauge: str
    height_unit: str
    value_unit: str
    axis: tuple[Decimal, ...]
    # The headings say "aft", "port" or the like, so the axis is by the stern or starboard positive.
    is_signed: bool
    in_feet: bool = False
    rows: list[Row] = field(default_factory=list)

    # "trim" or "list".
    along: str = ""
    contents: Contents = Contents.UNKNOWN
    trim_unit: str = ""
    # What the file says its positive headings mean: at most one side for trim, and one for list.
    positive_sides: tuple[str, ...] = ()
    # The file's words about the sides contradict each other, or its printed signs.
    has_sign_conflict: bool = False
    # "added" or "subtracted", and the gauge of which that is said.
    applied: str = ""
    applied_to: str = ""
    # A factor such as "x 1000" has been dealt with, however often the file repeats it.
    is_scaled: bool = False
    second_gauge: SecondGauge | None = None
    # In `height_unit`.
    reference_height: Decimal | None = None
    # The words that `tank` was taken from, and whether they were all understood.
    tank_title: str = ""
    is_tank_doubtful: bool = False
    # Only a line such as "Contents: fresh water" gives the tank's kind.
    is_kind_from_contents: bool = False
    gauge_cells: tuple[Area, ...] = ()
    heading_cells: tuple[Area, ...] = ()
    tank_cells: tuple[Area, ...] = ()

    def by_gauge(self, gauge: str) -> "Piece":
        """The same figures by the other gauge, if the file has both and that one is wanted."""
        second = self.second_gauge
        if second is None or gauge != second.gauge:
            return self
        if any(height not in second.heights for height, _values in self.rows):
            raise ValueError(_("Some rows have only one of sounding and ullage. Use that one."))
        reference = self.reference_height
        return replace(
            self,
            gauge=gauge,
            height_unit=second.unit,
            in_feet=second.in_feet,
            rows=sorted(((second.heights[h], v) for h, v in self.rows), key=height_of),
            second_gauge=None,
            reference_height=reference and convert_length(reference, self.height_unit, second.unit),
        )

    def column(self, index: int) -> list[Decimal]:
        """By rising gauge, without the holes."""
        return [value for _height, values in self.rows if (value := values[index]) is not None]


@dataclass
class TableFile:
    pieces: list[Piece]
    report: Report
    # For mapping by hand. Columns with one letter and heading, on any page or sheet, are one.
    columns: list[Column] = field(default_factory=list)
    sheet_names: list[str] = field(default_factory=list)


def height_of(row: Row) -> Decimal:
    return row[0]
