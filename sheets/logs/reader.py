"""From a file to log rows. Each cell ends as used, as passed over with a reason, or as asked."""

from dataclasses import dataclass, field

from lingo import gettext as _
from sheets.collector import collector_paused
from sheets.files import read_sheets
from sheets.grid import MOST_ROWS, Sheet, too_many_rows
from sheets.leftovers import ask_about_leftovers
from sheets.logs.dating import order_in
from sheets.logs.ends import split_by_end
from sheets.logs.headings import ENDS
from sheets.logs.layout import LogTable, Part
from sheets.logs.mapping import map_columns
from sheets.logs.numbering import put_in_order, tell_years_apart
from sheets.logs.options import LogOptions
from sheets.logs.parts import PartReader, account_for
from sheets.logs.rivals import Rivals
from sheets.logs.roles import columns_to_map
from sheets.logs.rows import LogRow
from sheets.logs.selecting import select_logs
from sheets.logs.ships import keep_one_ship
from sheets.logs.workbook import Workbook
from sheets.mapping import Column
from sheets.problems import Remark, Report
from sheets.samples import Sample
from sheets.tables import Table


@dataclass
class LogFile:
    """`table` and `mapping` are those of the first table that was read."""

    table: Table
    table_names: list[str]
    mapping: dict[str, int]
    direction: str
    report: Report
    rows: list[LogRow] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)

    def remark(self, message: str, row: LogRow, name: str = "") -> Remark:
        """About a row, and the column that its field `name` came from."""
        own = [part for part in self.parts if part.source.sheet.name == row.sheet]
        part = next((part for part in own if part.end == row.direction), own[0])
        return part.source.table.remark(message, row.line, part.mapping.get(name))


def read_log(content: bytes, options: LogOptions) -> LogFile:
    """Raises `Unreadable` if the file cannot be opened; any other fault is in the report."""
    return read_log_sheets(read_sheets(content, options.encoding), options)


@collector_paused()
def read_log_sheets(sheets: list[Sheet], options: LogOptions) -> LogFile:
    """Leaves the sheets as they are, so that they can be read again with other answers."""
    report = Report(options.answers, options.memory)
    report.sheets = sheets
    workbook = Workbook(sheets, options, report)
    logs = workbook.open()
    keep_one_ship(logs, options, report)
    parts = [part for log in logs for part in split_by_end(log, options.direction, report)]
    direction, parts = select_logs(parts, options, report)
    if sum(len(part.entries) for part in parts) > MOST_ROWS:
        raise too_many_rows()
    if not parts and not report.problems:
        # With no voyages to read, the first table still has columns to map, or to find missing.
        parts = [Part(logs[0], direction, [])]
    mapped = [part for part in parts if _map(part, options, report)]

    notes = [note for log in logs for note in (*log.titles, *log.notes)] + workbook.loose_notes
    reader = PartReader(options, notes, order_in(mapped), report)
    rows = [row for part in mapped if part.entries for row in reader.read(part)]
    tell_years_apart(reader.years, report)
    for end in ENDS:
        put_in_order([row for row in rows if row.direction == end], report)
    if not rows and report.is_clear:
        message = _("There are no voyages under the header.")
        report.problems.append(logs[0].table.remark(message, logs[0].table.top + 1))
    account_for(mapped, report)
    first_day = min((row.date for row in rows if row.date), default=None)
    workbook.account_for_notes(notes, reader.placed, first_day)
    workbook.note_unread([part.source for part in parts])
    ask_about_leftovers(report)

    first = next((part for part in parts if part.end == direction), Part(logs[0], direction, []))
    file = LogFile(first.source.table, workbook.names, first.mapping, direction, report)
    file.parts, file.columns = parts, _columns(parts or [first])
    file.rows = _of_wanted_logs(rows, file, options)
    report.sort()
    return file


def _map(part: Part, options: LogOptions, report: Report) -> bool:
    sample = Sample([line.cells for line in part.entries[:200]])
    if not map_columns(part, sample, options, report):
        return False
    if options.columns is None and part.entries:
        Rivals(part, sample, report).settle()
    return True


def _columns(parts: list[Part]) -> list[Column]:
    roles: dict[LogTable, dict[int, str]] = {}
    for part in parts:
        own = roles.setdefault(part.source, {})
        own |= {column: name for name in part.mapping for column in part.columns(name)}
        if not part.columns("shore_tcv"):
            own |= {column: one.field for column, one in part.source.meanings.items()}
    return [column for log, own in roles.items() for column in columns_to_map(log, own)]


def _of_wanted_logs(rows: list[LogRow], file: LogFile, options: LogOptions) -> list[LogRow]:
    """Rows that bore no mark may have turned out to be the other log's."""
    if options.both_logs:
        return rows
    reason = _("Belongs to the other log")
    others = [row for row in rows if row.direction != file.direction]
    file.report.skipped += [file.remark(reason, row) for row in others]
    for part in file.parts:
        own = (row.line - 1 for row in others if row.sheet == part.source.sheet.name)
        file.report.cells.pass_over(part.source.sheet, own, part.source.span, reason)
    return [row for row in rows if row.direction == file.direction]
