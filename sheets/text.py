"""CSV, TSV and pasted cells, in any usual encoding and with any usual separator."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from lingo import gettext as _
from sheets.decoding import decode, not_a_spreadsheet
from sheets.formats.draft import MOST_STRAY_LINES, BeyondLimits, Draft
from sheets.grid import MOST_COLUMNS, MOST_SHEET_ROWS, Cell, Sheet, tidy, too_many_columns
from sheets.problems import Remark, Unreadable
from sheets.workbooks import LIMITS, beyond_limits, sheet_of

SEPARATORS = "\t;|,"
# What a spreadsheet would run as a formula. Writers put an apostrophe before it.
FORMULA_START = re.compile(r"'*[=+\-@\t\r]")

_NUMBER_LIKE = re.compile(r"[-+]?[\d., '\xa0\u202f]+%?")


def read_text(content: bytes, encoding: str = "") -> Sheet:
    text, guessed = decode(content, encoding)
    if re.match(r"\s*<[?!a-zA-Z]", text):
        raise not_a_spreadsheet()
    if declared := re.match(r'"?sep=(.)"?[^\r\n]*', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(SEPARATORS, key=lambda candidate: _fit(text[:50_000], candidate))
    rows: list[list[Cell]] = []
    for row in _rows(text, separator):
        if len(row) > MOST_COLUMNS or len(rows) >= MOST_SHEET_ROWS:
            sheet = _without_strays(_rows(text, separator))
            break
        rows.append(row)
    else:
        sheet = Sheet("", rows)
    sheet.separator, sheet.guessed_encoding = separator, guessed
    return sheet


def _rows(text: str, separator: str) -> Iterator[list[Cell]]:
    # Most files have nothing to tidy but spaces, which one look at the whole text shows.
    is_plain = tidy(text) == text.strip() and not re.search("'[-=+@\t\r]|=\"", text)
    clean = str.strip if is_plain else _cell
    has_quotes, count = '"' in text, 0
    try:
        for record in _records(text, separator):
            if (
                has_quotes
                and "\n" in "".join(record)
                and any(_swallowed_rows(cell, separator) for cell in record)
            ):
                raise csv.Error
            count += 1
            yield list(map(clean, record))
    except csv.Error:
        problem = _("A quotation mark opens here and is not closed, or the cell is far too long.")
        raise Unreadable(Remark(problem, row=count + 1)) from None


def _without_strays(rows: Iterator[list[Cell]]) -> Sheet:
    """A spreadsheet writes separators all the way out to its farthest cell."""
    draft, beyond = Draft(""), 0
    try:
        for index, row in enumerate(rows):
            if not any(row):
                continue
            draft.cells[index] = {column: cell for column, cell in enumerate(row) if cell}
            beyond += index >= MOST_SHEET_ROWS or len(draft.cells[index]) > 2 * MOST_COLUMNS
            if beyond > MOST_STRAY_LINES:
                # Too many for strays, so the file is refused whatever follows.
                break
        return sheet_of(draft.finish(*LIMITS))
    except BeyondLimits as fault:
        raise beyond_limits(*fault.args) from None
    except MemoryError:
        raise too_many_columns() from None


def _records(text: str, separator: str) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline=None)
    return csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")


def _swallowed_rows(cell: str, separator: str) -> bool:
    """A stray quotation mark turns the rows after it into one cell."""
    return "\n" in cell and any(
        len(re.findall(rf"{re.escape(separator)}\s?\d[\d.]*(?:{re.escape(separator)}|$)", line)) > 1
        for line in cell.split("\n")
    )


def _cell(text: str) -> str:
    text = tidy(text)
    if text.startswith("'") and FORMULA_START.match(text):
        return text[1:]
    # Excel users write ="007" to keep leading zeros.
    return text[2:-1] if re.fullmatch(r'="[\w/.-]*"', text) else text


def _fit(sample: str, separator: str) -> int:
    """Cells that come out clean count for a separator; other separators left in them, against."""
    score = 0
    try:
        for record in islice(_records(sample, separator), 200):
            for cell in record if len(record) > 1 else ():
                strays = 0 if _NUMBER_LIKE.fullmatch(cell) else sum(map(cell.count, SEPARATORS))
                score += -min(strays, 2) if strays else 2
    except csv.Error:
        return -1
    return score
