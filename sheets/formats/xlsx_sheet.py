"""The cells, rows and columns of one sheet of an xlsx workbook."""

import io
import re
from typing import IO
from xml.etree.ElementTree import Element

from sheets.formats import safe_xml
from sheets.formats.draft import Cell, Draft, Place, formula_text
from sheets.formats.looks import LEAST_CHARACTERS, LEAST_HEIGHT, PLAIN, Look, Run
from sheets.formats.serials import Meaning, from_iso, from_serial
from sheets.formats.xlsx_styles import Style, is_true, read_string, unescape

_DIGITS = "0123456789"
_LAST_COLUMN = 16_384


class SheetReader:
    def __init__(
        self, draft: Draft, styles: dict[str, Style], strings: list[str | list[Run]]
    ) -> None:
        self.draft = draft
        self.zero_formulas: dict[Place, str] = {}
        self.has_calculated = False
        self._styles, self._strings = styles, strings
        self._struck_columns: set[int] = set()
        self._plain_styles = {
            key: one.meaning for key, one in ({"0": Style()} | styles).items() if one.look == PLAIN
        }
        # By their letters.
        self._columns: dict[str, int] = {}
        self._row = -1

    def read(self, source: IO[bytes]) -> None:
        data = None
        for root, is_whole in safe_xml.growing(_without_empty_tail(source.read())):
            if data is None and (data := root.find("{*}sheetData")) is not None:
                self._read_columns(root)
            if data is not None:
                for row in safe_xml.take_finished(data, is_whole):
                    self._read_row(row)
        for merge in root.iterfind("{*}mergeCells/{*}mergeCell"):
            first, _colon, last = merge.get("ref", "").partition(":")
            if last:
                self.draft.merged.append((place_of(first), place_of(last)))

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
        row = self._row = int(element.get("r") or self._row + 2) - 1
        if row < 0:
            raise ValueError("Rows count from 1.")
        if is_true(element.get("hidden")) or float(element.get("ht") or 15) < LEAST_HEIGHT:
            self.draft.hidden_rows.append(range(row, row + 1))
        is_struck = self._is_struck(element.get("s", ""))
        plain = {} if is_struck or self._struck_columns else self._plain_styles
        number, column, columns = str(row + 1), -1, self._columns
        value_tag = element.tag.removesuffix("row") + "v"
        cells: dict[int, Cell] = {}
        for cell in element:
            reference = cell.get("r", "")
            known = columns.get(reference.removesuffix(number))
            if known is not None:
                own_row, column = row, known
            elif reference:
                own_row, column = place_of(reference)
                columns[reference.rstrip(_DIGITS)] = column
            else:
                own_row, column = row, column + 1
            if not len(cell):
                continue
            # A short way for the usual cell, of which a long log has a third of a million.
            meaning, first = plain.get(cell.get("s", "0")), cell[0]
            if meaning and own_row == row and len(cell) == 1:
                kind = cell.get("t", "n")
                stored = first.text if first.tag == value_tag else None
                if stored and kind == "n":
                    cells[column] = _number(stored, meaning, self.draft.counts_from_1904)
                    continue
                text = self._strings[int(stored)] if stored and kind == "s" else read_string(first)
                if isinstance(text, str) and text.strip():
                    cells[column] = text
                    continue
            self._read_cell(cell, (own_row, column), is_struck or column in self._struck_columns)
        if cells:
            self.draft.cells.setdefault(row, {}).update(cells)

    def _read_cell(self, cell: Element, place: Place, is_line_struck: bool) -> None:
        style = cell.get("s", "0")
        meaning, look = self._styles.get(style) or Style()
        if is_line_struck and style == "0":
            look = Look(True, look.colours)
        self.draft.put(*place, self._value(cell, place, meaning), look)

    def _value(self, cell: Element, place: Place, meaning: Meaning) -> Cell | list[Run]:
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
            return _number(stored, meaning, self.draft.counts_from_1904)
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "b":
            return is_true(stored)
        if kind == "e" and not re.fullmatch(r"#N/A|#.*[!?]|Err:\d+", stored):
            # Such as #GETTING_DATA, which would not be known for an error.
            return f"#{stored.lstrip('#')}!"
        return from_iso(stored) if kind == "d" else unescape(stored)


def _without_empty_tail(xml: bytes) -> IO[bytes]:
    """Formatting may run on for a million rows after the last cell that holds anything."""
    last_cell, end = xml.rfind(b"</c>"), xml.rfind(b"</sheetData>")
    row_end = xml.find(b"</row>", max(last_cell, 0))
    # A cell whose closing tag is spelt in another way must not be cut off.
    if 0 <= last_cell < row_end < end and xml.count(b"</", row_end, end) == xml.count(
        b"</row>", row_end, end
    ):
        xml = xml[:row_end] + b"</row>" + xml[end:]
    return io.BytesIO(xml)


def _number(stored: str, meaning: Meaning, from_1904: bool) -> Cell:
    try:
        number = float(stored)
    except ValueError:
        return stored
    return number if meaning == "number" else from_serial(number, meaning, from_1904)


def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError("Not a column.")
    return sum(26**power * (ord(c) - 64) for power, c in enumerate(letters.upper()[::-1])) - 1


def place_of(reference: str) -> Place:
    reference = reference.replace("$", "")
    letters = reference.rstrip(_DIGITS)
    if (row := int(reference[len(letters) :])) < 1:
        raise ValueError("Rows count from 1.")
    return row - 1, _column(letters)
