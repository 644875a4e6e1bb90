"""From blocks to pieces: one tank's volumes, or one of its grids, however folded on the sheet."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import chain

from lingo import gettext as _
from sheets.capacity.blocks import Block, cell_at, find_blocks, is_gauge
from sheets.capacity.tanks import tank_in
from sheets.capacity.values import axis_of, column_sets, report_rivals
from sheets.columns import ColumnReader
from sheets.files import read_sheets
from sheets.gauges import LENGTHS, VOLUMES, parse_inches, unit_of
from sheets.grid import Cell, Sheet
from sheets.numbers import is_number
from sheets.problems import Remark, Report, Unreadable
from sheets.tables import Table, line_of, overflow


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
        for column in (block.left, block.left + block.has_inch_column, *chain(*column_sets(block))):
            cells.setdefault(column, []).extend(
                cell_at(sheet, r, column) for r in range(block.first, block.end)
            )
    reader = ColumnReader(Table(sheet, headings, [], 0, 0, 0), report)
    reader.decide_marks(cells, decimal)

    pieces: dict[tuple[object, ...], Piece] = {}
    tank = tank_in(sheet.name)
    for block in blocks:
        tank = block.tank or tank
        report_rivals(block, reader)
        for columns in column_sets(block):
            piece = _describe(block, columns, tank)
            key = (tank, piece.gauge, piece.axis, piece.height_unit, piece.value_unit)
            _read_rows(block, columns, pieces.setdefault(key, piece), reader)
    for piece in pieces.values():
        _finish(piece, reader)
    file.pieces += pieces.values()

    report.sort()
    prefix = f"{sheet.name}: " if sheet.name else ""
    for name in ("problems", "notes", "skipped"):
        getattr(file.report, name).extend(
            replace(r, message=prefix + r.message) for r in dict.fromkeys(getattr(report, name))
        )
    for question in report.questions:
        file.report.ask(question)


def _describe(block: Block, columns: list[int], tank: str) -> Piece:
    axis = axis_of(block) if len(columns) > 1 else {}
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


def _read_rows(block: Block, columns: list[int], piece: Piece, reader: ColumnReader) -> None:
    feet = Decimal(0)
    width = max(len(row) for row in block.sheet.rows[block.top : block.first])
    for index in range(block.first, block.end):
        line, row = index + 1, [cell_at(block.sheet, index, column) for column in columns]
        gauge = cell_at(block.sheet, index, block.left + block.has_inch_column)
        has_values = any(map(is_number, row))
        if _is_furniture(gauge, has_values):
            if has_values:
                shown = line_of([gauge, *row])[:80]
                reader.report.skipped.append(Remark(_("No gauge") + f": {shown}", line))
            continue
        if too_long := overflow(block.sheet, line, width):
            reader.report.problems.append(too_long)
            continue
        height = _height(gauge, block, piece, reader, line)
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


def _height(
    cell: Cell, block: Block, piece: Piece, reader: ColumnReader, line: int
) -> Decimal | None:
    inches, column = parse_inches(cell), block.left + block.has_inch_column
    if inches is not None and piece.height_unit in ("in", ""):
        piece.height_unit = "in"
        return inches
    height = reader.quantity(cell, line, column)
    if height and piece.in_feet and not block.has_inch_column:
        reader.fault(_("Is this feet or inches? Write it like the other gauges."), line, column)
    return height


def _value(
    cell: Cell, piece: Piece, reader: ColumnReader, line: int, column: int
) -> Decimal | None:
    if piece.axis and cell in ("", "*", "-", "–", "—"):
        reader.note(_("No value here. A look-up that needs it will be refused."), line, column)
        return None
    return (reader.number if piece.axis else reader.quantity)(cell, line, column)


def _finish(piece: Piece, reader: ColumnReader) -> None:
    piece.rows.sort(key=lambda row: row[0])
    name = {"tank": piece.tank or _("the table")}
    if piece.gauge == "ullage" and not piece.axis and piece.rows[:1] == [(0, (0,))]:
        del piece.rows[0]
        message = _("Ullage 0 with volume 0 in %(tank)s: no ullage would mean a full tank.")
        reader.report.skipped.append(Remark(message % name))
    readings = Counter(height for height, _values in set(piece.rows))
    if len(readings) < 2:
        reader.fault(_("There are too few rows in %(tank)s.") % name)
    # A few repeats are slips, which the audit lists.
    elif sum(count > 1 for count in readings.values()) * 2 > len(readings):
        message = _(
            "Most gauges of %(tank)s come twice, with different figures. Are two tanks named "
            "alike, or is each gauge split over two columns?"
        )
        reader.fault(message % name)
