"""CSV, TSV and pasted cells, in any usual encoding and with any usual separator."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

import charset_normalizer

from lingo import gettext as _
from sheets.grid import (
    MOST_COLUMNS,
    MOST_SHEET_ROWS,
    Cell,
    Sheet,
    tidy,
    too_many_columns,
    too_many_rows,
)
from sheets.problems import Remark, Unreadable

SEPARATORS = "\t;|,"
# What a spreadsheet would run as a formula. Writers put an apostrophe before it.
FORMULA_START = re.compile(r"'*[=+\-@\t\r]")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("cp1252", "cp850", "mac_roman")
_USUAL_LETTERS = set("áéíóúñüçãõâêôàèäöåøæßÁÉÍÓÚÑÜÇÅØÄÖ°ºª³\xa0")
_NUMBER_LIKE = re.compile(r"[-+]?[\d., '\xa0\u202f]+%?")


def read_text(content: bytes, encoding: str = "") -> Sheet:
    text, guessed = _decode(content, encoding)
    if declared := re.match(r'"?sep=(.)"?[^\r\n]*', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(SEPARATORS, key=lambda candidate: _fit(text[:50_000], candidate))
    rows: list[list[Cell]] = []
    try:
        for record in _records(text, separator):
            if len(record) > MOST_COLUMNS:
                raise too_many_columns()
            if len(rows) >= MOST_SHEET_ROWS and any(record):
                raise too_many_rows()
            if any(_swallowed_rows(cell, separator) for cell in record):
                raise csv.Error
            if len(rows) < MOST_SHEET_ROWS:
                rows.append([_cell(cell) for cell in record])
    except csv.Error:
        problem = _("A quotation mark opens here and is not closed, or the cell is far too long.")
        raise Unreadable(Remark(problem, row=len(rows) + 1)) from None
    return Sheet("", rows, separator=separator, guessed_encoding=guessed)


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


def _decode(content: bytes, encoding: str) -> tuple[str, str]:
    """The text, and the encoding's name if it had to be guessed."""
    encoding = encoding or _evident_encoding(content)
    guessed = "" if encoding else _likely_encoding(content)
    try:
        text = content.decode(encoding or guessed)
    except (UnicodeError, LookupError):
        raise Unreadable(
            _("The file cannot be read as %(encoding)s text.") % {"encoding": encoding or guessed}
        ) from None
    text = text.rstrip("\0")
    if text.startswith("%PDF") or text.count("\0") > 5 or re.match(r"\s*<[?!a-zA-Z]", text):
        raise Unreadable(_("This is not a spreadsheet. Save it as xlsx, xls, ods or CSV."))
    if "\0" in text:
        row = text.count("\n", 0, text.index("\0")) + 1
        raise Unreadable(Remark(_("There is a NUL character here: the file is damaged."), row))
    return text.lstrip("\ufeff"), guessed


def _evident_encoding(content: bytes) -> str:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    head = content[:2000]
    for offset, name in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) // 4:
            return name
    try:
        content.decode()
    except UnicodeError:
        return ""
    return "utf-8"


def _likely_encoding(content: bytes) -> str:
    runs = re.findall(rb"[\x80-\xff]+", content[:500_000])
    # Western text has lone accents, too few for a detector; other scripts have whole words.
    if sum(len(run) > 2 for run in runs) * 3 > len(runs):
        best = charset_normalizer.from_bytes(content[:500_000]).best()
        return best.encoding if best else "latin-1"
    accents = b"".join(runs)
    return max(
        _WESTERN,
        key=lambda name: sum(char in _USUAL_LETTERS for char in accents.decode(name, "replace")),
    )
