"""The lines of text that stand over a block, and what they say of it."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from sheets.capacity.blocks import Block
from sheets.capacity.lines import Line, line_at
from sheets.capacity.marks import Mark, mark_in
from sheets.capacity.tanks import tank_in
from sheets.capacity.words import (
    AXIS_OF,
    SIDES,
    axes_in,
    has_figure,
    meaning,
    only,
    positive_sides,
    sides_in,
    unknown_words,
    without_temperature,
)
from sheets.gauges import LENGTHS, units_named

_MOST_TITLES = 30
# From this figure up, a T is not a trim.
_DRAUGHT = 7


@dataclass(frozen=True)
class Titles:
    """Nearest first."""

    lines: tuple[Line, ...]
    sheet_name: str
    # Where the block starts, to find the block above it.
    left: int
    row: int
    # The first row of its header.
    top: int

    @property
    def texts(self) -> list[str]:
        return [*(line.text for line in self.lines), self.sheet_name]

    @property
    def along(self) -> str:
        """A sign convention may be the last table's footnote, so it does not say what this is."""
        for text in self.texts:
            is_note = positive_sides(text) or meaning(text) & {"added", "subtracted", "warning"}
            if axes_in(text) and (not is_note or "table" in meaning(text)):
                return "" if _condition(text) else only(axes_in(text))
        # With a unit, and right over the header, it is the headings' own caption.
        nearest = self.lines[0] if self.lines else Line("")
        has_unit = units_named(nearest.text, LENGTHS) or "degree" in meaning(nearest.text)
        is_caption = has_unit and nearest.cells and nearest.cells[0].top == self.top - 1
        return only(axes_in(nearest.text)) if is_caption else ""

    def side(self, along: str, has_signs: bool) -> str:
        """As in "Trim by the head", over columns that are all for that side. Over figures with
        signs, anything more in the line may turn it round, as in "Trim below zero: by stern"."""
        for text in self.texts:
            is_bare = not meaning(text) & {"added", "subtracted", "positive", "negative"}
            if along in axes_in(text) and is_bare and not positive_sides(text):
                has_more = "warning" in meaning(text) or (unknown_words(text) and not tank_in(text))
                if has_signs and (has_more or re.search(r"[-−–]\W*$|\b0\b", text)):
                    return ""
                is_tanks_side = along == "list" and tank_in(text)
                return "" if is_tanks_side else only({*sides_in(text)} & {*SIDES[along]})
        return ""

    @property
    def condition(self) -> Mark | None:
        """The one trim or list that the whole block is for, as in "Trim = 1.0 m by the stern"."""
        return next(filter(None, map(_condition, self.texts)), None)

    @property
    def unknown(self) -> Line | None:
        """A line of words that are not known, which might be a tank's name."""
        return next((line for line in self.lines if _may_be_a_name(line.text)), None)


def titles_of(block: Block, blocks: list[Block], rows: list[int], first_row: int) -> Titles:
    """Its own lines, and then those that stand over the whole band."""
    sheet, own, shared = block.band.sheet, [], []
    for row in reversed(rows[-_MOST_TITLES:]):
        lines = [line for one in blocks if (line := line_at(sheet, row, one.columns))]
        if line := line_at(sheet, row, block.columns):
            own.append(line)
        elif len(lines) == 1:
            shared += lines
    if first_row in block.band.rows and list(block.band.titles) == rows:
        for gauge in block.gauges:
            own[:0] = [
                Line(text, gauge.whole.cells)
                for text in gauge.whole.own
                if tank_in(text) or "table" in meaning(text)
            ]
        # On a turned sheet, the lines over the table stand to the left of its gauges.
        above = range(min(block.band.gauges, default=0)) if sheet.is_turned else range(0)
        for column in reversed(above):
            line = line_at(sheet, block.band.header.start, [column])
            if line and not any(cell != "" for cell in block.band.cells(column)):
                own.append(line)
    return Titles(
        (*own, *shared), sheet.name, block.columns.start, first_row, block.band.header.start
    )


