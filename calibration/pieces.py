"""From what a file holds and what its user states, to tables. No Django: the command line uses
it."""

from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum

from lingo import gettext as _
from metrology.rounding import rounded
from metrology.tanks.tables import Gauge, Grid, Holds, Table
from metrology.tanks.units import LITRES, MILLIMETRES, convert
from sheets.capacity import Piece
from sheets.capacity.pieces import Contents
from sheets.capacity.words import SIDES


class Part(StrEnum):
    VOLUMES = "volumes"
    TRIM_VOLUMES = "trim-volumes"
    TRIM_LEVEL = "trim-level"
    TRIM_VOLUME = "trim-volume"
    LIST_VOLUMES = "list-volumes"
    LIST_LEVEL = "list-level"
    LIST_VOLUME = "list-volume"
    WEDGE = "wedge"
    SKIP = "skip"


LEVELS = (Part.TRIM_LEVEL, Part.LIST_LEVEL)
LISTS = (Part.LIST_VOLUMES, Part.LIST_LEVEL, Part.LIST_VOLUME)
CORRECTIONS = (*LEVELS, Part.TRIM_VOLUME, Part.LIST_VOLUME)
_EVIDENT_PARTS = {
    ("trim", Contents.VOLUMES): Part.TRIM_VOLUMES,
    ("trim", Contents.LEVEL_CORRECTIONS): Part.TRIM_LEVEL,
    ("trim", Contents.VOLUME_CORRECTIONS): Part.TRIM_VOLUME,
    ("list", Contents.VOLUMES): Part.LIST_VOLUMES,
    ("list", Contents.LEVEL_CORRECTIONS): Part.LIST_LEVEL,
    ("list", Contents.VOLUME_CORRECTIONS): Part.LIST_VOLUME,
    ("trim", Contents.WEDGE): Part.WEDGE,
    ("", Contents.WEDGE): Part.WEDGE,
}


@dataclass(frozen=True)
class Statement:
    """What a piece is. Signs differ between ships, so they are never guessed."""

    part: str = ""
    gauge: str = ""
    height_unit: str = ""
    value_unit: str = ""
    trim_unit: str = ""
    # Which side the positive headings mean: stern, head, starboard or port.
    positive: str = ""
    # Whether a correction is added or subtracted.
    applied: str = ""

    def with_defaults(self, piece: Piece) -> "Statement":
        """Filled in with what the file itself says. Its words about signs outweigh the user's."""
        stated = replace(self, part=self.part or _evident_part(piece))
        gauge, second = self.gauge or piece.gauge, piece.second_gauge
        height_unit, in_feet = piece.height_unit, piece.in_feet
        if second and gauge == second.gauge:
            height_unit, in_feet = second.unit, second.in_feet
        has_unit = piece.value_unit in stated.value_units
        return replace(
            stated,
            gauge=gauge,
            height_unit="in" if in_feet else self.height_unit or height_unit,
            value_unit=self.value_unit or (piece.value_unit if has_unit else ""),
            trim_unit=self.trim_unit or piece.trim_unit,
            positive=stated._positive_side(piece) or self.positive,
            applied=stated._application(piece, gauge) or self.applied,
        )

    def unanswered(self, piece: Piece) -> list[str]:
        """The names of the answers that are missing, or do not fit the others."""
        part = self.part
        if part == Part.SKIP:
            return []
        fitting = {
            "part": bool(part) and (part == Part.VOLUMES) != bool(piece.axis),
            "gauge": self.gauge == Gauge.INNAGE if part == Part.WEDGE else bool(self.gauge),
            "height_unit": self.height_unit in MILLIMETRES,
            "value_unit": self.value_unit in self.value_units,
            "trim_unit": not piece.axis or self.along(piece) == "list" or bool(self.trim_unit),
            "positive": not piece.axis or self.positive in SIDES[self.along(piece)],
            "applied": part not in CORRECTIONS or bool(self.applied),
        }
        return [name for name, fits in fitting.items() if not fits]

    def along(self, piece: Piece) -> str:
        """Whether a grid's columns are by "trim" or by "list"."""
        if self.part in ("", Part.VOLUMES):
            return piece.along or "trim"
        return "list" if self.part in LISTS else "trim"

    @property
    def value_units(self) -> list[str]:
        if not self.part:
            return [*LITRES, *MILLIMETRES]
        return list(MILLIMETRES if self.part in LEVELS else LITRES)

    @property
    def gives_volumes(self) -> bool:
        return self.part in (Part.VOLUMES, Part.TRIM_VOLUMES, Part.LIST_VOLUMES)

    def _positive_side(self, piece: Piece) -> str:
        sides = SIDES[self.along(piece)]
        if piece.is_signed:
            return sides[0]
        said = () if piece.has_sign_conflict else piece.positive_sides
        return next((side for side in said if side in sides), "")

    def _application(self, piece: Piece, gauge: str) -> str:
        """What is added to a sounding is taken off the ullage, so the gauge meant must be known."""
        is_meant = piece.applied_to == gauge or not (piece.applied_to or piece.second_gauge)
        return piece.applied if self.part not in LEVELS or is_meant else ""


