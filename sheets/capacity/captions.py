"""What a caption, title or footnote says of the figures, passed on to the pieces it is about."""

import re
from decimal import Decimal

from sheets.capacity.bands import numbers_in
from sheets.capacity.pieces import Contents, Piece
from sheets.capacity.tanks import tank_in
from sheets.capacity.words import (
    AXIS_OF,
    GAUGES,
    OPPOSITE,
    application_in,
    axes_in,
    gauge_in,
    has_figure,
    meaning,
    only,
    positive_sides,
    unknown_words,
)
from sheets.gauges import LENGTHS, VOLUMES, convert_length, unit_of, units_named
from sheets.numbers import MARKS
from sheets.vocabulary import ideas

_CORRECTIONS = (Contents.CORRECTIONS, Contents.LEVEL_CORRECTIONS, Contents.VOLUME_CORRECTIONS)
_CLAUSE = re.compile(r"[;,.]\s(?!\()|;| and | / ")


def apply_signs(text: str, pieces: list[Piece]) -> bool:
    sides = positive_sides(text)
    for piece in pieces if sides else ():
        if piece.axis and not piece.is_signed:
            said = {s for s in sides if piece.along in ("", AXIS_OF[s])} | {*piece.positive_sides}
            piece.has_sign_conflict |= any(OPPOSITE[side] in said for side in said)
            piece.positive_sides = tuple(sorted(said))
    return bool(sides)


def apply_application(text: str, pieces: list[Piece]) -> bool:
    """A line that names neither trim nor list is followed only if it can mean but one table."""
    applied, axes = application_in(text), axes_in(text)
    grids = [piece for piece in pieces if piece.axis and piece.contents in (*_CORRECTIONS, "")]
    if axes:
        grids = [piece for piece in grids if piece.along in axes]
    elif len({(p.along, p.axis) for p in grids}) > 1 and len({p.gauge_cells for p in grids}) > 1:
        return False
    if not applied and "correction" in meaning(text) and "table" not in meaning(text):
        # "Correction to sounding" says which of two gauges is meant, though not how.
        for piece in grids:
            piece.applied_to = piece.applied_to or (gauge_in(text) if piece.second_gauge else "")
    for piece in grids if applied else ():
        is_contradicted = piece.applied_to == "?" or piece.applied not in ("", applied)
        piece.applied = "" if is_contradicted else applied
        piece.applied_to = "?" if is_contradicted else gauge_in(text) or piece.applied_to
    return bool(applied and grids)


def apply_units(text: str, own: list[Piece], pieces: list[Piece]) -> bool:
    """A line with figures, such as "Capacity 500 m3", speaks only for the table under it."""
    is_used = False
    for clause in _CLAUSE.split(text):
        found = meaning(clause)
        has_figures = has_figure(clause) and not tank_in(clause)
        length = "" if has_figures else unit_of(clause, LENGTHS)
        volume = unit_of(clause, VOLUMES)
        for piece in own if has_figures else own or pieces:
            is_level = piece.contents in (Contents.UNKNOWN, Contents.CORRECTIONS) and piece.axis
            is_meant = piece.along in axes_in(clause) or not axes_in(clause)
            lacks_trim_unit = piece.axis and piece.along != "list" and not piece.trim_unit
            if length and "correction" in found:
                if is_level and is_meant and not piece.value_unit and length in ("mm", "cm", "in"):
                    piece.value_unit, piece.contents = length, Contents.LEVEL_CORRECTIONS
                    is_used = True
            elif length and found & GAUGES and "trim" not in found and not piece.height_unit:
                piece.height_unit, is_used = length, True
            elif (
                length in ("m", "ft") and "trim" in found and not found & GAUGES and lacks_trim_unit
            ):
                piece.trim_unit, is_used = length, True
            if volume and not piece.value_unit:
                piece.value_unit, is_used = volume, True
    return is_used


def contradicts_units(text: str, pieces: list[Piece]) -> bool:
    """As "All volumes in litres" does, over a column headed m3."""
    if "other" in ideas("volume", text) and any(piece.value_unit == "gal" for piece in pieces):
        return True
    for clause in _CLAUSE.split(text):
        found = meaning(clause)
        if has_figure(clause) or found & {"correction", "trim"}:
            continue
        volumes, lengths = units_named(clause, VOLUMES), units_named(clause, LENGTHS)
        if volumes and not any(piece.value_unit in volumes for piece in pieces):
            return True
        fits = any(p.height_unit in lengths or p.in_feet or p.second_gauge for p in pieces)
        if lengths and found & GAUGES and not fits:
            return True
    return False


def apply_reference_height(text: str, own: list[Piece], pieces: list[Piece]) -> bool:
    """Only a figure that fits the gauges is taken: none of them lies far above it."""
    figures = re.findall(r"\d[\d.,]*\d|\d", text)
    if "reference" not in meaning(text) or not meaning(text) <= {"reference", "filler"}:
        return False
    if len(figures) != 1 or unknown_words(text) or len(text.split()) < 3:
        return False
    unit = unit_of(re.sub(r"[\d.,]", " ", text), LENGTHS)
    readings = {value for mark in MARKS.values() for value in numbers_in([figures[0]], mark)}
    is_used = False
    for piece in own or (pieces if only({p.tank or "?" for p in pieces}) else []):
        top = piece.rows[-1][0] if piece.rows and unit and piece.height_unit else Decimal(0)
        heights = (convert_length(value, unit, piece.height_unit) for value in readings)
        fitting = [height for height in heights if top * Decimal("0.9") <= height <= top * 3]
        if top and len(fitting) == 1 and piece.reference_height is None:
            piece.reference_height, is_used = fitting[0], True
    return is_used
