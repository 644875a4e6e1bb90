"""Voyage logs, however a ship has laid them out."""

from sheets.logs.reader import LogFile, LogOptions, read_log
from sheets.logs.rows import COLUMNS, LogRow

__all__ = ["COLUMNS", "LogFile", "LogOptions", "LogRow", "read_log"]
