"""The lines of text that stand over a block, and what they say of it."""

import re
from dataclasses import dataclass

from sheets.capacity.blocks import Block
from sheets.capacity.lines import Line, line_at
from sheets.capacity.marks import Mark, mark_in
from sheets.capacity.tanks import tank_in
from sheets.capacity.words import (
    SIDES,
    axes_in,
    meaning,
    only,
    positive_sides,
    sides_in,
    unknown_words,
)

_MOST_TITLES = 30


@dataclass(frozen=True)
class Titles:
    """Nearest first."""

    lines: tuple[Line, ...]
    sheet_name: str
    # Where the block starts, to find the block above it.
    left: int
    row: int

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
        return ""

    def side(self, along: str) -> str:
        """As in "Trim by the head", over columns that are all for that side."""
        for text in self.texts:
            is_bare = not meaning(text) & {"added", "subtracted", "positive", "negative"}
            if along in axes_in(text) and is_bare and not positive_sides(text):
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
    return Titles((*own, *shared), sheet.name, block.columns.start, first_row)


def is_condition(text: str) -> bool:
    return _condition(text) is not None


def _condition(text: str) -> Mark | None:
    clauses = [c for c in re.split(r"[;|]|, | - (?!\d)", text) if not tank_in(c)]
    marks = [
        mark
        for clause in clauses
        if (mark := mark_in(clause)) and mark.along and not mark.has_weak_minus
        if not meaning(clause) & {"correction", "added", "subtracted", "warning", "unless"}
        if all(len(word) == 1 for word in unknown_words(clause))
        if axes_in(clause) or not mark.figure
    ]
    tilted = [mark for mark in marks if mark.figure]
    return None if len(tilted) > 1 else next(iter(tilted or marks), None)


def _may_be_a_name(text: str) -> bool:
    is_furniture = meaning(text) & {"page", "ship", "warning", "trim", "list", "correction"}
    return bool(unknown_words(text)) and not is_furniture and len(text) <= 60
