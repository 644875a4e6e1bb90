"""From blocks to pieces: one tank's volumes, or one of its grids, however folded on the sheet."""

import re
from dataclasses import dataclass, field, replace
from decimal import Decimal

from lingo import gettext as _
from sheets.capacity.blocks import Block, cell_at, find_blocks, is_gauge
from sheets.capacity.tanks import tank_in
from sheets.columns import ColumnReader
from sheets.files import read_sheets
from sheets.gauges import LENGTHS, VOLUMES, parse_inches, unit_of
from sheets.grid import Cell, Sheet, words_of
from sheets.numbers import is_number
from sheets.problems import Remark, Report, Unreadable
from sheets.tables import Table

_POSITIVE = {"aft", "stern", "popa", "s", "stbd", "starboard", "estribor"}
_NEGATIVE = {"fwd", "fore", "forward", "head", "bow", "proa", "p", "port", "babor"}
_NOT_VOLUME = {
    "diff",
    "difference",
    "increment",
    "inc",
    "incr",
    "diferencia",
    "incremento",
    "%",
    "per",
}
_VOLUME = {"volume", "vol", "capacity", "volumen", "capacidad"}


@dataclass
class Piece:
    """Units and gauge are "" where the file does not say. With no `axis`, it is plain volumes."""

    sheet: str
    tank: str
    gauge: str
    height_unit: str
    value_unit: str
    axis: tuple[Decimal, ...]
    # The headings say "aft", "port" or the like, so the axis is by the stern or starboard positive.
    is_signed: bool
    in_feet: bool = False
    rows: list[tuple[Decimal, tuple[Decimal | None, ...]]] = field(default_factory=list)


@dataclass
class TableFile:
    pieces: list[Piece]
    report: Report


def read_tables(
    content: bytes, decimal: str = "", sheet: str = "", encoding: str = ""
) -> TableFile:
    file = TableFile([], Report())
    for one in read_sheets(content, encoding):
        if sheet.casefold() in ("", one.name.casefold()):
            _read_sheet(one, decimal, file)
    if not file.pieces:
        raise Unreadable(
            _(
                "No table was found. It needs a column headed innage, ullage or sounding, and "
                "one of volumes."
            )
        )
    return file


def _read_sheet(sheet: Sheet, decimal: str, file: TableFile) -> None:
    blocks = list(find_blocks(sheet))
    if not blocks:
        file.report.skipped.append(
            Remark(_("Sheet “%(name)s” has no gauges.") % {"name": sheet.name})
        )
        return
    report, width = Report(), max(map(len, sheet.rows))
    headings = [""] * width
    cells: dict[int, list[Cell]] = {}
    for block in reversed(blocks):
        for column in (*range(block.left, block.right), *block.value_columns):
            headings[column] = block.heading(column)
        for column in (block.left, block.left + block.has_inch_column, *_columns(block)):
            cells.setdefault(column, []).extend(
                cell_at(sheet, r, column) for r in range(block.first, block.end)
            )
    reader = ColumnReader(Table(sheet, headings, [], 0, 0, 0), report)
    reader.decide_marks(cells, decimal)

    pieces: dict[tuple[object, ...], Piece] = {}
    tank = tank_in(sheet.name)
    for block in blocks:
        tank = block.tank or tank
        piece = _describe(block, tank)
        key = (tank, piece.gauge, piece.axis, piece.height_unit, piece.value_unit)
        _read_rows(block, pieces.setdefault(key, piece), reader)
    for piece in pieces.values():
        _finish(piece, reader)
    file.pieces += pieces.values()

    report.sort()
    prefix = f"{sheet.name}: " if sheet.name else ""
    for name in ("problems", "notes", "skipped"):
        getattr(file.report, name).extend(
            replace(r, message=prefix + r.message) for r in getattr(report, name)
        )
    for question in report.questions:
        file.report.ask(question)


def _axis(block: Block) -> dict[int, tuple[Decimal, bool]]:
    """For each column headed by a trim or list: its value, and whether words gave its sign."""
    found = {}
    for column in block.value_columns:
        heading = block.heading(column)
        words = set(words_of(heading))
        text = re.sub(r"(?i)m\^?3|m³", "", heading).replace("−", "-")
        figures = re.findall(r"[-+]?\d+(?:[.,]\d+)?", text)
        if words & {"even", "upright", "ek", "adrizado", "iguales"}:
            found[column] = Decimal(0), True
        elif len(figures) == 1 and not words & _NOT_VOLUME:
            value = Decimal(figures[0].replace(",", "."))
            side = bool(words & _POSITIVE) - bool(words & _NEGATIVE)
            found[column] = (abs(value) * side, True) if side else (value, not value)
    return found if len({value for value, _signed in found.values()}) == len(found) > 1 else {}


