"""From a file to log rows: the right table, its columns, its unit, then row by row."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from itertools import islice

from lingo import gettext as _
from sheets.columns import ColumnReader
from sheets.files import read_sheets
from sheets.grid import MOST_ROWS, Cell, Sheet, too_many_rows
from sheets.logs.choices import is_blank
from sheets.logs.headings import QUANTITIES, direction_in, fit, map_columns
from sheets.logs.rows import LogRow, RowReader, bare_number
from sheets.logs.sifting import sift
from sheets.numbers import MARKS, is_number, parse_number
from sheets.problems import Remark, Report
from sheets.tables import Table, bare_table, choose_table, find_tables
from sheets.units import unit_in_title, units_in

Rows = dict[int, list[Cell]]


@dataclass(frozen=True)
class LogOptions:
    """The user's answers. Whatever is empty is taken from the file, or asked."""

    direction: str = ""
    unit: str = ""
    decimal: str = ""
    date_order: str = ""
    sheet: str = ""
    encoding: str = ""
    columns: Mapping[str, int] | None = None


@dataclass
class LogFile:
    table: Table
    table_names: list[str]
    mapping: dict[str, int]
    direction: str
    report: Report
    rows: list[LogRow] = field(default_factory=list)


def read_log(content: bytes, options: LogOptions) -> LogFile:
    """Raises `Unreadable` if the file cannot be opened; any other fault is in the report."""
    report = Report()
    table, names = _choose(read_sheets(content, options.encoding), options, report)
    direction = options.direction or _direction_of(table) or "load"
    log = LogFile(table, names, _mapping(table, options, direction, report), direction, report)
    if _direction_of(table) not in ("", direction):
        report.notes.append(
            Remark(_("The file's titles speak of the other log: load and discharge must not mix."))
        )
    if report.is_clear:
        log.rows = _read_rows(log, options)
    report.sort()
    return log


def _choose(sheets: list[Sheet], options: LogOptions, report: Report) -> tuple[Table, list[str]]:
    tables = [
        table
        for sheet in sheets
        for table in find_tables(sheet, fit, lambda title: bool(direction_in(title)))
        or [bare_table(sheet)]
    ]
    wanted = options.direction or "load"

    def merit(table: Table) -> tuple[float, ...]:
        mapping, _rivals = map_columns(table.headings)
        entries = len(sift(table, mapping, Report())) if fit(table.headings) and tables[1:] else 0
        suits = _direction_of(table) in ("", wanted)
        return bool(entries), not table.sheet.hidden, suits, entries

    return choose_table(tables, options.sheet, merit, report), [table.name for table in tables]


def _direction_of(table: Table) -> str:
    said = {direction_in(text) for text in (table.sheet.name, *table.titles)} - {""}
    if len(said) == 1:
        return said.pop()
    # Ships copy a load sheet for their discharges and leave "OBQ" and "B/L" standing.
    headings = [h for h in table.headings if not re.search(r"obq|rob|b/?o?l", h, re.IGNORECASE)]
    return direction_in(" ".join(headings))


def _mapping(table: Table, options: LogOptions, direction: str, report: Report) -> dict[str, int]:
    def holds_numbers(column: int) -> bool:
        cells = [row[column] for row in islice(table.rows.values(), 200)]
        cells = [cell for cell in cells if not is_blank(cell)]
        return len(cells) < 3 or any(is_number(bare_number(cell)) for cell in cells)

    if options.columns is not None:
        mapping = {f: c for f, c in options.columns.items() if 0 <= c < len(table.headings)}
    else:
        mapping, rivals = map_columns(table.headings, direction, holds_numbers)
        message = _("Not used: an earlier column has the same meaning.")
        report.notes += [table.remark(message, column=column) for column in rivals]
        if not mapping.keys() & {"obq_rob", "net"}:
            message = _("Not used, and no column was found for OBQ or ROB. Is it this one?")
            report.notes += [
                table.remark(message, column=column)
                for column in range(len(table.headings))
                if column not in mapping.values()
                and any(is_number(row[column]) for row in islice(table.rows.values(), 20))
            ]
    seen = ", ".join(filter(None, table.headings))[:300] or "-"
    row = table.top + 1
    if not mapping.keys() & {"vessel_tcv", "net"}:
        message = _(
            "No column holds the vessel's quantity (vessel_tcv). The headings are: %(seen)s"
        )
        report.problems.append(Remark(message % {"seen": seen}, row))
    if "shore_tcv" not in mapping:
        message = _("No column holds the shore quantity (shore_tcv). The headings are: %(seen)s")
        report.problems.append(Remark(message % {"seen": seen}, row))
    return mapping


