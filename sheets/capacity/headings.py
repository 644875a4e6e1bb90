"""Each column of a band, with the headings and captions that stand over it."""

import re
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

from lingo import gettext as _
from sheets.capacity.bands import Band
from sheets.capacity.lines import cell_at
from sheets.capacity.marks import Mark, mark_in
from sheets.capacity.tanks import TankName, tank_in
from sheets.capacity.words import GAUGES, axes_in, meaning
from sheets.cells import Area, areas
from sheets.grid import text_of
from sheets.mapping import UNUSED
from sheets.tables import is_numbering


class Role(StrEnum):
    NONE = UNUSED
    INNAGE = "innage"
    ULLAGE = "ullage"
    GAUGE = "gauge"
    GAUGE_PART = "gauge-part"
    VOLUME = "volume"
    TANK_VOLUME = "tank-volume"
    TRIM = "trim"
    LIST = "list"
    TRIM_OR_LIST = "trim-or-list"
    STEP = "step"
    CORRECTION = "correction"
    ROW_TRIM = "row-trim"
    ROW_LIST = "row-list"
    ROW_TANK = "row-tank"

    @property
    def words(self) -> str:
        return {
            Role.NONE: _("Do not use"),
            Role.INNAGE: _("Innage"),
            Role.ULLAGE: _("Ullage"),
            Role.GAUGE: _("Gauge"),
            Role.GAUGE_PART: _("Inches or centimetres of the gauge"),
            Role.VOLUME: _("Volume"),
            Role.TANK_VOLUME: _("Volume of the tank in the heading"),
            Role.TRIM: _("Figure for the trim in the heading"),
            Role.LIST: _("Figure for the list in the heading"),
            Role.TRIM_OR_LIST: _("Figure for the trim or list in the heading"),
            Role.STEP: _("Volume at the gauge plus the heading"),
            Role.CORRECTION: _("Correction for the row's trim or list"),
            Role.ROW_TRIM: _("The row's trim"),
            Role.ROW_LIST: _("The row's list"),
            Role.ROW_TANK: _("The row's tank"),
        }[self]


GAUGE_ROLES = (Role.INNAGE, Role.ULLAGE, Role.GAUGE)
GRID_ROLES = (Role.TRIM, Role.LIST, Role.TRIM_OR_LIST)
VALUE_ROLES = (Role.VOLUME, Role.TANK_VOLUME, Role.STEP, Role.CORRECTION, *GRID_ROLES)


@dataclass(eq=False)
class Heading:
    band: Band
    index: int
    # The texts right above the column, merged ones included, from the top down.
    own: list[str] = field(default_factory=list)
    # Captions that start further left, and may be meant for this column too.
    spread: list[str] = field(default_factory=list)
    # None until it is decided.
    role: Role | None = None
    is_mapped_by_hand: bool = False
    # The id under which an answer gives the column its role.
    key: str = ""

    @cached_property
    def text(self) -> str:
        return " ".join(self.own)

    @cached_property
    def ideas(self) -> frozenset[str]:
        return frozenset(idea for text in self.own for idea in meaning(text))

    @cached_property
    def mark_text(self) -> str:
        return next((text for text in reversed(self.own) if _is_mark(text)), "")

    @property
    def mark(self) -> Mark | None:
        return mark_in(self.mark_text)

    @property
    def captions(self) -> list[str]:
        return [text for text in self.own if text != self.mark_text]

    @cached_property
    def tank_text(self) -> str:
        """A heading such as 1P is left to `mark_text` as well: only the figures can tell."""
        return next((text for text in (*reversed(self.own), *self.spread) if tank_in(text)), "")

    @cached_property
    def tank_title(self) -> str:
        """`tank_text`, after a caption such as "Ballast" that gives the kind it leaves out."""
        name, text = tank_in(self.tank_text), self.tank_text
        if not name or name.kind or text not in self.own:
            return text
        above = (*self.own[: self.own.index(text)], *self.spread)
        kinds = (t for t in above if (kind := tank_in(t)) and kind.is_only_a_kind)
        return f"{next(kinds, '')} {text}".strip()

    @property
    def tank(self) -> TankName | None:
        return tank_in(self.tank_title)

    @property
    def has_figures(self) -> bool:
        return bool(self.band.figures(self.index))

    @property
    def is_hidden(self) -> bool:
        return self.index in self.band.sheet.hidden_columns

    @property
    def cells(self) -> tuple[Area, ...]:
        """The heading's own, or the column's first if it has no heading."""
        return areas(self.band.sheet, self.band.header or self.band.rows[:1], [self.index])

    @property
    def column_cells(self) -> tuple[Area, ...]:
        return areas(self.band.sheet, [*self.band.header, *self.band.rows], [self.index])


def headings_of(band: Band) -> list[Heading]:
    """For the columns that hold anything."""
    sheet = band.sheet
    headings = [Heading(band, column) for column in band.columns]
    for row in band.header:
        if row > band.header.start and is_numbering(sheet.rows[row]) and _is_numbered(band, row):
            continue
        spans = [(a, b) for a, b in sheet.merged if a[0] == row and b[1] > a[1]]
        merged = {c: a[1] for a, b in spans for c in range(a[1], b[1] + 1)}
        caption = corner = ""
        for heading in headings:
            column = heading.index
            text = " ".join(text_of(cell_at(sheet, row, merged.get(column, column))).split())
            if column in band.gauges:
                text, corner = _split_corner(text) if axes_in(text) else (text, "")
                caption = ""
            else:
                heading.spread += filter(None, (corner, "" if text else caption))
                caption = "" if column in merged else text or caption
            is_title = merged.get(column) in band.gauges and "table" in meaning(text)
            if text and not (is_title and column not in band.gauges):
                heading.own.append(text)
    return [one for one in headings if any(cell != "" for cell in band.cells(one.index))]


def _is_numbered(band: Band, row: int) -> bool:
    return all(cell_at(band.sheet, row, column) != "" for column in band.gauges)


def _is_mark(text: str) -> bool:
    name = tank_in(text)
    has_side = name and name.afloat().side
    is_only_a_tank = name and (name.kind or not has_side or re.search(r"(?i)no|tank|tk", text))
    return bool(mark_in(text)) and not is_only_a_tank


def _split_corner(text: str) -> tuple[str, str]:
    """The part that heads the gauges, and the part that heads the other columns.

    >>> _split_corner("Ullage (cm) / Trim (m)"), _split_corner("Trim, m")
    (('Ullage (cm)', 'Trim (m)'), ('', 'Trim, m'))
    """
    if not meaning(text) & GAUGES:
        return "", text
    words = [word for word in re.split(r"[\s\\/|]+", text) if word]
    gauge = next((i for i, word in enumerate(words) if meaning(word) & GAUGES), 0)
    axis = next((i for i, word in enumerate(words) if axes_in(word)), 0)
    cut = max(gauge, axis)
    first, second = " ".join(words[:cut]), " ".join(words[cut:])
    return (first, second) if gauge < axis else (second, first)
