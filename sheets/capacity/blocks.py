"""Finding the blocks of a sheet: each is a column of gauges, with values to its right."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from sheets.capacity.tanks import tank_in
from sheets.gauges import LENGTHS, parse_inches, unit_of
from sheets.grid import Cell, Sheet, text_of, words_of
from sheets.numbers import is_number

_ULLAGE = {"ullage", "ullages", "ull", "outage", "vacio"}
_INNAGE = {
    "innage",
    "innages",
    "sounding",
    "soundings",
    "depth",
    "dip",
    "sonda",
    "sondaje",
    "altura",
}
_INNAGE |= {"height", "level", "nivel"}
_EITHER = {"gauge", "gage", "ft", "feet", "pies"}
_MOST_HEADER_ROWS = 4


@dataclass
class Block:
    """`top`, `first` and `end` index the sheet's rows; `left` and `right` its columns."""

    sheet: Sheet
    top: int
    first: int
    end: int
    left: int
    right: int
    is_alone: bool

    def heading(self, column: int) -> str:
        return " ".join(filter(None, self.header_cells(column)))

    def header_cells(self, column: int) -> list[str]:
        return [text_of(cell_at(self.sheet, row, column)) for row in range(self.top, self.first)]

    @property
    def gauge(self) -> str:
        words = set(words_of(self.heading(self.left)))
        return "ullage" if words & _ULLAGE else "innage" if words & _INNAGE else ""

    @cached_property
    def has_inch_column(self) -> bool:
        """Feet in one column, and inches in the next."""
        units = [unit_of(self.heading(column), LENGTHS) for column in (self.left, self.left + 1)]
        return units == ["ft", "in"]

    @cached_property
    def value_columns(self) -> list[int]:
        """To the right of the gauges; for a table alone on its rows, else to their left."""
        rows = range(self.first, min(self.end, self.first + 30))

        def with_figures(columns: range) -> list[int]:
            return [c for c in columns if any(is_number(cell_at(self.sheet, r, c)) for r in rows)]

        right = with_figures(range(self.left + 1 + self.has_inch_column, self.right))
        return right or with_figures(range(self.left if self.is_alone else 0))

    @cached_property
    def titles(self) -> list[str]:
        """The text just above it, nearest first."""
        found: list[str] = []
        for row in range(self.top - 1, max(self.top - 8, -1), -1):
            cells = self.sheet.rows[row][self.left : self.right]
            if sum(map(is_number, cells)) > 1:
                break
            found.append(" ".join(text_of(cell) for cell in cells if cell != ""))
        return found

    @property
    def tank(self) -> str:
        own = self.header_cells(self.left)
        if len(self.value_columns) == 1:
            own += self.header_cells(self.value_columns[0])
        return next(filter(None, map(tank_in, (*own, *self.titles))), "")


def find_blocks(sheet: Sheet) -> Iterator[Block]:
    """In reading order. A block runs right to the next one, and down to the next header."""
    heads = [
        (row, column, first)
        for row, cells in enumerate(sheet.rows)
        for column, cell in enumerate(cells)
        if _names_a_gauge(cell) and (first := _first_row(sheet, row, column))
    ]
    # Of a title and the heading under it, the heading stays; "Ullage" over "ft" keeps both.
    tops: dict[tuple[int, int], int] = {}
    for row, column, first in heads:
        is_unit_row = set(words_of(text_of(sheet.rows[row][column]))) <= _EITHER | {"in"}
        if not (is_unit_row and (first, column) in tops):
            tops[first, column] = row
    by_row: dict[int, list[int]] = {}
    for (_first, column), top in sorted(tops.items()):
        by_row.setdefault(top, []).append(column)
    header_rows = sorted(by_row)
    width = max(map(len, sheet.rows), default=0)
    for (first, column), top in sorted(tops.items(), key=lambda item: (item[1], item[0][1])):
        right = min((other for other in by_row[top] if other > column), default=width)
        later = bisect_left(header_rows, first)
        end = header_rows[later] if later < len(header_rows) else len(sheet.rows)
        if (
            block := Block(sheet, top, first, end, column, right, len(by_row[top]) == 1)
        ).value_columns:
            yield block


def cell_at(sheet: Sheet, row: int, column: int) -> Cell:
    cells = sheet.rows[row]
    return cells[column] if column < len(cells) else ""


def is_gauge(cell: Cell) -> bool:
    return is_number(cell) or parse_inches(cell) is not None


def _names_a_gauge(cell: Cell) -> bool:
    if not isinstance(cell, str) or not cell or cell[0].isdigit() or len(cell) > 60:
        return False
    words = set(words_of(cell))
    return bool(words & (_ULLAGE | _INNAGE | _EITHER)) and not re.search(r"(?i)\bref|corr", cell)


def _first_row(sheet: Sheet, top: int, column: int) -> int:
    rows = range(top + 1, min(top + 1 + _MOST_HEADER_ROWS, len(sheet.rows)))
    for row in rows:
        cell = cell_at(sheet, row, column)
        # A first row with a mistyped gauge is still a row, and must be reported as one.
        if is_gauge(cell) or (
            re.search(r"^\d", str(cell))
            and not tank_in(str(cell))
            and is_number(cell_at(sheet, row, column + 1))
        ):
            return row
    return 0
