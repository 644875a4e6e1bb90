"""Ditto marks take the cell above. Footnote marks leave their cell, and stay with the line."""

import re
from functools import lru_cache

from sheets.figures import footnote_mark, split_mark
from sheets.grid import Cell, is_ditto
from sheets.logs.choices import said_in
from sheets.logs.headings import QUANTITIES
from sheets.logs.layout import BRACKETS, Line, LogTable
from sheets.numbers import is_number

_MAY_HOLD_A_MARK = re.compile(r"[*#†‡§¹²³⁴⁵⁶⁷⁸⁹)\]]")
_IN_BRACKETS = re.compile(r"[(\[](.+)[)\]]")


class Shorthand:
    def __init__(self, log: LogTable) -> None:
        self.log = log
        self.voyage = log.columns_of("voyage")[:1]
        self.quantities = log.columns_of(*QUANTITIES)
        self.must_be_bare = {*self.voyage, *self.quantities, *log.columns_of("date")}
        # There, "same" is an answer.
        self.never_repeated = log.columns_of("same_vcf")

    def resolve(self, line: Line, above: Line | None) -> None:
        for column, cell in enumerate(line.cells):
            if not isinstance(cell, str) or not cell or cell.isdecimal():
                continue
            if above and repeats(cell) and column not in self.never_repeated:
                line.cells[column] = above.cells[column]
            elif _MAY_HOLD_A_MARK.search(cell):
                self._take_mark(line, column, cell)

    def restore_names(self) -> None:
        """With no footnote (a), "12 (a)" is the voyage's name. Call it once the notes are known."""
        log = self.log
        footnotes = {note.mark for note in (*log.titles, *log.notes)}
        for line in log.lines:
            if not any(mark.isalnum() and mark not in footnotes for mark in line.marks):
                continue
            written = log.sheet.rows[line.number - 1]
            for column in self.voyage:
                if split_mark(written[column])[1].isalnum():
                    line.cells[column] = written[column]
            kept = footnotes | {
                split_mark(written[c])[1] for c in self.quantities if c < len(written)
            }
            line.marks = tuple(mark for mark in line.marks if not mark.isalnum() or mark in kept)

    def _take_mark(self, line: Line, column: int, text: str) -> None:
        bare, mark = split_mark(text)
        if column in self.voyage and (inside := _IN_BRACKETS.fullmatch(text)):
            bare, mark = inside[1], BRACKETS
        elif not mark and len(text) < 4 and not is_number(text):
            mark = footnote_mark(text)
        if mark:
            line.marks += (mark,)
        if column in self.must_be_bare:
            line.cells[column] = bare


def may_be_shorthand(text: str) -> bool:
    return bool(_MAY_HOLD_A_MARK.search(text)) or repeats(text)


@lru_cache(maxsize=2**12)
def repeats(cell: Cell) -> bool:
    if not isinstance(cell, str) or len(cell) > 15 or cell[:1].isdecimal():
        return False
    return is_ditto(cell) or "ditto" in said_in(cell)