def _evident_part(piece: Piece) -> str:
    if not piece.axis:
        return Part.VOLUMES
    # With no column for an even keel, volumes by trim may as well be a wedge table.
    if piece.contents == Contents.VOLUMES and 0 not in piece.axis:
        return ""
    return _EVIDENT_PARTS.get((piece.along, piece.contents), "")


def base_table(piece: Piece, stated: Statement) -> Table:
    """The even-keel volumes: the piece itself, or its column for no trim."""
    piece = piece.by_gauge(stated.gauge)
    if piece.axis and 0 not in piece.axis:
        raise ValueError(_("There is no column for an even keel."))
    column = piece.axis.index(Decimal(0)) if piece.axis else 0
    rows = [
        (height, volume) for height, cells in piece.rows if (volume := cells[column]) is not None
    ]
    if (
        len(rows) < 2
        or any(volume < 0 for _height, volume in rows)
        or not any(volume for _height, volume in rows)
    ):
        raise ValueError(_("These are not volumes: they are negative, missing or all zero."))
    heights, volumes = zip(*rows, strict=True)
    if (volumes[-1] > volumes[0]) != (stated.gauge == Gauge.INNAGE):
        raise ValueError(_("Volumes must rise with innage and fall with ullage. Which is this?"))
    table = Table(Gauge(stated.gauge), stated.height_unit, stated.value_unit, heights, volumes)
    return replace(table, in_feet=piece.in_feet)


def with_grid(table: Table, piece: Piece, stated: Statement) -> Table:
    """Stored by the stern and to starboard positive, with corrections to be added."""
    piece = piece.by_gauge(stated.gauge)
    if stated.part == Part.LIST_VOLUMES:
        piece = _less_upright(piece)
        stated = replace(stated, part=Part.LIST_VOLUME, applied="added")
    part = stated.part
    if part != Part.WEDGE and stated.gauge != table.gauge:
        raise ValueError(_("One is by innage and the other by ullage."))
    holds = (
        Holds.LEVEL_CORRECTION
        if part in LEVELS
        else Holds.VOLUME_CORRECTION
        if part in CORRECTIONS
        else Holds.VOLUME
    )
    side = 1 if stated.positive in ("stern", "starboard") else -1
    sign = -1 if part in CORRECTIONS and stated.applied == "subtracted" else 1
    columns = {
        across * side + 0: [
            None if (c := cells[i]) is None else c * sign + 0 for _height, cells in piece.rows
        ]
        for i, across in enumerate(piece.axis)
    }
    if part in CORRECTIONS:
        # Upright and on an even keel there is nothing to correct, so tables leave that column out.
        columns.setdefault(Decimal(0), [Decimal(0)] * len(piece.rows))
    heights = [
        rounded(convert(h, stated.height_unit, table.height_unit), 6).normalize() + 0
        for h, _cells in piece.rows
    ]
    if len(set(heights)) < len(heights):
        raise ValueError(_("A height appears twice."))
    if part == Part.TRIM_VOLUMES and tuple(heights) == table.heights:
        even_keel = [convert(v, table.volume_unit, stated.value_unit) for v in table.volumes]
        columns.setdefault(Decimal(0), [*even_keel])
    axis = tuple(sorted(columns))
    rows = tuple(zip(*(columns[across] for across in axis), strict=True))
    grid = Grid(
        holds,
        stated.value_unit,
        tuple(heights),
        axis,
        "°" if part in LISTS else stated.trim_unit,
        rows,
    )
    if part in LISTS:
        return replace(table, heel=grid)
    return replace(table, wedge=grid) if part == Part.WEDGE else replace(table, trim=grid)


def _less_upright(piece: Piece) -> Piece:
    """A volume for each list is stored as its difference from the upright volume."""
    if 0 not in piece.axis:
        raise ValueError(_("Volumes by list need a column for the ship upright."))
    column = piece.axis.index(Decimal(0))
    rows = [
        (height, tuple(None if cell is None else cell - upright for cell in cells))
        for height, cells in piece.rows
        if (upright := cells[column]) is not None
    ]
    return replace(piece, rows=rows)