def _read_rows(log: LogFile, options: LogOptions) -> list[LogRow]:
    table, mapping, report = log.table, log.mapping, log.report
    table.fill_merged({mapping[f] for f in ("voyage", "date", "port", "unit") if f in mapping})
    entries = sift(table, mapping, report)
    if len(entries) > MOST_ROWS:
        raise too_many_rows()
    columns = ColumnReader(table, report)
    unit = _unit(log, options, columns)
    numeric = [mapping[f] for f in (*QUANTITIES, "capacity_pct", "ratio") if f in mapping]
    columns.decide_marks(
        {column: [bare_number(row[column]) for row in entries.values()] for column in numeric},
        options.decimal,
        partial(_infer_mark, log, entries, unit),
    )
    if (column := mapping.get("date")) is not None:
        columns.decide_order(column, (row[column] for row in entries.values()), options.date_order)
    if any(question.option == "decimal" for question in report.questions):
        return []

    reader = RowReader(columns, mapping, unit)
    rows = [row for line, cells in entries.items() if (row := reader.read(line, cells))]
    if not entries:
        columns.fault(_("There are no voyages under the header."), table.top + 1)
    _shares_as_percent(rows, log, entries, columns)
    _number_voyages(rows, log)
    _point_out_repeats(rows, columns)
    return _of_one_log(rows, log, options)


def _point_out_repeats(rows: list[LogRow], columns: ColumnReader) -> None:
    first_lines: dict[tuple[object, ...], int] = {}
    for row in rows:
        key = (row.direction, row.voyage, row.date, row.cargo, row.vessel_tcv, row.shore_tcv)
        if (first := first_lines.setdefault(key, row.line)) != row.line:
            columns.note(_("This repeats row %(row)d, and both count.") % {"row": first}, row.line)


def _of_one_log(rows: list[LogRow], log: LogFile, options: LogOptions) -> list[LogRow]:
    report = log.report
    if rows and all(row.direction not in ("", log.direction) for row in rows):
        if options.direction:
            report.problems.append(Remark(_("Every row of this file belongs to the other log.")))
            return []
        log.direction = rows[0].direction
    other = _("Belongs to the other log")
    report.skipped += [
        Remark(other, r.line) for r in rows if r.direction not in ("", log.direction)
    ]
    return [row for row in rows if row.direction in ("", log.direction)]


def _unit(log: LogFile, options: LogOptions, columns: ColumnReader) -> str:
    """The unit of rows that name none themselves."""
    stated = {
        column: units.pop()
        for name, column in log.mapping.items()
        if name in QUANTITIES and len(units := units_in(log.table.headings[column])) == 1
    }
    found = next(iter(stated.values()), "") or unit_in_title(log.table.titles)
    for column, unit in stated.items():
        if unit != found:
            message = _("This column is in %(unit)s, and another quantity in %(other)s.")
            columns.fault(message % {"unit": unit, "other": found}, log.table.top + 1, column)
    if found and options.unit and found != options.unit:
        message = _("The file says its quantities are in %(unit)s, not %(other)s.")
        columns.fault(message % {"unit": found, "other": options.unit})
    return found or options.unit


def _infer_mark(log: LogFile, entries: Rows, unit: str, doubtful: str) -> str:
    """Settle 849,442 where the file proves it: only one reading brings vessel near shore."""
    sound = [mark for mark in MARKS.values() if _reconciles(log.mapping, entries, mark)]
    if len(sound) == 1:
        return sound[0]
    # Barrels are never kept to three decimals, and a comma cannot both separate and mark them.
    if "unit" in log.mapping:
        units = {u for row in entries.values() for u in units_in(str(row[log.mapping["unit"]]))}
        unit = units.pop() if len(units) == 1 else unit
    return "." if "," in doubtful and (unit == "bbl" or log.table.sheet.separator == ",") else ""


def _reconciles(mapping: dict[str, int], entries: Rows, mark: str) -> bool:
    close = tried = 0
    for row in islice(entries.values(), 200):
        cells = {f: bare_number(row[mapping[f]]) for f in QUANTITIES if f in mapping}
        try:
            values = {f: parse_number(c, mark) for f, c in cells.items() if not is_blank(c)}
            net = values.get("vessel_tcv") and values["vessel_tcv"] - values.get("obq_rob", 0)
            close += abs((net or values["net"]) / values["shore_tcv"] - 1) * 20 < 1
        except (ValueError, KeyError, ArithmeticError):
            continue
        tried += 1
    return close * 2 > tried


def _shares_as_percent(
    rows: list[LogRow], log: LogFile, entries: Rows, columns: ColumnReader
) -> None:
    """A workbook stores a cell that shows 96 % as 0.96."""
    column = log.mapping.get("capacity_pct")
    if column is None:
        return
    shares = [row for row in rows if row.capacity_pct is not None]
    fractions = log.table.headings[column] != "capacity_pct" and all(
        (row.capacity_pct or 0) <= 1 and "%" not in str(entries[row.line][column]) for row in shares
    )
    if shares and fractions:
        columns.note(_("These are fractions of one, and were read as percent."), column=column)
    for row in shares:
        row.capacity_pct = (row.capacity_pct or Decimal(0)) * (100 if fractions else 1)
        if row.capacity_pct > 100:
            columns.fault(_("A share of capacity cannot be above 100."), row.line, column)


def _number_voyages(rows: list[LogRow], log: LogFile) -> None:
    """Without voyage numbers each row is a voyage: named by its date, else latest first."""
    if "voyage" in log.mapping:
        return
    log.report.notes.append(Remark(_("There are no voyage numbers, so each row is one voyage.")))
    seen: Counter[str] = Counter()
    for index, row in enumerate(rows):
        name = row.date.isoformat() if row.date else str(len(rows) - index)
        seen[name] += 1
        row.voyage = name if seen[name] == 1 else f"{name}-{seen[name]}"
