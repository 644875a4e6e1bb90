"""One entry of a log, as a reader hands it on."""

import datetime
import re
from dataclasses import dataclass, fields
from decimal import Decimal

from sheets.logs.telling import VESSEL_BASIS, telling


@dataclass(slots=True, kw_only=True)
class LogRow:
    line: int
    sheet: str = ""
    # The heading of a column such as "STS (Y/N)" that is ticked on this row.
    ticked: str = ""
    # A ground for exclusion that the file suggests without stating it, and the id of the question
    # about it. The row has that ground only if the question's answer, or assumption, gives it.
    suggested: str = ""
    question: str = ""
    direction: str = ""
    voyage: str = ""
    date: datetime.date | None = None
    port: str = ""
    cargo: str = ""
    gauging: str = ""
    unit: str = ""
    vessel_tcv: Decimal
    obq_rob: Decimal
    capacity_pct: Decimal | None = None
    shore_tcv: Decimal | None = None
    basis: str = "S"
    same_vcf: bool | None = None
    tanks: tuple[str, ...] = ()
    exclusion: str = ""
    comments: str = ""
    officer: str = ""
    inspection_company: str = ""
    arrival_figures: bool = False
    active_shore_tank: bool = False

    @property
    def net(self) -> Decimal:
        return self.vessel_tcv - self.obq_rob

    @property
    def is_excluded(self) -> bool:
        return bool(self.exclusion) or self.basis != "S"

    @property
    def hint(self) -> str:
        """A ground for exclusion that the row's words suggest but its columns do not state."""
        return self.suggested or ("" if self.is_excluded else self.remarked_ground)

    @property
    def remarked_ground(self) -> str:
        """The ground that its remarks or its port speak of, or ""."""
        said = telling(f"{self.comments} {self.ticked}".strip())
        at_port = telling(self.port)
        return (said and said.ground) or (
            VESSEL_BASIS if at_port and at_port.ground == VESSEL_BASIS else ""
        )

    def exclude(self, ground: str) -> None:
        if ground == VESSEL_BASIS:
            self.basis = "V"
        else:
            self.exclusion = ground


_ABOUT_THE_FILE = ("line", "sheet", "ticked", "suggested", "question", "direction")
# What export writes, in order.
COLUMNS = tuple(field.name for field in fields(LogRow) if field.name not in _ABOUT_THE_FILE)


def split_tanks(text: str) -> tuple[str, ...]:
    """
    >>> split_tanks("1P, 1S; Slop P")
    ('1P', '1S', 'Slop P')
    """
    return tuple(dict.fromkeys(filter(None, map(str.strip, re.split(r"[,;]", text)))))
