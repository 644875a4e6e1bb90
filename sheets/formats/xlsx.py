"""Office Open XML workbooks (ECMA-376).

Calamine drops error cells and formatting and allocates the whole rectangle out to a stray cell,
and openpyxl takes several times as long; hence one pass of our own over each sheet.
"""

import posixpath
import re
from collections.abc import Iterator
from functools import cache
from typing import IO
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from sheets.formats import safe_xml
from sheets.formats.draft import Cell, Draft, Place, formula_text
from sheets.formats.looks import LEAST_CHARACTERS, LEAST_HEIGHT, PLAIN, Look, Run
from sheets.formats.serials import from_iso, from_serial
from sheets.formats.xlsx_styles import Style, is_true, read_string, read_styles, unescape

_DIGITS = "0123456789"
_LAST_COLUMN = 16_384


class _Package:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        # Some writers differ from their own references in case, or in the way slashes lean.
        self._names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def open(self, path: str) -> IO[bytes]:
        return self._archive.open(self._names[path.lower()])

    def parse(self, path: str) -> Element:
        return safe_xml.parse(self.open(path))

    def relations(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that this one refers to, by id."""
        folder, name = posixpath.split(path)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            one.get("Id", ""): (
                one.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, one.get("Target", ""))).lstrip("/"),
            )
            for one in (self.parse(listing) if listing.lower() in self._names else ())
        }

    def related(self, path: str, kind: str, usual: str = "") -> list[str]:
        paths = [target for own, target in self.relations(path).values() if own == kind]
        return [one for one in paths or [usual] if one.lower() in self._names]


def read_xlsx(archive: ZipFile) -> list[Draft]:
    package = _Package(archive)
    path = package.related("", "officeDocument", "xl/workbook.xml")[0]
    book, relations = package.parse(path), package.relations(path)
    styles: dict[str, Style] = {}
    for part in package.related(path, "styles", "xl/styles.xml"):
        styles = read_styles(package.parse(part))
    strings = [
        read_string(item)
        for part in package.related(path, "sharedStrings", "xl/sharedStrings.xml")
        for root, is_whole in safe_xml.growing(package.open(part))
        for item in safe_xml.take_finished(root, is_whole)
        if safe_xml.local_name(item) == "si"
    ]
    from_1904 = any(is_true(one.get("date1904")) for one in book.iterfind("{*}workbookPr"))
    readers = []
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        kind, part = relations[next(v for key, v in sheet.items() if key.endswith("}id"))]
        if kind == "worksheet":
            is_hidden = sheet.get("state", "visible") != "visible"
            reader = _SheetReader(
                Draft(sheet.get("name", ""), is_hidden, from_1904), styles, strings
            )
            reader.read(package.open(part))
            reader.draft.comments = dict(_comments(package, part))
            readers.append(reader)
    # Libraries that cannot calculate store 0 for every formula, and ask for a calculation.
    if any(is_true(one.get("fullCalcOnLoad")) for one in book.iterfind("{*}calcPr")) and not any(
        reader.has_calculated for reader in readers
    ):
        for reader in readers:
            for (row, column), formula in reader.zero_formulas.items():
                reader.draft.put(row, column, formula)
    return [reader.draft for reader in readers]


class _SheetReader:
    def __init__(
        self, draft: Draft, styles: dict[str, Style], strings: list[str | list[Run]]
    ) -> None:
        self.draft = draft
        self.zero_formulas: dict[Place, str] = {}
        self.has_calculated = False
        self._styles, self._strings = styles, strings
        self._struck_columns: set[int] = set()
        self._row = -1

    def read(self, source: IO[bytes]) -> None:
        data = None
        for root, is_whole in safe_xml.growing(source):
            if data is None and (data := root.find("{*}sheetData")) is not None:
                self._read_columns(root)
            if data is not None:
                for row in safe_xml.take_finished(data, is_whole):
                    self._read_row(row)
        for merge in root.iterfind("{*}mergeCells/{*}mergeCell"):
            first, _colon, last = merge.get("ref", "").partition(":")
            if last:
                self.draft.merged.append((_place(first), _place(last)))

    def _read_columns(self, root: Element) -> None:
        for one in root.iterfind("{*}cols/{*}col"):
            first = int(one.get("min", "1"))
            columns = range(first - 1, min(int(one.get("max", first)), _LAST_COLUMN))
            if is_true(one.get("hidden")) or float(one.get("width") or 9) < LEAST_CHARACTERS:
                self.draft.hidden_columns.append(columns)
            if self._is_struck(one.get("style", "")):
                self._struck_columns.update(columns)

    def _is_struck(self, style: str) -> bool:
        return style in self._styles and self._styles[style].look.is_struck

    def _read_row(self, element: Element) -> None:
        draft, styles, usual = self.draft, self._styles, self._styles.get("0", Style())
        row = self._row = int(element.get("r") or self._row + 2) - 1
        if is_true(element.get("hidden")) or float(element.get("ht") or 15) < LEAST_HEIGHT:
            draft.hidden_rows.append(range(row, row + 1))
        is_struck = self._is_struck(element.get("s", ""))
        inherits = is_struck or bool(self._struck_columns)
        number, column = str(row + 1), -1
        cells: dict[int, Cell] = {}
        for cell in element:
            if reference := cell.get("r"):
                letters = reference.rstrip(_DIGITS)
                column = _column(letters)
                # A cell's own address counts for more than the row it is written in.
                is_here = reference == letters + number
            else:
                column, is_here = column + 1, True
            if not len(cell):
                continue
            place = (row, column) if is_here else _place(reference or "")
            meaning, look = style = styles.get(cell.get("s", "0"), usual)
            if inherits and style is usual and (is_struck or column in self._struck_columns):
                look = Look(True, look.colours)
            value = self._value(cell, place)
            if isinstance(value, float):
                if meaning != "number":
                    value = from_serial(value, meaning, draft.counts_from_1904)
            elif isinstance(value, list) or (isinstance(value, str) and not value.strip()):
                draft.put(*place, value, look)
                continue
            # The usual cell is spared a call: a long log has a third of a million.
            if is_here and look == PLAIN:
                cells[column] = value
            else:
                draft.put(*place, value, look)
        if row < 0:
            raise ValueError("Rows count from 1.")
        if cells:
            draft.cells.setdefault(row, {}).update(cells)

    def _value(self, cell: Element, place: Place) -> Cell | list[Run]:
        kind, stored, formula = cell.get("t"), None, None
        for child in cell:
            ending = child.tag[-2:]
            if ending in ("}v", "v"):
                stored = child.text or ""
            elif ending in ("}f", "f"):
                formula = formula_text(child.text)
            elif ending == "is":
                return read_string(child)
        if formula:
            if stored is None or (not stored.strip() and kind != "str"):
                return formula
            if stored in ("0", "0.0"):
                self.zero_formulas[place] = formula
            elif stored:
                self.has_calculated = True
        if not stored:
            return "#N/A" if kind == "e" else ""
        if kind is None or kind == "n":
            try:
                return float(stored)
            except ValueError:
                return stored
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "b":
            return is_true(stored)
        if kind == "e" and not re.fullmatch(r"#N/A|#.*[!?]|Err:\d+", stored):
            # Such as #GETTING_DATA, which would not be known for an error.
            return f"#{stored.lstrip('#')}!"
        return from_iso(stored) if kind == "d" else unescape(stored)


def _comments(package: _Package, sheet: str) -> Iterator[tuple[Place, str]]:
    for part in package.related(sheet, "comments"):
        for note in package.parse(part).iterfind("{*}commentList/{*}comment"):
            text = "".join(unescape(piece.text) for piece in note.iterfind(".//{*}t"))
            if text.strip():
                yield _place(note.get("ref", "").partition(":")[0]), text
    # A thread has a note as well, for older programs, which buries it in a long notice.
    threads: dict[Place, list[str]] = {}
    for part in package.related(sheet, "threadedComment"):
        for post in package.parse(part).iterfind("{*}threadedComment[@ref]"):
            threads.setdefault(_place(post.attrib["ref"]), []).append(post.findtext("{*}text", ""))
    yield from ((place, "\n".join(posts)) for place, posts in threads.items())


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError("Not a column.")
    return sum(26**power * (ord(c) - 64) for power, c in enumerate(letters.upper()[::-1])) - 1


def _place(reference: str) -> Place:
    reference = reference.replace("$", "")
    letters = reference.rstrip(_DIGITS)
    if (row := int(reference[len(letters) :])) < 1:
        raise ValueError("Rows count from 1.")
    return row - 1, _column(letters)
