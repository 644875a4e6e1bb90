"""Workbooks of every format.

A tiny file can make a parser allocate gigabytes, so it runs in a process of its own with a cap on
memory and time.
"""

import io
import pickle
import subprocess
import sys
import zipfile
from itertools import chain
from pathlib import Path
from typing import Any

from lingo import gettext as _
from lingo import number
from lingo.characters import storable
from sheets.formats.draft import BeyondLimits
from sheets.grid import (
    MOST_COLUMNS,
    MOST_ROWS,
    MOST_SHEET_ROWS,
    MOST_UNPACKED_BYTES,
    Sheet,
    text_of,
    tidy,
)
from sheets.problems import Remark, Unreadable

ZIP_MARK = b"PK\x03\x04"
OLE_MARK = b"\xd0\xcf\x11\xe0"
LIMITS = MOST_SHEET_ROWS, MOST_COLUMNS


def read_workbook(content: bytes) -> list[Sheet]:
    return parse_apart(_zipped_kind(content) if content.startswith(ZIP_MARK) else "xls", content)


def parse_apart(kind: str, content: object) -> list[Sheet]:
    """`kind` is one that `sheets.workbook_parser` knows."""
    try:
        answer = subprocess.run(
            [sys.executable, "-m", "sheets.workbook_parser"],
            # So that the child finds this copy of the package, and nothing of the caller's folder.
            cwd=Path(__file__).parents[1],
            input=pickle.dumps((kind, content, LIMITS)),
            capture_output=True,
            timeout=60,
            check=True,
        )
    except subprocess.SubprocessError:
        raise _cannot_be_opened() from None
    parsed = pickle.loads(answer.stdout)
    if isinstance(parsed, BeyondLimits):
        raise beyond_limits(*parsed.args)
    sheets = [sheet_of(fields) for fields in parsed]
    _name_apart(sheets)
    return sheets


def sheet_of(fields: dict[str, Any]) -> Sheet:
    sheet = Sheet(**fields)
    sheet.name = storable(sheet.name)
    # Each distinct text is looked at once, and most sheets have none to tidy.
    texts = (c for c in {*chain.from_iterable(sheet.rows)} if type(c) is str and not c.isdecimal())
    if tidied := {text: clean for text in texts if (clean := tidy(text)) != text}:
        sheet.rows = [[tidied.get(c, c) if type(c) is str else c for c in r] for r in sheet.rows]
    sheet.comments = {place: tidy(text) for place, text in sheet.comments.items()}
    sheet.strays = {place: tidy(text_of(cell)) for place, cell in sheet.strays.items()}
    return sheet


def beyond_limits(sheet: str, row: int, column: int) -> Unreadable:
    if row >= MOST_SHEET_ROWS:
        message = _(
            "The data reach this cell, which makes more than %(most)s rows. Split the file."
        )
        most = MOST_ROWS
    else:
        message = _(
            "The data reach this cell, which makes more than %(most)s columns. Move them to the "
            "left, or delete them."
        )
        most = MOST_COLUMNS
    # Columns have letters only so far.
    column = min(column + 1, 26**3)
    return Unreadable(Remark(message % {"most": number(most)}, row + 1, column, sheet=sheet))


def _name_apart(sheets: list[Sheet]) -> None:
    """Cells are known by their sheet's name, which only some formats keep unique."""
    given, taken = {sheet.name for sheet in sheets}, set()
    for position, sheet in enumerate(sheets, start=1):
        if sheet.name in taken or (not sheet.name and len(sheets) > 1):
            name = f"{sheet.name} ({position})".strip()
            while name in given or name in taken:
                name += "+"
            sheet.name = name
        taken.add(sheet.name)


def _zipped_kind(content: bytes) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise _cannot_be_opened() from None
    if sum(member.file_size for member in members) > MOST_UNPACKED_BYTES:
        raise Unreadable(
            _("The workbook unpacks to more than %(most)d MB.")
            % {"most": MOST_UNPACKED_BYTES // 2**20}
        )
    names = {member.filename for member in members}
    if "xl/workbook.bin" in names:
        return "xlsb"
    return "ods" if "content.xml" in names else "xlsx"


def _cannot_be_opened() -> Unreadable:
    return Unreadable(
        _(
            "The workbook cannot be opened: it is damaged, protected by a password, or too large. "
            "Save the sheet again as xlsx or CSV."
        )
    )
