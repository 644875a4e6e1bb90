"""Titles and footnotes, and pointing at places in a sheet."""

from collections.abc import Iterable
from dataclasses import dataclass

from sheets.cells import Area, areas
from sheets.grid import Cell, Sheet, text_of
from sheets.problems import Remark, Report


@dataclass(frozen=True)
class Line:
    """Text from one row of a sheet; with no `cells`, the sheet's own name."""

    text: str
    cells: tuple[Area, ...] = ()


def line_at(sheet: Sheet, row: int, columns: Iterable[int]) -> Line | None:
    filled = [column for column in columns if cell_at(sheet, row, column) != ""]
    text = " ".join(text_of(sheet.rows[row][column]) for column in filled)
    return Line(" ".join(text.split()), areas(sheet, [row], filled)) if filled else None


def cell_at(sheet: Sheet, row: int, column: int) -> Cell:
    cells = sheet.rows[row]
    return cells[column] if column < len(cells) else ""


def remark_at(
    report: Report,
    sheet: Sheet,
    message: str,
    row: int | None = None,
    column: int | None = None,
    heading: str = "",
) -> Remark:
    """Row and column are indexes into the sheet as it is read, which may be turned."""
    if sheet.is_turned:
        row, column = column, row
    return Remark(
        message,
        None if row is None else row + 1,
        None if column is None else column + 1,
        heading[:60],
        sheet.name if len(report.sheets) > 1 else "",
    )
