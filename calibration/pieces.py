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


class Part(StrEnum):
    VOLUMES = "volumes"
    TRIM_VOLUMES = "trim-volumes"
    TRIM_LEVEL = "trim-level"
    TRIM_VOLUME = "trim-volume"
    LIST_LEVEL = "list-level"
    LIST_VOLUME = "list-volume"
    WEDGE = "wedge"
    SKIP = "skip"


_LEVELS = (Part.TRIM_LEVEL, Part.LIST_LEVEL)
_LISTS = (Part.LIST_LEVEL, Part.LIST_VOLUME)
_CORRECTIONS = (*_LEVELS, Part.TRIM_VOLUME, Part.LIST_VOLUME)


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
        """Filled in with what the file itself says."""
        part = self.part or ("" if piece.axis else Part.VOLUMES)
        side = "starboard" if part in _LISTS else "stern"
        return replace(
            self,
            part=part,
            gauge=self.gauge or piece.gauge,
            height_unit="in" if piece.in_feet else self.height_unit or piece.height_unit,
            value_unit=self.value_unit or ("" if part in _LEVELS else piece.value_unit),
            positive=side if piece.is_signed else self.positive,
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
            "value_unit": self.value_unit in (MILLIMETRES if part in _LEVELS else LITRES),
            "trim_unit": not piece.axis or part in _LISTS or bool(self.trim_unit),
            "positive": not piece.axis
            or self.positive in (("starboard", "port") if part in _LISTS else ("stern", "head")),
            "applied": part not in _CORRECTIONS or bool(self.applied),
        }
        return [name for name, fits in fitting.items() if not fits]

    @property
    def gives_volumes(self) -> bool:
        return self.part in (Part.VOLUMES, Part.TRIM_VOLUMES)


def base_table(piece: Piece, stated: Statement) -> Table:
    """The even-keel volumes: the piece itself, or its column for no trim."""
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
    part = stated.part
    if part != Part.WEDGE and stated.gauge != table.gauge:
        raise ValueError(_("One is by innage and the other by ullage."))
    holds = (
        Holds.LEVEL_CORRECTION
        if part in _LEVELS
        else Holds.VOLUME_CORRECTION
        if part in _CORRECTIONS
        else Holds.VOLUME
    )
    side = 1 if stated.positive in ("stern", "starboard") else -1
    sign = -1 if part in _CORRECTIONS and stated.applied == "subtracted" else 1
    columns = {
        across * side + 0: [
            None if (c := cells[i]) is None else c * sign + 0 for _height, cells in piece.rows
        ]
        for i, across in enumerate(piece.axis)
    }
    if part in _CORRECTIONS:
        # Upright and on an even keel there is nothing to correct, so tables leave that column out.
        columns.setdefault(Decimal(0), [Decimal(0)] * len(piece.rows))
    heights = [
        rounded(convert(h, stated.height_unit, table.height_unit), 6).normalize() + 0
        for h, _cells in piece.rows
    ]
    if len(set(heights)) < len(heights):
        raise ValueError(_("A height appears twice."))
    axis = tuple(sorted(columns))
    rows = tuple(zip(*(columns[across] for across in axis), strict=True))
    grid = Grid(
        holds,
        stated.value_unit,
        tuple(heights),
        axis,
        "°" if part in _LISTS else stated.trim_unit,
        rows,
    )
    if part in _LISTS:
        return replace(table, heel=grid)
    return replace(table, wedge=grid) if part == Part.WEDGE else replace(table, trim=grid)
