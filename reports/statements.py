"""A signer's reservation and remark as one line, which goes into the signature itself.

The opening words are part of the signed format, so they are never translated or changed.
"""

import re
from dataclasses import dataclass

_RESERVATION = re.compile(r"With reservation(?:; own figure (\d+\.\d+))?\. (.*)", re.DOTALL)


@dataclass(frozen=True)
class Statement:
    remark: str = ""
    with_reservation: bool = False
    own_figure: str = ""

    def __str__(self) -> str:
        if not self.with_reservation:
            return self.remark
        own = f"; own figure {self.own_figure}" if self.own_figure else ""
        return f"With reservation{own}. {self.remark}"

    @classmethod
    def read(cls, line: str) -> "Statement":
        """
        >>> Statement.read("With reservation; own figure 1.0010. Voyage 7 was in a swell")
        Statement(remark='Voyage 7 was in a swell', with_reservation=True, own_figure='1.0010')
        """
        found = _RESERVATION.fullmatch(line)
        return cls(found[2], True, found[1] or "") if found else cls(line)
