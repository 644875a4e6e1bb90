"""XML Spreadsheet 2003, which many programs export under the name .xls."""

from collections.abc import Iterator
from typing import IO
from xml.etree.ElementTree import Element

from sheets.formats import safe_xml
from sheets.formats.draft import Cell, Draft, formula_text
from sheets.formats.looks import LEAST_HEIGHT, LEAST_WIDTH, PLAIN, Look, Run, colour_key
from sheets.formats.safe_xml import local_name
from sheets.formats.serials import from_iso

_SHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"
_LAST_COLUMN = 16_384


def read_xml_2003(source: IO[bytes]) -> list[Draft]:
    root = safe_xml.parse(source)
    looks = _looks(root)
    from_1904 = root.find("{*}ExcelWorkbook/{*}Date1904") is not None
    drafts = []
    for sheet in root.iterfind("{*}Worksheet"):
        state = sheet.findtext("{*}WorksheetOptions/{*}Visible", "")
        drafts.append(Draft(_get(sheet, "Name"), "Hidden" in state, from_1904))
        for table in sheet.iterfind("{*}Table"):
            _read_table(table, drafts[-1], looks)
    return drafts


def _get(element: Element, name: str) -> str:
    return element.get(_SHEET + name) or element.get(name) or ""


def _looks(root: Element) -> dict[str, Look]:
    settings: dict[str, dict[tuple[str, str], str]] = {}
    for style in root.iterfind("{*}Styles/{*}Style"):
        own = {
            (local_name(part), key.rpartition("}")[2]): value
            for part in style
            for key, value in part.items()
        }
        settings[_get(style, "ID")] = settings.get(_get(style, "Parent") or "Default", {}) | own
    return {
        name: Look(
            found.get(("Font", "StrikeThrough")) == "1",
            colour_key(found.get(("Interior", "Color"), ""), found.get(("Font", "Color"), "")),
        )
        for name, found in settings.items()
    }


def _placed(parent: Element, name: str, extent: str) -> Iterator[tuple[Element, range]]:
    """Each follows the one before, unless it has an index. `extent` counts the further ones."""
    position = 0
    for element in parent:
        if local_name(element) == name:
            start = int(_get(element, "Index") or position + 1) - 1
            if start < position:
                raise ValueError("Cells overlap.")
            position = start + 1 + max(int(_get(element, extent) or 0), 0)
            yield element, range(start, position)


def _is_hidden(line: Element, measure: str, least: float) -> bool:
    return _get(line, "Hidden") in ("1", "true") or float(_get(line, measure) or least) < least


def _read_table(table: Element, draft: Draft, looks: dict[str, Look]) -> None:
    column_styles: dict[int, str] = {}
    for element, columns in _placed(table, "Column", "Span"):
        column_styles |= dict.fromkeys(columns[:_LAST_COLUMN], _get(element, "StyleID"))
        if _is_hidden(element, "Width", LEAST_WIDTH):
            draft.hidden_columns.append(columns)
    usual = _get(table, "StyleID") or "Default"
    # For each column, the last row of a merged cell that reaches down from above.
    covered: dict[int, int] = {}
    for element, rows in _placed(table, "Row", "Span"):
        if _is_hidden(element, "Height", LEAST_HEIGHT):
            draft.hidden_rows.append(rows)
        row = rows.start
        for cell, columns in _placed(element, "Cell", "MergeAcross"):
            column, value = columns.start, _value(cell)
            if value != "" and covered.get(column, -1) >= row:
                # Excel refuses this too. Its writer may have meant the next free column.
                raise ValueError("Cells overlap.")
            style = _get(cell, "StyleID") or _get(element, "StyleID") or column_styles.get(column)
            draft.put(row, column, value, looks.get(style or usual, PLAIN))
            further = int(_get(cell, "MergeDown") or 0)
            draft.merge(row, column, further + 1, len(columns))
            if further:
                covered |= dict.fromkeys(columns[:_LAST_COLUMN], row + further)
            for note in (child for child in cell if local_name(child) == "Comment"):
                if text := "".join(note.itertext()).strip():
                    draft.comments[row, column] = text


def _value(cell: Element) -> Cell | list[Run]:
    data = next((child for child in cell if local_name(child) == "Data"), None)
    kind = "" if data is None else _get(data, "Type")
    text = "" if data is None else "".join(data.itertext()).strip()
    if data is None or not text:
        if _get(cell, "Formula") and kind != "String":
            return formula_text(_get(cell, "Formula"))
        return "#N/A" if kind == "Error" else ""
    if kind == "Number":
        try:
            return float(text)
        except ValueError:
            return text
    if kind == "DateTime":
        return from_iso(text)
    if kind == "Boolean":
        return text.lower() in ("1", "true")
    if not len(data):
        return text
    # Where any run is marked as struck, the cell's style is only that of its first run.
    return list(_runs(data, False if data.find(".//{*}S") is not None else None, False))


def _runs(element: Element, is_struck: bool | None, is_raised: bool) -> Iterator[Run]:
    is_struck = local_name(element) == "S" or is_struck
    is_raised = local_name(element) == "Sup" or is_raised
    yield Run(element.text or "", is_struck, is_raised)
    for child in element:
        yield from _runs(child, is_struck, is_raised)
        yield Run(child.tail or "", is_struck, is_raised)