def is_condition(text: str) -> bool:
    return _condition(text) is not None


def tilt_in(text: str) -> str:
    """Trim or list, if the whole line gives one other than none. T may be a trim or a draught.

    >>> [tilt_in(text) for text in ("Heel 2 deg", "T = 1.0 m", "T = 12.5 m", "Trim 0 m")]
    ['list', 'trim', '', '']
    """
    mark = _condition(text)
    if not mark and (short := mark_in(text)) and short.prefix == "t":
        mark = short if short.unit in ("m", "ft") and abs(short.figure) < _DRAUGHT else None
    return mark.along if mark and mark.figure else ""


def has_unread_tilt(text: str) -> bool:
    """It gives a trim or list other than none, in a way that is not understood.

    >>> [has_unread_tilt(t) for t in ("Trim 1 m, heel 2 deg", "Trim 1 m, heel 0", "Trim table")]
    [True, False, False]
    """
    return not is_condition(text) and any(map(_is_tilted, _clauses(text)))


def is_level(text: str) -> bool:
    """As "Table 3: trim 0 m" is: each trim or list in it is zero, whatever its other figures."""
    clauses = [clause for clause in _clauses(text) if axes_in(clause)]
    is_plain = not unknown_words(text) and not meaning(text) & {"correction", "page", *AXIS_OF}
    return bool(clauses) and is_plain and not any(map(_is_tilted, clauses))


def _clauses(text: str) -> list[str]:
    """Those that name no tank. In "1P trim 1 m heel 0", each axis starts a clause of its own."""
    clauses = []
    for part in re.split(r"[;|]|, | - (?!\d)", text):
        clauses.append("")
        for word in part.split():
            last = clauses[-1]
            if axes_in(word) and has_figure(last) and (axes_in(last) or tank_in(last)):
                clauses.append("")
            clauses[-1] = f"{clauses[-1]} {word}".strip()
    return [clause for clause in clauses if not tank_in(clause)]


def _is_tilted(clause: str) -> bool:
    is_about_more = meaning(clause) & {"correction", "page", "positive", "negative"}
    words = without_temperature(clause).split()
    at = next((index for index, word in enumerate(words) if axes_in(word)), None)
    if at is None or is_about_more:
        return False
    # Its own figure is the first after it, or else the last before it.
    figure = next(filter(has_figure, (*words[at:], *reversed(words[:at]))), "")
    return bool(re.search(r"[1-9]", figure))


@lru_cache(maxsize=2**10)
def _condition(text: str) -> Mark | None:
    # Only as a whole line: "Frame 62, 1.2 m aft" is where the gauge point is.
    if meaning(text) - {"filler"} in ({"stern"}, {"head"}) and not unknown_words(text):
        mark = None if tank_in(text) else mark_in(text)
        return replace(mark, along="trim") if mark and mark.unit else None
    marks = {clause: _mark_of(clause) for clause in _clauses(text)}
    if any(mark is None and _is_tilted(clause) for clause, mark in marks.items()):
        return None
    found = [mark for mark in marks.values() if mark]
    tilted = [mark for mark in found if mark.figure]
    return None if len(tilted) > 1 else next(iter(tilted or found), None)


def _mark_of(clause: str) -> Mark | None:
    mark, found = mark_in(clause), meaning(clause)
    if not mark or mark.has_weak_minus or any(len(word) > 1 for word in unknown_words(clause)):
        return None
    if found & {"correction", "added", "subtracted", "warning", "unless"}:
        return None
    return mark if mark.along and (axes_in(clause) or not mark.figure) else None


def _may_be_a_name(text: str) -> bool:
    is_furniture = meaning(text) & {"page", "ship", "warning", "trim", "list", "correction"}
    return bool(unknown_words(text)) and not is_furniture and len(text) <= 60
