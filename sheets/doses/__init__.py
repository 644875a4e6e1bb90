"""A liquid calibration's doses, from a file."""

from sheets.doses.file import DoseFile
from sheets.doses.headings import FIELDS
from sheets.doses.reader import read_doses

__all__ = ["FIELDS", "DoseFile", "read_doses"]
