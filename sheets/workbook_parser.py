"""The child process of `sheets.workbooks`: a workbook on stdin, its cells pickled on stdout."""

import datetime
import io
import pickle
import re
import sys
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MEMORY = 2 * 2**30
_ERROR_CELL = re.compile(
    rb'<(?:\w+:)?c (?=[^>]*\bt="e")[^>]*\br="([A-Z]+)(\d+)"[^>/]*>.{0,9000}?<(?:\w+:)?v>([^<]*)',
    re.S,
)


def parse(content: bytes, most_rows: int, most_columns: int) -> object:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = {}
    for meta in workbook.sheets_metadata:
        if meta.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(meta.name)
        last_row, last_column = sheet.end or (0, 0)
        if last_row >= most_rows:
            return "rows"
        if last_column >= most_columns:
            return "columns"
        rows = [[_plain(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
        hidden = meta.visible != SheetVisibleEnum.Visible
        sheets[meta.name] = (meta.name, rows, sheet.merged_cell_ranges or [], hidden)
    for name, row, column, error in _formula_errors(content):
        if name in sheets:
            sheets[name][1][row][column] = error
    return list(sheets.values())


def _plain(cell: object) -> object:
    if isinstance(cell, datetime.datetime):
        return cell.date()
    if isinstance(cell, str | float | bool | datetime.date):
        return cell
    return float(cell) if isinstance(cell, int) else str(cell)


def _formula_errors(content: bytes) -> Iterator[tuple[str, int, int, str]]:
    """Calamine reads #REF! as an empty cell, which would pass for a figure still to come."""
    if not content.startswith(b"PK"):
        return
    archive = zipfile.ZipFile(io.BytesIO(content))
    if "xl/_rels/workbook.xml.rels" not in archive.namelist():
        return
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
        xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
        for letters, row, error in _ERROR_CELL.findall(xml) if b't="e"' in xml else ():
            column = sum(26**power * (code - 64) for power, code in enumerate(reversed(letters)))
            yield sheet.get("name", ""), int(row) - 1, column - 1, error.decode()


if __name__ == "__main__":
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    pickle.dump(parse(sys.stdin.buffer.read(), *map(int, sys.argv[1:3])), sys.stdout.buffer)
