"""OpenDocument spreadsheets, zipped or flat."""

import re
from collections.abc import Iterator
from typing import IO
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from sheets.formats import safe_xml
from sheets.formats.draft import (
    MOST_STRAY_LINES,
    BeyondLimits,
    Cell,
    Draft,
    formula_text,
)
from sheets.formats.looks import LEAST_HEIGHT, LEAST_WIDTH, Run
from sheets.formats.ods_styles import Styles, is_raised, strike_of
from sheets.formats.serials import from_iso, from_serial

OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_TYPE, _VALUE, _FORMULA = f"{OFFICE}value-type", f"{OFFICE}value", f"{TABLE}formula"
_STYLE, _DEFAULT_STYLE = f"{TABLE}style-name", f"{TABLE}default-cell-style-name"
_ACROSS, _DOWN = f"{TABLE}number-columns-repeated", f"{TABLE}number-rows-repeated"
_WIDTH, _HEIGHT = f"{TABLE}number-columns-spanned", f"{TABLE}number-rows-spanned"
_NOTE, _PARAGRAPH = f"{OFFICE}annotation", f"{TEXT}p"
_GROUPS = {
    f"{TABLE}table-{kind}"
    for line in ("row", "column")
    for kind in (f"{line}s", f"header-{line}s", f"{line}-group")
}
_SPACING = {f"{TEXT}s": " ", f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}
_ERROR = re.compile(r"#N/[AD]|#[\w/¡¿]+[!?]|Err:\d+")
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")
_LAST_COLUMN = 16_384


def read_ods(archive: ZipFile, limits: tuple[int, int]) -> list[Draft]:
    styles = Styles()
    if "styles.xml" in archive.namelist():
        styles.add(safe_xml.parse(archive.open("styles.xml")))
    return read_content(archive.open("content.xml"), styles, limits)


def read_content(source: IO[bytes], styles: Styles, limits: tuple[int, int]) -> list[Draft]:
    readers: dict[Element, _TableReader] = {}
    body = None
    for root, is_whole in safe_xml.growing(source):
        if body is None and (body := root.find(f"{OFFICE}body/{OFFICE}spreadsheet")) is not None:
            styles.add(root)
        for table in () if body is None else body.findall(f"{TABLE}table"):
            if table not in readers:
                readers[table] = _TableReader(table, styles, limits)
            readers[table].read(table, is_whole, is_hidden=False)
    if body is None:
        raise ValueError("Not a spreadsheet.")
    zero = body.find(f"{TABLE}calculation-settings/{TABLE}null-date")
    for reader in readers.values():
        if zero is not None and zero.get(f"{TABLE}date-value", "").startswith("1904"):
            reader.draft.counts_from_1904 = True
    return [reader.draft for reader in readers.values()]


