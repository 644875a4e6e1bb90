"""Which columns are for trim and which for list, and the axis that each set of them makes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise

from lingo import gettext as _
from sheets.capacity.blocks import Block
from sheets.capacity.evidence import like_volumes
from sheets.capacity.headings import GRID_ROLES, Heading, Role
from sheets.capacity.marks import Mark, letters_in
from sheets.capacity.signs import Label, Signs, read_signs
from sheets.capacity.words import (
    AXIS_OF,
    SIDES,
    axes_in,
    meaning,
    only,
    positive_sides,
    sides_in,
)
from sheets.gauges import LENGTHS, convert_length, units_named
from sheets.problems import Question, Report

# No ship is trimmed by this many metres or feet, so larger figures are in a smaller unit.
_LARGEST_TRIM = 25


@dataclass(frozen=True)
class Axis:
    along: str
    signs: Signs
    trim_unit: str
    # A unit of length that the captions name for the figures themselves.
    level_unit: str


def side_words(side: str) -> str:
    return {
        "stern": _("Trim by the stern"),
        "head": _("Trim by the head"),
        "starboard": _("List to starboard"),
        "port": _("List to port"),
    }[side]


def assign_axes(block: Block) -> None:
    """One column headed by a figure is no grid, unless it is all there is and names its trim."""
    columns = [
        one
        for one in block.having(None, *GRID_ROLES)
        if one.mark and (one.role or one.has_figures or not one.is_hidden)
    ]
    if len(columns) == 1 and not columns[0].role:
        [one] = columns
        others = [other for other in block.having(None) if other is not one and other.has_figures]
        if others or not (one.mark and one.mark.figure and _names_a_tilt(one)):
            return
    if even_keel := _volumes_among_corrections(columns):
        even_keel.role = Role.VOLUME
        columns.remove(even_keel)
    alongs = _filled(columns, [_own_axis(one, columns) for one in columns])
    for heading, along in zip(columns, alongs, strict=True):
        heading.role = heading.role or Role(along or Role.TRIM_OR_LIST)


def split_by_size(columns: list[Heading]) -> list[list[Heading]]:
    """Volumes by trim and corrections by list may share a header that does not say so."""
    cut = _size_break(columns)
    figures = [one.mark.figure for one in columns if one.mark]
    is_one_axis = figures in (sorted(set(figures)), sorted(set(figures), reverse=True))
    return [columns[:cut], columns[cut:]] if cut and not is_one_axis else [columns]


def axis_of_columns(columns: list[Heading], along: str, title_side: str, report: Report) -> Axis:
    marks = [one.mark or Mark(Decimal(0)) for one in columns]
    captions = list(dict.fromkeys(t for one in columns for t in (*one.spread, *one.captions)))
    along = along or only({a for text in captions for a in axes_in(text)})
    sides = [_caption_side(one, along) for one in columns]
    convention = frozenset(
        side
        for text in captions
        for side in positive_sides(text)
        if AXIS_OF[side] == (along or AXIS_OF[side])
    )
    # "By the stern positive" explains the signs. It is not about the column it happens to be over.
    is_explained = bool(convention) and len(set(sides) - {""}) < 2
    is_unclear = is_explained and bool(set(sides) - {"", *convention})
    if is_explained:
        sides = [""] * len(sides)
    elif not any(sides):
        sides[0] = title_side
    for index, mark in enumerate(marks[:-1]):
        if not mark.figure and not any(sides[index + 1 :]) and sides[index] not in sides[:index]:
            sides[index + 1] = sides[index]

    def ask_first_side() -> str:
        message = _("The headings %(headings)s have no signs. Which side are the first ones for?")
        question = Question(
            f"{columns[0].key}.side",
            message % {"headings": ", ".join(one.mark_text for one in columns[:12])},
            tuple((s, side_words(s)) for s, axis in AXIS_OF.items() if along in ("", axis)),
            tuple(area for one in columns for area in one.cells),
        )
        return report.ask(question)

    marks, trim_unit, level_unit = _in_one_unit(marks, captions, along)
    signs = read_signs(_labels(marks, sides, along), convention, ask_first_side)
    if is_unclear and min(signs.figures) >= 0 and not signs.is_signed and _is_bare(captions):
        signs = Signs(signs.figures, has_conflict=True)
    return Axis(along, signs, trim_unit, level_unit)


def axis_of_marks(marks: Sequence[Mark], along: str, captions: list[str]) -> Axis:
    """For trims written down a column, or over a table each, where order means nothing."""
    convention = frozenset(
        side for text in captions for side in positive_sides(text) if AXIS_OF[side] == along
    )
    caption = "" if convention else only({s for text in captions for s in sides_in(text)})
    marks, trim_unit, _level_unit = _in_one_unit(marks, captions, along)
    labels = _labels(marks, [caption if caption in SIDES[along] else ""] * len(marks), along)
    order = sorted(range(len(labels)), key=lambda index: labels[index].figure)
    signs = read_signs([labels[index] for index in order], convention, str)
    figures = tuple(signs.figures[order.index(index)] for index in range(len(labels)))
    return Axis(along, replace(signs, figures=figures), trim_unit, "")


def _names_a_tilt(heading: Heading) -> bool:
    """In its own words, or in the cell to the left of its figure."""
    is_trimmed = {"stern", "head"} & {*sides_in(heading.text)}
    return bool(is_trimmed or any(map(axes_in, (heading.text, *heading.spread))))


def _volumes_among_corrections(columns: list[Heading]) -> Heading | None:
    """The even-keel column may hold the volumes that all the others correct."""
    zero = next((one for one in columns if one.mark and not one.mark.figure), None)
    if zero is None or zero.role or len(columns) < 3 or not zero.has_figures:
        return None
    volumes = zero.band.figures(zero.index)
    others = [abs(f) for one in columns if one is not zero for f in one.band.figures(one.index)]
    return zero if like_volumes(volumes) and max(others, default=0) * 3 < max(volumes) else None


def _is_bare(captions: list[str]) -> bool:
    """As "By stern (-)" is, which may mean that the columns under it are the negative ones."""
    return not any(meaning(text) & {"positive", "negative"} for text in captions)


def _own_axis(heading: Heading, columns: list[Heading]) -> str:
    if heading.role in (Role.TRIM, Role.LIST):
        return str(heading.role)
    mark = heading.mark or Mark(Decimal(0))
    # "Even keel" may head the upright column of a list table too.
    if mark.along and (mark.figure or axes_in(heading.mark_text)):
        return mark.along
    if along := only({a for text in heading.captions for a in _axes_meant(text)}):
        return along
    marks = [one.mark for one in columns if one.mark]
    others = {only(one.sides) for one in marks if one.prefix != "h"}
    if mark.prefix == "h" and not any("stern" in one.sides for one in marks):
        return "list"
    if {"stern", "starboard"} <= mark.sides and "port" in others:
        return "" if any("trim" in axes_in(text) for text in heading.spread) else "list"
    return only({AXIS_OF[side] for side in mark.sides})


def _axes_meant(caption: str) -> set[str]:
    is_angle = "°" in caption or "degree" in meaning(caption)
    sides = {AXIS_OF[side] for side in sides_in(caption)}
    return axes_in(caption) or sides or ({"list"} if is_angle else set())


def _filled(columns: list[Heading], alongs: list[str]) -> list[str]:
    """A column that names no axis takes its neighbours'. Between a trim column and a list column,
    the change comes where the figures change in size, or their headings start again."""
    known = [index for index, along in enumerate(alongs) if along]
    if not known:
        corner = only({a for one in columns for text in one.spread for a in _axes_meant(text)})
        return [corner or only({one.mark.along for one in columns if one.mark})] * len(columns)
    if len({*alongs} - {""}) == 1 and len(halves := split_by_size(columns)) > 1:
        cut = len(halves[0])
        return _filled(halves[0], alongs[:cut]) + _filled(halves[1], alongs[cut:])
    filled = [alongs[known[0]]] * len(columns)
    for a, b in pairwise(known):
        if alongs[a] != alongs[b]:
            is_flush = known[0] == 0 and not (columns[b].mark or Mark(Decimal(0))).sides
            cut = _size_break(columns, a, b) or (0 if is_flush else _restart(columns, a, b)) or b
            filled[cut:] = [alongs[b]] * (len(columns) - cut)
    return filled


def _size_break(columns: list[Heading], after: int = 0, last: int | None = None) -> int:
    """Where columns of volumes end and far smaller figures begin, or the reverse; else 0."""
    figures = [one.band.figures(one.index) or [Decimal(0)] for one in columns]
    sizes = [max(map(abs, column)) for column in figures]
    for cut in range(max(after + 1, 2), min((last or len(columns)) + 1, len(columns) - 1)):
        for large, small in ((slice(cut), slice(cut, None)), (slice(cut, None), slice(cut))):
            if min(sizes[large]) > 4 * max(sizes[small]) and all(map(like_volumes, figures[large])):
                return cut
    return 0


def _restart(columns: list[Heading], after: int, last: int) -> int:
    figures = [one.mark.figure if one.mark else Decimal(0) for one in columns]
    rises = figures[1] > figures[0]
    turns = (i for i in range(after + 1, last + 1) if (figures[i] > figures[i - 1]) != rises)
    return next(turns, 0)


def _caption_side(heading: Heading, along: str) -> str:
    sides: set[str] = set()
    for text in heading.captions:
        if text != heading.tank_text:
            sides |= letters_in(text) if len(text.strip("().")) == 1 else {*sides_in(text)}
    return _side_along(frozenset(sides & {*AXIS_OF}), along)


def _side_along(sides: frozenset[str], along: str) -> str:
    fitting = {side for side in sides if along in ("", AXIS_OF[side])}
    # Whether S is stern or starboard, it is stored as positive.
    return "stern" if fitting == {"stern", "starboard"} else only(fitting)


def _labels(marks: Sequence[Mark], caption_sides: list[str], along: str) -> list[Label]:
    is_punctuation = all(mark.has_weak_minus for mark in marks if mark.figure)
    return [
        Label(abs(m.figure) if is_punctuation else m.figure, _side_along(m.sides, along), side)
        for m, side in zip(marks, caption_sides, strict=True)
    ]


def _in_one_unit(
    marks: Sequence[Mark], captions: list[str], along: str
) -> tuple[list[Mark], str, str]:
    """The marks in metres or feet, that unit, and the unit of length left for the figures."""
    small = only({u for t in captions for u in units_named(t, LENGTHS) if u not in ("m", "ft")})
    large = {
        unit
        for text in captions
        if "trim" in axes_in(text) or sides_in(text)
        for unit in units_named(text, LENGTHS)
        if unit in ("m", "ft") and (small or "correction" not in meaning(text))
    }
    is_small = max(abs(mark.figure) for mark in marks) >= _LARGEST_TRIM
    shared = only({mark.unit for mark in marks}) or (small if is_small else "") or only(large)
    units = {mark.unit or shared for mark in marks if mark.figure} or {shared}
    if along == "list":
        return list(marks), "", small
    unit = "ft" if units <= {"ft", "in"} else "m" if units <= {"m", "cm", "mm"} else ""
    converted = [replace(m, figure=convert_length(m.figure, m.unit or shared, unit)) for m in marks]
    return converted, unit, "" if is_small and shared == small else small
