"""The one result that feeds page, JSON, spreadsheet and PDF."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from lingo import gettext as _
from lingo import gettext_noop
from metrology.rounding import places_of, ratio, rounded
from metrology.rules import EDITION
from metrology.vef import wording
from metrology.vef.methods import API_2019_FALLBACK, METHODS, Method, is_gross
from metrology.vef.outliers import Band, DixonRound
from metrology.vef.records import Agreement, AgreementKind, Direction, Event, Ground, Mention, Query
from metrology.vef.selection import Omission
from metrology.vef.voyages import Voyage


class Status(StrEnum):
    QUALIFYING = "qualifying"
    OUTLIER = "outlier"
    GROSS_ERROR = "gross-error"
    EXCLUDED = "excluded"


# Reading an enum's member is slow, and a factor asks for these hundreds of times.
_QUALIFYING, _TESTED = Status.QUALIFYING, (Status.QUALIFYING, Status.OUTLIER)
_VERDICTS = {
    Status.QUALIFYING: gettext_noop("Qualifies"),
    Status.OUTLIER: gettext_noop("Outlier"),
    Status.GROSS_ERROR: gettext_noop("Gross error"),
    Status.EXCLUDED: gettext_noop("Excluded"),
}


@dataclass(frozen=True, slots=True)
class Row:
    """A voyage on the form, with the quantities as the method uses them."""

    voyage: Voyage
    net: Decimal
    shore: Decimal
    ratio: Decimal | None
    status: Status = Status.QUALIFYING
    reason: str = ""
    # Those on which the method excludes it.
    grounds: tuple[Ground, ...] = ()
    # Only where `voyage` is restated in another unit.
    before_restating: Voyage | None = None

    @property
    def logged(self) -> Voyage:
        return self.before_restating or self.voyage

    @property
    def qualifies(self) -> bool:
        return self.status == _QUALIFYING

    @property
    def is_tested(self) -> bool:
        """Did it reach the band or Dixon's test?"""
        return self.status in _TESTED

    @property
    def is_beyond_gross_limits(self) -> bool:
        return self.ratio is not None and is_gross(self.ratio)

    @property
    def verdict(self) -> str:
        return _(_VERDICTS[self.status])


@dataclass(frozen=True, slots=True)
class Totals:
    net: Decimal
    shore: Decimal

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Totals | None":
        """None where there is nothing to add, or the units forbid adding."""
        if not rows or len(units_of(rows)) > 1:
            return None
        zero = Decimal(0)
        return cls(sum([row.net for row in rows], zero), sum([row.shore for row in rows], zero))

    @property
    def ratio(self) -> Decimal:
        return ratio(self.net, self.shore)


@dataclass(frozen=True, slots=True)
class LeftOff:
    code: Omission
    message: str
    voyages: tuple[Voyage, ...]
    # The numbers of older ones still, whose figures were not read, and the latest's date.
    unread: tuple[str, ...] = ()
    unread_until: datetime.date | None = None

    @property
    def numbers(self) -> list[str]:
        return [*(voyage.number for voyage in self.voyages), *self.unread]

    @property
    def latest_date(self) -> datetime.date | None:
        return self.voyages[0].date if self.voyages else self.unread_until


@dataclass(frozen=True, slots=True)
class Advisory:
    """A warning. It never changes the figure."""

    code: str
    message: str


@dataclass(frozen=True, slots=True)
class Result:
    query: Query
    rows: tuple[Row, ...]
    # The factor to five places; None, with a reason, where the method gives none.
    five_places: Decimal | None
    reason: str
    band: Band | None
    rounds: tuple[DixonRound, ...]
    left_off: tuple[LeftOff, ...]
    events: tuple[Event, ...]
    agreements: tuple[Agreement, ...]
    warnings: tuple[Advisory, ...] = ()
    rules: int = EDITION
    # The 2019 method gave no VEF, so this is by its alternate method.
    is_fallback: bool = False
    # See `Selection.repeated_firsts`.
    repeated_firsts: tuple[Mention, ...] = ()

    @property
    def vef(self) -> Decimal | None:
        """Rounded twice, as 17.9 §9.2 step (i) says: 1.000946, 1.00095, 1.0010."""
        return None if self.five_places is None else rounded(self.five_places, 4)

    @property
    def method(self) -> Method:
        return API_2019_FALLBACK if self.is_fallback else METHODS[self.query.method]

    @property
    def name(self) -> str:
        return "VEFL" if self.query.direction == Direction.LOAD else "VEFD"

    @property
    def admits_gross_errors(self) -> bool:
        return any(a.kind == AgreementKind.ADMIT_GROSS_ERRORS for a in self.agreements)

    @property
    def tested(self) -> list[Row]:
        return [row for row in self.rows if row.status in _TESTED]

    @property
    def qualifying(self) -> list[Row]:
        return [row for row in self.rows if row.status == _QUALIFYING]

    @property
    def needed(self) -> int:
        """The fewest further qualifying voyages that could give a factor."""
        return max(0, self.method.fewest - len(self.qualifying))

    @property
    def tested_totals(self) -> Totals | None:
        return Totals.of(self.tested)

    @property
    def qualifying_totals(self) -> Totals | None:
        return Totals.of(self.qualifying)

    @property
    def average(self) -> Decimal | None:
        totals = self.tested_totals
        return totals.ratio if totals else None

    @property
    def units(self) -> list[str]:
        return units_of(self.rows)

    @property
    def restating(self) -> str:
        """The form's note on it, or "" where no voyage is restated."""
        logged = {unit for row in self.rows for unit in row.logged.units}
        return wording.restating(logged, self.query.restate_in)

    @property
    def places(self) -> int:
        """Decimal places that line up every quantity on the form."""
        return places_of(
            *(
                value
                for row in self.rows
                for value in (row.voyage.vessel_tcv, row.voyage.obq_rob, row.shore)
            )
        )

    @property
    def agreed_ratio(self) -> Agreement | None:
        """The latest ratio agreed under §10.2.3. It stands only where there is no VEF."""
        ratios = [a for a in self.agreements if a.kind == AgreementKind.RATIO]
        return max(reversed(ratios), key=lambda agreement: agreement.date, default=None)


def units_of(rows: Sequence[Row]) -> list[str]:
    return sorted({unit for row in rows for unit in row.voyage.units})
