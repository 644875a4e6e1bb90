"""A table's first figures, roughly read, against which each reading of it can be tested."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from statistics import median

from sheets.figures import bare_number
from sheets.grid import Cell
from sheets.numbers import evident_marks, parse_number

SAMPLE = 200
# How far apart vessel and shore can be and still be the same cargo.
NEAR = 0.05
_FAR = 0.2

Figures = list[float | None]


class Sample:
    """The decimal mark is not settled yet, so a mark that could be either groups thousands."""

    def __init__(self, rows: Sequence[list[Cell]]) -> None:
        self.rows = rows[:SAMPLE]
        self._figures: dict[int, Figures] = {}

    def figures(self, column: int) -> Figures:
        if column not in self._figures:
            cells = [bare_number(row[column]) for row in self.rows]
            mark = evident_marks(cells)[0]
            self._figures[column] = [_rough(cell, mark) for cell in cells]
        return self._figures[column]

    def sums(self, columns: Iterable[int]) -> Figures:
        rows = zip(*map(self.figures, columns), strict=True)
        return [sum(filter(None, row)) or None for row in rows]

    def size(self, column: int) -> float:
        sizes = [abs(figure) for figure in self.figures(column) if figure]
        return median(sizes) if sizes else 0

    def share_filled(self, column: int) -> float:
        return sum(map(bool, self.figures(column))) / max(len(self.rows), 1)


def less(gross: Figures, residue: Figures) -> Figures:
    return [g and g - abs(r or 0) for g, r in zip(gross, residue or [0] * len(gross), strict=True)]


def ratios(above: Figures, below: Figures) -> Figures:
    return [a / b if a and b else None for a, b in zip(above, below, strict=True)]


def misfit(vessel: Figures, shore: Figures) -> float:
    """How far their ratio lies from 1, on average. One wild row cannot decide it."""
    off = [min(abs(ratio - 1), _FAR) for ratio in ratios(vessel, shore) if ratio]
    return sum(off) / len(off) if off else _FAR


def agree(these: Figures, those: Figures, within: float) -> bool:
    """On at least four rows in five where both have a figure. No figures never agree."""
    close = [abs(a - b) <= within for a, b in zip(these, those, strict=False) if a and b]
    return bool(close) and sum(close) >= 0.8 * len(close)


def _rough(cell: Cell, mark: str) -> float | None:
    readings = []
    for tried in mark or ".,":
        with suppress(ValueError):
            readings.append(float(parse_number(cell, tried)))
    return max(readings, key=abs, default=None)
