"""xlsx, xls and ods.

A tiny workbook with one far-off cell makes the parser allocate gigabytes, so it runs in a
process of its own with a cap on memory and time.
"""

import io
import pickle
import subprocess
import sys
import zipfile
from pathlib import Path

from lingo import gettext as _
from sheets.grid import (
    MOST_COLUMNS,
    MOST_SHEET_ROWS,
    MOST_UNPACKED_BYTES,
    Sheet,
    tidy,
    too_many_columns,
    too_many_rows,
)
from sheets.problems import Unreadable

ZIP_MARK = b"PK\x03\x04"
OLE_MARK = b"\xd0\xcf\x11\xe0"
_PARSER = Path(__file__).with_name("workbook_parser.py")


def read_workbook(content: bytes) -> list[Sheet]:
    try:
        if content.startswith(ZIP_MARK):
            _require_unpacked_size(content)
        answer = subprocess.run(
            [sys.executable, "-P", _PARSER, str(MOST_SHEET_ROWS), str(MOST_COLUMNS)],
            input=content,
            capture_output=True,
            timeout=60,
            check=True,
        )
    except (zipfile.BadZipFile, NotImplementedError, ValueError, subprocess.SubprocessError):
        raise Unreadable(
            _(
                "The workbook cannot be opened: it is damaged, protected by a password, or has "
                "cells very far from its data. Save the sheet again as xlsx or CSV."
            )
        ) from None
    parsed = pickle.loads(answer.stdout)
    if parsed == "rows":
        raise too_many_rows()
    if parsed == "columns":
        raise too_many_columns()
    return [
        Sheet(name, [[tidy(c) if isinstance(c, str) else c for c in row] for row in rows], *rest)
        for name, rows, *rest in parsed
    ]


def _require_unpacked_size(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise Unreadable(
                _("The workbook unpacks to more than %(most)d MB.")
                % {"most": MOST_UNPACKED_BYTES // 2**20}
            )
