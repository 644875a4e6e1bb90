"""What a reader made of each cell of a file: used, or passed over for a reason."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from openpyxl.utils import get_column_letter

if TYPE_CHECKING:
    from sheets.grid import Sheet


@dataclass(frozen=True, slots=True)
class Area:
    """A rectangle of cells. Indexes count from 0, and both ends belong to it."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        """
        >>> str(Area("", 1, 2, 1, 2)), str(Area("Log", 1, 2, 8, 2))
        ('C2', 'Log!C2:C9')
        """
        first = f"{get_column_letter(self.left + 1)}{self.top + 1}"
        last = f"{get_column_letter(self.right + 1)}{self.bottom + 1}"
        cells = first if first == last else f"{first}:{last}"
        return f"{self.sheet}!{cells}" if self.sheet else cells

    def holds(self, sheet: str, row: int, column: int) -> bool:
        return (
            sheet == self.sheet
            and self.top <= row <= self.bottom
            and self.left <= column <= self.right
        )


def areas(sheet: "Sheet", rows: Iterable[int], columns: Iterable[int]) -> tuple[Area, ...]:
    """The cells where these rows and columns cross, as few rectangles of the user's own sheet."""
    down, across = _runs(rows), _runs(columns)
    if sheet.is_turned:
        down, across = across, down
    return tuple(
        Area(sheet.name, top, left, bottom, right) for top, bottom in down for left, right in across
    )


def _runs(indexes: Iterable[int]) -> list[tuple[int, int]]:
    runs: list[tuple[int, int]] = []
    for index in sorted(set(indexes)):
        if runs and runs[-1][1] == index - 1:
            runs[-1] = runs[-1][0], index
        else:
            runs.append((index, index))
    return runs


@dataclass(frozen=True, slots=True)
class Fate:
    """`words` say what the cell was used as, or why it was passed over."""

    is_used: bool
    words: str


class CellAccount:
    """A later entry for a cell replaces an earlier one, so enter the general case first."""

    def __init__(self) -> None:
        self._fates: dict[str, dict[int, dict[int, Fate]]] = defaultdict(lambda: defaultdict(dict))
        # The names of the sheets that were read with a record in each column.
        self.turned: set[str] = set()

    def use(self, sheet: "Sheet", rows: Iterable[int], columns: Iterable[int], role: str) -> None:
        self._enter(sheet, rows, columns, Fate(True, role))

    def pass_over(
        self, sheet: "Sheet", rows: Iterable[int], columns: Iterable[int], reason: str
    ) -> None:
        self._enter(sheet, rows, columns, Fate(False, reason))

    def fate(self, sheet: str, row: int, column: int) -> Fate | None:
        return self._fates[sheet].get(row, {}).get(column)

    def left_over(self, sheet: "Sheet") -> Iterator[tuple[int, int]]:
        """The cells with content that have no fate yet."""
        fates = self._fates[sheet.name]
        for index, row in enumerate(sheet.rows):
            known = fates.get(index, {})
            for column, cell in enumerate(row):
                if column not in known and cell != "":
                    yield index, column

    def _enter(
        self, sheet: "Sheet", rows: Iterable[int], columns: Iterable[int], fate: Fate
    ) -> None:
        if sheet.is_turned:
            rows, columns = columns, rows
            self.turned.add(sheet.name)
        fates, entry = self._fates[sheet.name], dict.fromkeys(columns, fate)
        for row in rows:
            fates[row].update(entry)
