from collections.abc import Mapping
from dataclasses import dataclass, field

from sheets.problems import Memory

ALL_VESSELS = "*"


@dataclass(frozen=True)
class LogOptions:
    """The user's answers. Whatever is empty is taken from the file, or asked."""

    direction: str = ""
    unit: str = ""
    decimal: str = ""
    date_order: str = ""
    sheet: str = ""
    encoding: str = ""
    vessel: str = ""
    columns: Mapping[str, int] | None = None
    # By question id.
    answers: Mapping[str, str] = field(default_factory=dict)
    # Read the other log too. `direction` then serves for rows that do not say theirs.
    both_logs: bool = False
    # The names that the file's ship should bear, present and former, and her IMO number.
    own_names: tuple[str, ...] = ()
    own_imo: str = ""
    memory: Memory | None = None
