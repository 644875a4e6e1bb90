"""The log that was not asked for, in a file that holds both. Its grounds bear on the other."""

from dataclasses import replace

from sheets.grid import Sheet
from sheets.logs.options import LogOptions
from sheets.logs.reader import LogFile, read_log_sheets
from sheets.logs.rows import LogRow
from sheets.problems import Unreadable

_SHARED = {"maiden", "after-dry-dock"}


def other_log(file: LogFile, sheets: list[Sheet], options: LogOptions) -> LogFile | None:
    """With the rows of that log alone. None if the file has none. It may not be clear."""
    if options.both_logs or not file.report.skipped:
        return None
    try:
        both = read_log_sheets(sheets, replace(options, direction=file.direction, both_logs=True))
    except Unreadable:
        return None
    if all(part.end == file.direction for part in both.parts):
        return None
    both.rows = [row for row in both.rows if row.direction != file.direction]
    return both


def with_shared_ground(file: LogFile) -> list[LogRow]:
    """Those that state or suggest a maiden voyage, or a first after dry dock."""
    return [row for row in file.rows if {row.exclusion, row.suggested} & _SHARED]
