"""Finding the tables in a sheet: past title blocks, under headers of up to three rows."""

import datetime
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import dropwhile, pairwise

from lingo import gettext as _
from sheets.cells import Area, areas
from sheets.dates import is_date
from sheets.grid import Cell, Sheet, text_of
from sheets.numbers import is_number
from sheets.problems import Remark, Unreadable

# How well a set of column headings fits the kind of table sought; 0 for not at all.
Fit = Callable[[list[str]], float]

# Or what a formula leaves in a figure's place.
_FIGURE = re.compile(r"[-+−(']?[.,]?\d|=[^=]|#[\w/]+[!?]|#N/A")
_SHIP = re.compile(r"M[./]?[TV]\.? [A-Z](?![Nn] |(?i:ir|ac|ross|et)\b|(?i:acu))\w\w")
_FIRST_NUMBERS = frozenset({1.0, "1", "(1)"})
_ORDINAL = re.compile(r"\d+(st|nd|rd|th)\b", re.IGNORECASE)
# "1P" and "2 Stbd" head a tank's column.
_TANK = re.compile(r"\d\d? ?\(?(?i:[PSCW]|port|stbd|COT)\b")


@dataclass
class Table:
    """Headings and the rows under them. `top`, `first` and `end` index the sheet's rows."""

    sheet: Sheet
    headings: list[str]
    titles: list[str]
    top: int
    first: int
    end: int
    is_first_in_sheet: bool = True
    # In a file of several tables, a message must say which sheet it is about.
    names_sheet: bool = False

    @property
    def name(self) -> str:
        if self.is_first_in_sheet:
            return self.sheet.name or "1"
        return f"{self.sheet.name}@{self.top + 1}"

    @cached_property
    def rows(self) -> dict[int, list[Cell]]:
        """Rows that are not blank, by the number people see, padded to the headings' width."""
        width = len(self.headings)
        return {
            number: row + [""] * (width - len(row))
            for number, row in enumerate(self.sheet.rows[self.first : self.end], self.first + 1)
            if row.count("") < len(row)
        }

    def fill_merged(self, columns: set[int]) -> None:
        """A cell merged down over several rows speaks for each of them."""
        for (top, left), (bottom, _right) in self.sheet.merged:
            if left in columns and top + 1 in self.rows:
                for number in range(top + 2, min(bottom + 1, self.end) + 1):
                    if number in self.rows:
                        self.rows[number][left] = self.rows[top + 1][left]

    def remark(self, message: str, row: int | None = None, column: int | None = None) -> Remark:
        heading = "" if column is None else self.headings[column][:60]
        place = (row, None if column is None else column + 1)
        down, across = reversed(place) if self.sheet.is_turned else place
        return Remark(message, down, across, heading, self.sheet.name if self.names_sheet else "")

    def column_cells(self, column: int) -> tuple[Area, ...]:
        """With its heading."""
        return areas(self.sheet, range(self.top, self.end), [column])

    def overflow(self, number: int) -> Remark | None:
        return overflow(self.sheet, number, len(self.headings))


def overflow(sheet: Sheet, number: int, width: int) -> Remark | None:
    """In a text file, a row longer than its header has had its cells shifted."""
    row = sheet.rows[number - 1]
    if not sheet.separator or len(row) <= width or not any(cell != "" for cell in row[width:]):
        return None
    message = _("This row has more cells than the header. Is there an unquoted “%(mark)s”?")
    return Remark(message % {"mark": sheet.separator}, number, len(row))


def find_tables(sheet: Sheet, fit: Fit) -> list[Table]:
    """Every table in the sheet. A header repeated page after page continues its table."""
    tables: list[Table] = []
    for block in _text_blocks(sheet):
        found = _best_header(sheet, block, fit)
        if found is None:
            continue
        top, first, headings = found
        titles = [line_of(sheet.rows[index]) for index in block if index < top]
        if tables and _trimmed(tables[-1].headings) == _trimmed(headings):
            continue
        if tables:
            # A last row with one figure, such as a further bill of lading, is no title.
            titled = dropwhile(lambda index: any(map(is_number, sheet.rows[index])), block)
            tables[-1].end = min(next(titled, top), top)
        else:
            titles = [line_of(row) for row in sheet.rows[:top]]
        tables.append(Table(sheet, headings, titles, top, first, len(sheet.rows), not tables))
    return tables


def bare_table(sheet: Sheet) -> Table:
    """The sheet's longest run of figures under whatever text precedes it, to be mapped by hand."""
    blocks = list(_text_blocks(sheet))
    width = max(map(len, sheet.rows), default=0)
    starts = [0] + [block[-1] + 1 for block in blocks]
    ends = [block[0] for block in blocks] + [len(sheet.rows)]
    first, _end = max(zip(starts, ends, strict=True), key=lambda run: run[1] - run[0])
    headings = _headings(sheet, [first - 1]) if first else []
    headings += [""] * (width - len(headings))
    return Table(sheet, headings, [], max(first - 1, 0), first, len(sheet.rows))


