"""A liquid calibration's doses, from a file."""

from sheets.doses.headings import FIELDS
from sheets.doses.reader import DoseFile, read_doses

__all__ = ["FIELDS", "DoseFile", "read_doses"]
