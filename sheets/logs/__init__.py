"""Voyage logs, however a ship has laid them out."""

from sheets.logs.options import LogOptions
from sheets.logs.reader import LogFile, read_log, read_log_sheets
from sheets.logs.rows import COLUMNS, LogRow

__all__ = ["COLUMNS", "LogFile", "LogOptions", "LogRow", "read_log", "read_log_sheets"]