def tables_named(tables: list[Table], name: str) -> list[Table]:
    """A sheet's name stands for all its tables."""
    if found := [
        t for t in tables if name.casefold() in (t.name.casefold(), t.sheet.name.casefold())
    ]:
        return found
    raise Unreadable(
        _("There is no sheet “%(name)s”. The file has: %(names)s.")
        % {"name": name, "names": ", ".join(dict.fromkeys(table.name for table in tables))}
    )


def line_of(row: list[Cell]) -> str:
    return " ".join(text_of(cell) for cell in row if cell != "")


def is_figure(cell: Cell) -> bool:
    if isinstance(cell, str):
        return cell.isdecimal() or bool(_FIGURE.match(cell) and not _ORDINAL.match(cell))
    return isinstance(cell, float | datetime.date)


def is_numbering(row: list[Cell]) -> bool:
    """The standards' forms number their columns 1, 2, 3 ... in a row of their own."""
    if _FIRST_NUMBERS.isdisjoint(row):
        return False
    cells = [text_of(cell).strip("()") for cell in row if cell != ""]
    return len(cells) > 3 and set(cells) == {str(n + 1) for n in range(len(cells))}


def is_labelled(row: list[Cell]) -> bool:
    """A line of a form's head, where each figure has its label before it.

    >>> is_labelled(["IMO:", 9321483.0, "Date:", "1.3.2025"]), is_labelled(["Total:", 5.0, 6.0])
    (True, False)
    """
    labels = [cell for cell in row if isinstance(cell, str) and cell.endswith(":")]
    if len(labels) < 2:
        return False
    filled = ["", *(cell for cell in row if cell != "")]
    return all(before in labels for before, cell in pairwise(filled) if is_figure(cell))


def _trimmed(headings: list[str]) -> str:
    return "\t".join(headings).rstrip()


def _is_header_row(row: list[Cell]) -> bool:
    """A row such as "Vessel: | M/T Alfa" is a title, however near the header it stands."""
    filled = [text_of(cell) for cell in row if cell != ""]
    labels = [text for text in filled if text.endswith(":")]
    is_title = 0 < len(labels) * 2 <= len(filled) <= len(labels) * 2 + 1
    has_quantity = any(is_number(text) and len(text) > 4 for text in filled)
    return len(filled) > 1 and not (is_title or has_quantity) and not any(map(_SHIP.match, filled))


def _text_blocks(sheet: Sheet) -> Iterator[list[int]]:
    """The indexes of each run of text rows between rows of figures."""
    block: list[int] = []
    for index, row in enumerate(sheet.rows):
        if not block and _is_plainly_figures(row):
            continue
        filled = [cell for cell in row if cell != ""]
        figures = sum(map(is_figure, filled))
        is_figures = figures >= 2 and figures * 5 >= len(filled)
        if is_figures and not is_labelled(filled) and not _heads_tanks(filled):
            if block and not is_numbering(row):
                yield block
                block = []
        elif filled:
            block.append(index)
    if block:
        yield block


def _is_plainly_figures(row: list[Cell]) -> bool:
    """A short way for the usual row of a long table: enough bare numbers, and no label."""
    numbers = 0
    for cell in row:
        if not isinstance(cell, str):
            numbers += isinstance(cell, float)
        elif cell.isdecimal():
            numbers += 1
        elif ":" in cell:
            return False
    return numbers >= 2 and numbers * 5 >= len(row)


def _heads_tanks(row: list[Cell]) -> bool:
    return all(isinstance(c, str) and _TANK.match(c) for c in row if is_figure(c))


def _best_header(sheet: Sheet, block: list[int], fit: Fit) -> tuple[int, int, list[str]] | None:
    """The header's first row, the row after it, and its headings; the shallowest of equals."""
    wide = [index for index in block if _is_header_row(sheet.rows[index])][:40]
    best, found = 0.0, None
    for depth in (1, 2, 3):
        for start in range(len(wide) - depth + 1):
            rows = wide[start : start + depth]
            # A row with a figure in it may be a first, mistyped entry: never swallow it.
            if sum(is_number(c) or is_date(c) for c in sheet.rows[rows[-1]]) > (depth == 1):
                continue
            headings = _headings(sheet, rows)
            if (score := fit(headings)) > best:
                best, found = score, (rows[0], rows[-1] + 1, headings)
    return found


def _headings(sheet: Sheet, indexes: list[int]) -> list[str]:
    """Join the header's rows. A heading over a group of columns belongs to each of them."""
    width = max(len(sheet.rows[index]) for index in indexes)
    lines = [[text_of(cell) for cell in sheet.rows[index]] for index in indexes]
    lines = [line + [""] * (width - len(line)) for line in lines]
    for index, line, below in zip(indexes, lines, lines[1:], strict=False):
        spans = [(a[1], b[1]) for a, b in sheet.merged if a[0] == index]
        for column in range(1, width):
            merged = any(left < column <= right for left, right in spans)
            if not line[column] and (merged if spans else below[column] and below[column - 1]):
                line[column] = line[column - 1]
    return [" ".join(" ".join(dict.fromkeys(parts)).split()) for parts in zip(*lines, strict=True)]
