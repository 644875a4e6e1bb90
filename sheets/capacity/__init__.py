"""Capacity tables, as yards and calibrators lay them out."""

from sheets.capacity.reader import Piece, TableFile, read_tables
from sheets.capacity.tanks import tank_key

__all__ = ["Piece", "TableFile", "read_tables", "tank_key"]
