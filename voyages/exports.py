from accounts.models import User
from sheets.logs import COLUMNS
from sheets.writing import write_table
from vessels.models import Vessel
from voyages import selectors


def log_file(user: User, vessel: Vessel, direction: str, format: str) -> bytes:
    """The entries in force, in columns that import reads back unchanged."""
    columns = (*COLUMNS, "direction")
    entries = selectors.entries(user, vessel).filter(direction=direction, voided=False)
    return write_table(format, columns, entries.order_by("date", "id").values_list(*columns))
