"""A sheet while it is being read: only the cells that hold something, wherever they are."""

import datetime
from collections import Counter
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from sheets.formats.looks import PLAIN, Look, Run, join_runs

Cell = str | float | bool | datetime.date
Place = tuple[int, int]

NO_FORMULA_TEXT = "=?"
# A stray lies beyond so many empty rows or columns, nearly alone in its own.
ROW_GAP = 1_000
COLUMN_GAP = 100
MOST_STRAYS_IN_LINE = 2
MOST_STRAY_LINES = 20
# In a whole workbook, counting the empty cells between the others.
MOST_CELLS = 30_000_000


class BeyondLimits(Exception):
    """Its arguments are the sheet's name, and the row and column of a cell that does not fit."""


@dataclass
class Draft:
    name: str
    hidden: bool = False
    counts_from_1904: bool = False
    has_values_only: bool = False
    # By row, then by column. No row is empty.
    cells: dict[int, dict[int, Cell]] = field(default_factory=dict)
    looks: dict[Place, Look] = field(default_factory=dict)
    comments: dict[Place, str] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    # Ranges, since they often run to the end of the sheet.
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)

    def put(self, row: int, column: int, value: Cell | list[Run], look: Look = PLAIN) -> None:
        if isinstance(value, list):
            value, look = join_runs(value, look)
        if isinstance(value, str) and not value.strip():
            return
        self.cells.setdefault(row, {})[column] = value
        if look != PLAIN:
            self.looks[row, column] = look

    def merge(self, row: int, column: int, height: int, width: int) -> None:
        if height > 1 or width > 1:
            self.merged.append(((row, column), (row + height - 1, column + width - 1)))

    def finish(self, most_rows: int, most_columns: int, room: int = MOST_CELLS) -> dict[str, Any]:
        """The fields of a `grid.Sheet`. Every place in them but a stray's lies within `rows`."""
        for row, column in self.comments:
            self.cells.setdefault(row, {}).setdefault(column, "")
        strays = self._take_strays()
        height = max(self.cells, default=-1) + 1
        width = max(map(max, self.cells.values()), default=-1) + 1
        if height > most_rows or width > most_columns:
            places = ((row, column) for row, cells in self.cells.items() for column in cells)
            first = min(p for p in places if p[0] >= most_rows or p[1] >= most_columns)
            raise BeyondLimits(self.name, *first)
        if height * width > room:
            raise MemoryError
        looks = {place: look for place, look in self.looks.items() if place not in strays}
        return {
            "name": self.name,
            "rows": [_filled(self.cells.get(row, {}), width) for row in range(height)],
            "merged": [
                ((top, left), (min(bottom, height - 1), min(right, width - 1)))
                for (top, left), (bottom, right) in self.merged
                if top < height and left < width
            ],
            "hidden": self.hidden,
            "hidden_rows": _within(self.hidden_rows, height),
            "hidden_columns": _within(self.hidden_columns, width),
            "struck": {place for place, look in looks.items() if look.is_struck},
            "colours": {place: look.colours for place, look in looks.items() if look.colours},
            "comments": {p: text for p, text in self.comments.items() if p not in strays},
            "strays": strays,
            "counts_from_1904": self.counts_from_1904,
            "has_values_only": self.has_values_only,
        }

    def _take_strays(self) -> dict[Place, Cell]:
        strays: dict[Place, Cell] = {}
        for row in _far_lines({row: len(cells) for row, cells in self.cells.items()}, ROW_GAP):
            strays |= {(row, column): cell for column, cell in self.cells.pop(row).items()}
        for column in _far_lines(Counter(chain.from_iterable(self.cells.values())), COLUMN_GAP):
            for row in [row for row, cells in self.cells.items() if column in cells]:
                strays[row, column] = self.cells[row].pop(column)
                if not self.cells[row]:
                    del self.cells[row]
        return {p: self.comments.get(p, "") if cell == "" else cell for p, cell in strays.items()}


def formula_text(formula: str | None) -> str:
    """
    >>> formula_text("B2+1"), formula_text("=B2+1"), formula_text(None)
    ('=B2+1', '=B2+1', '=?')
    """
    formula = (formula or "").strip().lstrip("=")
    return f"={formula}" if formula else NO_FORMULA_TEXT


def _far_lines(sizes: dict[int, int], gap: int) -> list[int]:
    """The last rows or columns, if they are few, nearly empty and beyond a gap."""
    lines = [-1, *sorted(sizes)]
    first = len(lines)
    for index in reversed(range(max(1, len(lines) - MOST_STRAY_LINES), len(lines))):
        if sizes[lines[index]] > MOST_STRAYS_IN_LINE:
            break
        if lines[index] - lines[index - 1] > gap:
            first = index
    return lines[first:]


def _filled(cells: dict[int, Cell], width: int) -> list[Cell]:
    row: list[Cell] = [""] * width
    for column, cell in cells.items():
        row[column] = cell
    return row


def _within(stretches: list[range], end: int) -> set[int]:
    return {index for one in stretches for index in range(max(one.start, 0), min(one.stop, end))}
