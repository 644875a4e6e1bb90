"""The answers on offer for each thing that is stated of a file's tables. No Django."""

from calibration.pieces import Part, Statement
from lingo import gettext as _
from sheets.capacity import Piece
from sheets.capacity.axes import side_words
from sheets.capacity.words import AXIS_OF, SIDES

_UNIT_WORDS = {"m3": "m³", "l": "L", "gal": "US gal"}


def unit_words(unit: str) -> str:
    return _UNIT_WORDS.get(unit, unit)


def choices_for(name: str, piece: Piece, stated: Statement) -> tuple[tuple[str, str], ...]:
    if name == "part":
        parts = {
            Part.VOLUMES: _("Volumes on an even keel"),
            Part.TRIM_VOLUMES: _("A volume for each trim"),
            Part.TRIM_LEVEL: _("Level corrections by trim"),
            Part.TRIM_VOLUME: _("Volume corrections by trim"),
            Part.LIST_VOLUMES: _("A volume for each list"),
            Part.LIST_LEVEL: _("Level corrections by list"),
            Part.LIST_VOLUME: _("Volume corrections by list"),
            Part.WEDGE: _("Wedge volumes by trim"),
        }
        fitting = [(str(p), w) for p, w in parts.items() if (p == Part.VOLUMES) != bool(piece.axis)]
        return (*fitting, (str(Part.SKIP), _("Leave it out")))
    if name == "gauge":
        gauges = (("innage", _("Innage")), ("ullage", _("Ullage")))
        return gauges[:1] if stated.part == Part.WEDGE else gauges
    if name == "positive":
        sides = SIDES[stated.along(piece)] if stated.part or piece.along else AXIS_OF
        return tuple((side, side_words(side)) for side in sides)
    if name == "applied":
        return ("added", _("To be added")), ("subtracted", _("To be subtracted"))
    units = {
        "height_unit": Statement(Part.TRIM_LEVEL).value_units,
        "value_unit": stated.value_units,
        "trim_unit": ["m", "ft"],
    }
    return tuple((unit, unit_words(unit)) for unit in units[name])
