"""Capacity tables, as yards and calibrators lay them out.

A sheet is cut into bands, each a header with its rows (`bands`). Each column of a band gets a role
(`headings`, `roles`), and the band is cut into blocks, each with its own gauges (`blocks`). A
block's rows (`rows`) make pieces (`layouts`), which are named (`naming`), joined across folds and
pages (`joining`), and completed from titles and footnotes (`notes`).
"""

from sheets.capacity.pieces import Piece, TableFile
from sheets.capacity.reader import read_tables
from sheets.capacity.tanks import tank_key

__all__ = ["Piece", "TableFile", "read_tables", "tank_key"]