class _TableReader:
    def __init__(self, table: Element, styles: Styles, limits: tuple[int, int]) -> None:
        is_hidden = styles.properties("table", table.get(_STYLE, "")).get("display") == "false"
        self.draft = Draft(table.get(f"{TABLE}name", ""), is_hidden)
        self._styles, self._limits = styles, limits
        self._column_styles: list[str] = []
        self._row = 0

    def read(self, parent: Element, is_whole: bool, is_hidden: bool) -> None:
        for child in safe_xml.take_finished(parent, is_whole):
            if child.tag == f"{TABLE}table-row":
                self._read_row(child, is_hidden)
            elif child.tag == f"{TABLE}table-column":
                self._read_column(child, is_hidden)
            elif child.tag in _GROUPS:
                self.read(child, True, is_hidden or _is_collapsed(child))
        if len(parent) and parent[0].tag in _GROUPS:
            self.read(parent[0], False, is_hidden or _is_collapsed(parent[0]))

    def _read_column(self, element: Element, is_hidden: bool) -> None:
        first = len(self._column_styles)
        count = min(_repeats(element, _ACROSS), _LAST_COLUMN - first)
        self._column_styles += [element.get(_DEFAULT_STYLE, "")] * count
        style = element.get(_STYLE, "")
        is_narrow = self._styles.is_narrower("table-column", style, "column-width", LEAST_WIDTH)
        if is_hidden or is_narrow or _is_collapsed(element):
            self.draft.hidden_columns.append(range(first, first + count))

    def _read_row(self, element: Element, is_hidden: bool) -> None:
        rows = range(self._row, self._row + _repeats(element, _DOWN))
        self._row = rows.stop
        style = element.get(_STYLE, "")
        is_low = self._styles.is_narrower("table-row", style, "row-height", LEAST_HEIGHT)
        if is_hidden or is_low or _is_collapsed(element):
            self.draft.hidden_rows.append(rows)
        column, row_style = 0, element.get(_DEFAULT_STYLE)
        for cell in element:
            columns = range(column, column + _repeats(cell, _ACROSS))
            self._read_cell(cell, rows, columns, cell.get(_STYLE) or row_style)
            column = columns.stop

    def _read_cell(self, cell: Element, rows: range, columns: range, style: str | None) -> None:
        draft = self.draft
        if cell.get(_WIDTH) or cell.get(_HEIGHT):
            # A template repeats its merged cells with its rows.
            for row in range(rows.start, min(rows.stop, self._limits[0])):
                draft.merge(row, columns.start, _repeats(cell, _HEIGHT), _repeats(cell, _WIDTH))
        if (note := cell.find(_NOTE)) is not None and (text := _plain(self._runs(note))):
            draft.comments[rows.start, columns.start] = text
        if (value := self._value(cell)) == "":
            return
        if len(rows) > MOST_STRAY_LINES and rows.stop > self._limits[0]:
            raise BeyondLimits(draft.name, max(rows.start, self._limits[0]), columns.start)
        if len(columns) > MOST_STRAY_LINES and columns.stop > self._limits[1]:
            raise BeyondLimits(draft.name, rows.start, max(columns.start, self._limits[1]))
        for column in columns:
            inherited = self._column_styles[column] if column < len(self._column_styles) else ""
            look = self._styles.look(style or inherited)
            for row in rows:
                draft.put(row, column, value, look)

    def _value(self, cell: Element) -> Cell | list[Run]:
        kind, formula = cell.get(_TYPE), cell.get(_FORMULA)
        if formula or cell.get(_CALC_TYPE) == "error":
            # An error may come with a stored value of 0.
            shown = _plain(self._runs(cell))
            if _ERROR.fullmatch(shown):
                return shown
            if cell.get(_CALC_TYPE) == "error":
                return "#N/A"
        if kind != "string":
            if number := cell.get(_VALUE):
                return float(number)
            if day := cell.get(f"{OFFICE}date-value"):
                return from_iso(day)
            if time := cell.get(f"{OFFICE}time-value"):
                return _time(time)
            if truth := cell.get(f"{OFFICE}boolean-value"):
                return truth.lower() == "true"
        stored = cell.get(f"{OFFICE}string-value")
        runs = [Run(stored)] if stored else self._runs(cell)
        if _plain(runs):
            return runs[0].text if runs == [Run(runs[0].text)] else runs
        # LibreOffice writes the empty string as an empty paragraph, with no type.
        is_empty_string = kind in (None, "string") and (runs or stored is not None)
        return (
            formula_text(re.sub(r"^\w+:(?==)", "", formula))
            if formula and not is_empty_string
            else ""
        )

    def _runs(self, parent: Element) -> list[Run]:
        """Of its own paragraphs, not those of a note or a drawing within it."""
        runs: list[Run] = []
        for child in parent:
            if child.tag in (_PARAGRAPH, f"{TEXT}h", f"{TEXT}list"):
                runs += [Run("\n")] if runs else []
                runs += self._spans(child, None, False)
        return runs

    def _spans(self, element: Element, struck: bool | None, raised: bool) -> Iterator[Run]:
        if element.tag == f"{TEXT}span":
            found = self._styles.properties("text", element.get(f"{TEXT}style-name", ""))
            struck = struck if strike_of(found) is None else strike_of(found)
            raised = raised or is_raised(found)
        yield Run(element.text or "", struck, raised)
        for child in element:
            if child.tag in _SPACING:
                yield Run(_SPACING[child.tag] * min(_repeats(child, f"{TEXT}c"), 1_000))
            elif child.tag != _NOTE:
                yield from self._spans(child, struck, raised)
            yield Run(child.tail or "", struck, raised)


def _plain(runs: list[Run]) -> str:
    return "".join([run.text for run in runs]).strip()


def _repeats(element: Element, attribute: str) -> int:
    count = element.get(attribute)
    return max(int(count), 1) if count else 1


def _is_collapsed(element: Element) -> bool:
    visibility = element.get(f"{TABLE}visibility", "visible")
    return visibility != "visible" or element.get(f"{TABLE}display") == "false"


def _time(text: str) -> Cell:
    if not (match := _DURATION.fullmatch(text)):
        return text
    days = int(match[1]) / 24 + int(match[2]) / 1_440 + float(match[3]) / 86_400
    return from_serial(days, "date" if days < 1 else "duration", from_1904=False)