def _columns(block: Block) -> list[int]:
    if axis := _axis(block):
        return sorted(axis, key=lambda column: axis[column][0])

    def merit(column: int) -> tuple[bool, bool]:
        heading = block.heading(column)
        words = set(words_of(heading))
        return not words & _NOT_VOLUME, bool(words & _VOLUME or unit_of(heading, VOLUMES))

    return [max(block.value_columns, key=merit)]


def _describe(block: Block, tank: str) -> Piece:
    axis, columns = _axis(block), _columns(block)
    heading = block.heading(columns[0])
    value_unit = unit_of(heading, VOLUMES) or unit_of(" ".join(block.titles), VOLUMES)
    first = cell_at(block.sheet, block.first, block.left)
    in_feet = block.has_inch_column or (
        parse_inches(first) is not None and not re.fullmatch(r"[\d /]+", str(first))
    )
    return Piece(
        sheet=block.sheet.name,
        tank=tank,
        gauge=block.gauge,
        height_unit="in" if in_feet else unit_of(block.heading(block.left), LENGTHS),
        value_unit=value_unit,
        axis=tuple(axis[column][0] for column in columns) if axis else (),
        is_signed=bool(axis) and all(signed for _value, signed in axis.values()),
        in_feet=in_feet,
    )


def _read_rows(block: Block, piece: Piece, reader: ColumnReader) -> None:
    columns, feet = _columns(block), Decimal(0)
    for index in range(block.first, block.end):
        line, row = index + 1, [cell_at(block.sheet, index, column) for column in columns]
        gauge = cell_at(block.sheet, index, block.left + block.has_inch_column)
        has_values = any(map(is_number, row))
        if _is_furniture(gauge, has_values):
            continue
        if block.sheet.separator and (overflow := _overflow(block, index)):
            reader.fault(overflow, line)
            continue
        height = _height(gauge, piece, reader, line, block.left + block.has_inch_column)
        if block.has_inch_column and (written := cell_at(block.sheet, index, block.left)) != "":
            feet = reader.number(written, line, block.left) or Decimal(0)
        values = tuple(
            _value(cell, piece, reader, line, c) for cell, c in zip(row, columns, strict=True)
        )
        if height is not None:
            piece.rows.append((height + feet * 12, values))


def _is_furniture(gauge: Cell, has_values: bool) -> bool:
    """Blank lines, page numbers, signatures, and a header repeated at the foot."""
    if is_gauge(gauge):
        return False
    return not has_values or (
        isinstance(gauge, str) and gauge[:1].isalpha() and not re.search(r"\d", gauge)
    )


def _overflow(block: Block, index: int) -> str:
    width = max(len(row) for row in block.sheet.rows[block.top : block.first])
    if any(cell != "" for cell in block.sheet.rows[index][width:]):
        return _("This row has more cells than the header. Is there an unquoted “%(mark)s”?") % {
            "mark": block.sheet.separator
        }
    return ""


def _height(
    cell: Cell, piece: Piece, reader: ColumnReader, line: int, column: int
) -> Decimal | None:
    inches = parse_inches(cell)
    if inches is not None and piece.height_unit in ("in", ""):
        piece.height_unit = "in"
        return inches
    height = reader.number(cell, line, column)
    if height is not None and height < 0:
        reader.fault(_("%(value)s is negative.") % {"value": height}, line, column)
    return height


def _value(
    cell: Cell, piece: Piece, reader: ColumnReader, line: int, column: int
) -> Decimal | None:
    if piece.axis and cell in ("", "*", "-", "–", "—"):
        reader.note(_("No value here. A look-up that needs it will be refused."), line, column)
        return None
    value = reader.number(cell, line, column)
    if value is not None and value < 0 and not piece.axis:
        reader.fault(_("%(value)s is negative.") % {"value": value}, line, column)
    return value


def _finish(piece: Piece, reader: ColumnReader) -> None:
    piece.rows.sort(key=lambda row: row[0])
    name = {"tank": piece.tank or _("the table")}
    if piece.gauge == "ullage" and not piece.axis and piece.rows[:1] == [(0, (0,))]:
        del piece.rows[0]
        message = _("Ullage 0 with volume 0 in %(tank)s: no ullage would mean a full tank.")
        reader.report.skipped.append(Remark(message % name))
    if len({height for height, _values in piece.rows}) < 2:
        reader.fault(_("There are too few rows in %(tank)s.") % name)
