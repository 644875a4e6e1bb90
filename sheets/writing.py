"""Tables out as CSV and xlsx. Users' text stays text, and every file reads back as written."""

import csv
import datetime
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from lingo import plain
from lingo.characters import encodable
from sheets.text import FORMULA_START

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
# The two characters beyond the controls that XML forbids, and text that looks like their escape.
_NEEDS_ESCAPE = re.compile("[\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}[_\ufffe\uffff])")


def write_table(format: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    return {"csv": _csv, "xlsx": _xlsx}[format](headings, rows)


def as_text(cell: Any, text: str) -> Any:
    """Put text in a workbook's cell so that it can never be taken for a formula."""
    text = ILLEGAL_CHARACTERS_RE.sub("", encodable(text))
    cell.value = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    cell.data_type = "s"
    if FORMULA_START.match(text):
        cell.quotePrefix = True
    return cell


def saved(workbook: Workbook) -> bytes:
    workbook.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _csv(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    writer = csv.writer(buffer := io.StringIO())
    writer.writerow(headings)
    writer.writerows(map(_csv_cell, row) for row in rows)
    # Without the byte-order mark, Excel takes the file for a legacy code page.
    return encodable(buffer.getvalue()).encode("utf-8-sig")


def _csv_cell(value: object) -> str:
    if isinstance(value, Decimal):
        # 850.123 could be read as 850123 by someone's conventions; 850.1230 cannot.
        text = plain(value)
        return f"{text}0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text
    text = _text(value)
    return f"'{text}" if isinstance(value, str | list) and FORMULA_START.match(text) else text


def _xlsx(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("VEF Ledger")
    sheet.freeze_panes = "A2"
    header = [as_text(WriteOnlyCell(sheet), heading) for heading in headings]
    for column, cell in enumerate(header, start=1):
        cell.font = Font(bold=True)
        sheet.column_dimensions[get_column_letter(column)].width = max(len(cell.value) + 2, 14)
    sheet.append(header)
    for row in rows:
        sheet.append(
            [
                value
                if value is None or type(value) in (int, Decimal, datetime.date)
                else as_text(WriteOnlyCell(sheet), _text(value))
                for value in row
            ]
        )
    return saved(workbook)


def _text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case list():
            return ", ".join(value)
    return str(value)
