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
from sheets.grid import MOST_ROWS, Cell, Sheet, is_blank, text_of, too_many_rows, words_of
from sheets.logs.headings import QUANTITIES, by_headings, direction_in, fit
from sheets.logs.mapping import map_columns
from sheets.logs.rows import LogRow, RowReader, bare_number, heading_units
from sheets.logs.sifting import VOYAGE_WIDE, sift
from sheets.numbers import MARKS, parse_number
from sheets.problems import Question, Remark, Report
from sheets.tables import Table, bare_table, choose_table, find_tables
from sheets.units import foreign_unit_in, unit_in_title, units_in

Rows = dict[int, list[Cell]]
ALL_VESSELS = "*"
_EXAMPLES = {"example", "sample", "template", "ejemplo", "modelo", "plantilla"}


@dataclass(frozen=True)
class LogOptions:
    """The user's answers. Whatever is empty is taken from the file, or asked."""

    direction: str = ""
    unit: str = ""
    decimal: str = ""
    date_order: str = ""
    sheet: str = ""
    encoding: str = ""
    vessel: str = ""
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
    mapping = map_columns(table, direction, options.columns, report)
    log = LogFile(table, names, mapping, direction, report)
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
        mapping = by_headings(table.headings)
        entries = len(sift(table, mapping, Report())) if fit(table.headings) and tables[1:] else 0
        suits = _direction_of(table) in ("", wanted)
        is_real = not table.sheet.hidden and not _EXAMPLES & set(words_of(table.name))
        return bool(entries), is_real, suits, entries

    return choose_table(tables, options.sheet, merit, report), [table.name for table in tables]


def _direction_of(table: Table) -> str:
    said = {direction_in(text) for text in (table.sheet.name, *table.titles)} - {""}
    if len(said) == 1:
        return said.pop()
    # Ships copy a load sheet for their discharges and leave "OBQ" and "B/L" standing.
    headings = [
        h
        for h in table.headings
        if not re.search(r"obq|rob|b/?o?l\b|lading|conocimiento", h, re.IGNORECASE)
    ]
    return direction_in(" ".join(headings))


def _read_rows(log: LogFile, options: LogOptions) -> list[LogRow]:
    table, mapping, report = log.table, log.mapping, log.report
    table.fill_merged({mapping[f] for f in VOYAGE_WIDE if f in mapping})
    entries = _of_one_vessel(sift(table, mapping, report), log, options.vessel)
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
    if sum(map(_is_far_off, rows)) * 2 > len(rows):
        columns.note(_("On most rows vessel and shore are far apart. Check the columns and units."))
    return _of_one_log(rows, log, options)


def _of_one_vessel(entries: Rows, log: LogFile, wanted: str) -> Rows:
    """Several names may be several ships, or one ship renamed."""
    column = log.mapping.get("vessel_name")
    if column is None or wanted == ALL_VESSELS:
        return entries
    names = {line: text_of(row[column]) for line, row in entries.items()}
    distinct = {name.casefold(): name for name in names.values() if name}
    if len(distinct) < 2:
        return entries
    if wanted.casefold() not in distinct:
        choices = [(name, name) for name in islice(distinct.values(), 200)]
        message = _("The file names more than one vessel. Whose voyages are wanted?")
        log.report.ask(
            Question("vessel", message, (*choices, (ALL_VESSELS, _("All: one vessel, renamed"))))
        )
        return entries
    own = {line for line, name in names.items() if name.casefold() == wanted.casefold()}
    other = _("Not marked as this vessel's")
    log.report.skipped += [Remark(other, line) for line in entries if line not in own]
    return {line: row for line, row in entries.items() if line in own}


def _is_far_off(row: LogRow) -> bool:
    return bool(
        row.shore_tcv and abs(row.vessel_tcv - row.obq_rob - row.shore_tcv) * 10 > row.shore_tcv
    )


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
    stated = heading_units(log.table, log.mapping)
    _report_foreign_units(log, stated, columns)
    found = next(iter(stated.values()), "") or unit_in_title(log.table.titles)
    for column, unit in stated.items():
        if unit != found:
            message = _("This column is in %(unit)s, and another quantity in %(other)s.")
            columns.fault(message % {"unit": unit, "other": found}, log.table.top + 1, column)
    if found and options.unit and found != options.unit:
        message = _("The file says its quantities are in %(unit)s, not %(other)s.")
        columns.fault(message % {"unit": found, "other": options.unit})
    return found or options.unit


def _report_foreign_units(log: LogFile, stated: dict[int, str], columns: ColumnReader) -> None:
    """Gallons or thousands leave the ratios right, so long as every column is in them."""
    foreign = {
        column: foreign_unit_in(log.table.headings[column])
        for name, column in log.mapping.items()
        if name in QUANTITIES
    }
    kinds = {unit for column, unit in foreign.items() if unit or column in stated}
    for column in (column for column, unit in foreign.items() if unit):
        if len(kinds) > 1:
            message = _("This column is in another unit than the other quantities.")
            columns.fault(message, log.table.top + 1, column)
        else:
            message = _("Logs are kept in bbl, m3, mt or lt. These figures are not converted.")
            columns.note(message, log.table.top + 1, column)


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
