"""A column as the preview offers it for mapping by hand."""

from dataclasses import dataclass

# The answer that says a column is not to be used.
UNUSED = "-"


@dataclass(frozen=True, slots=True)
class Column:
    # The id under which an answer gives this column another role.
    key: str
    sheet: str
    index: int
    heading: str
    # As read; "" if it is not used.
    role: str
    # Each is a value for programs, and its meaning in words.
    roles: tuple[tuple[str, str], ...]
    # The sheet has a record in each column, so `index` counts its rows.
    is_row: bool = False
