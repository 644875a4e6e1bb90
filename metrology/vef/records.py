"""The facts a calculation starts from. People record these; the method draws the conclusions."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from functools import wraps
from typing import TypeVar, cast

from lingo import gettext as _

T = TypeVar("T")
# Stands for words that are on record but not shown.
WITHHELD = "…"


class Direction(StrEnum):
    LOAD = "load"
    DISCHARGE = "discharge"


class Ground(StrEnum):
    """A reason for which a method may leave a voyage out."""

    VESSEL_BASIS = "vessel-basis"
    ACTIVE_SHORE_TANK = "active-shore-tank"
    MAIDEN = "maiden"
    AFTER_DRY_DOCK = "after-dry-dock"
    INACCURATE = "inaccurate"
    AGREED = "agreed"


class Change(StrEnum):
    STRUCTURE = "structure"
    TABLES = "tables"
    EQUIPMENT = "equipment"
    PROCEDURE = "procedure"
    SLUDGE = "sludge"


class AgreementKind(StrEnum):
    EXCLUDE_VOYAGE = "exclude-voyage"
    ADMIT_GROSS_ERRORS = "admit-gross-errors"
    ALTERNATE_METHOD = "alternate-method"
    RATIO = "ratio"


@dataclass(frozen=True, slots=True)
class Entry:
    """One line of a sequential log (17.9 §7.2.2, §7.2.3)."""

    voyage: str
    vessel_tcv: Decimal
    shore_tcv: Decimal | None = None
    obq_rob: Decimal = Decimal(0)
    date: datetime.date | None = None
    direction: Direction = Direction.LOAD
    unit: str = ""
    port: str = ""
    cargo: str = ""
    gauging: str = ""
    capacity_pct: Decimal | None = None
    basis: str = "S"
    same_vcf: bool | None = None
    tanks: tuple[str, ...] = ()
    exclusion: str = ""
    arrival_figures: bool = False
    active_shore_tank: bool = False
    comments: str = ""

    def __post_init__(self) -> None:
        if not 0 <= self.obq_rob < self.vessel_tcv:
            raise ValueError(_("OBQ or ROB must lie from zero to below the vessel TCV"))
        if self.shore_tcv is not None and self.shore_tcv <= 0:
            raise ValueError(_("The shore TCV must be above zero"))

    def __hash__(self) -> int:
        # Enough to tell most entries apart, and much quicker than hashing every field.
        return hash((self.voyage, self.date, self.vessel_tcv))

    @property
    def net(self) -> Decimal:
        return self.vessel_tcv - self.obq_rob


@dataclass(frozen=True, slots=True)
class Event:
    """A dry dock (it has an `end`), or a change made in service on the day `start`."""

    start: datetime.date
    end: datetime.date | None = None
    changes: tuple[Change, ...] = ()
    next_voyage_unlogged: bool = False
    description: str = ""
    # The user has said that the first logged voyage was the first after it. No figure moves.
    next_voyage_confirmed: bool = field(default=False, compare=False)
    # A barge made her first voyage after it in a tow, or alone, and so in another log than this.
    next_voyage_elsewhere: bool = field(default=False, compare=False)
    # Only its loading is in that other log, so here it opens with a discharge.
    next_cargo_loaded_elsewhere: bool = field(default=False, compare=False)
    # In a tow's log, tells one barge's docks from another's.
    barge: int = field(default=0, compare=False)

    @property
    def is_dry_dock(self) -> bool:
        return self.end is not None

    @property
    def excludes_next_voyage(self) -> bool:
        return self.is_dry_dock and not (self.next_voyage_unlogged or self.next_voyage_elsewhere)

    @property
    def effective(self) -> datetime.date:
        """The first day on which a voyage counts as after this event."""
        return self.end or self.start


@dataclass(frozen=True, slots=True)
class Agreement:
    kind: AgreementKind
    direction: Direction
    date: datetime.date
    parties: str
    reason: str
    voyage: str = ""
    voyage_date: datetime.date | None = None
    ratio: Decimal | None = None
    # For an agreement about a form that is as of an earlier day.
    applies_from: datetime.date | None = None

    @property
    def effective(self) -> datetime.date:
        """The first as-of date for which it counts."""
        return self.applies_from or self.date


@dataclass(frozen=True, slots=True)
class Mention:
    """A voyage named without its figures."""

    voyage: str
    date: datetime.date | None
    entry_count: int = 0
    grounds: tuple[Ground, ...] = ()


@dataclass(frozen=True, slots=True)
class Outline:
    """What an extract says in place of the entries that it leaves out."""

    # The voyages on the form, in the order of the extract's entries.
    listed: tuple[Mention, ...]
    # Those that still lack a shore figure.
    awaited: tuple[Mention, ...] = ()
    is_maiden_late: bool = False
    # Of the listed voyages; see `Selection.repeated_firsts`.
    repeated_firsts: tuple[Mention, ...] = ()


@dataclass(frozen=True)
class Log:
    """One vessel's record. It holds both directions, as a dry dock's next voyage spans them."""

    entries: tuple[Entry, ...]
    events: tuple[Event, ...] = ()
    agreements: tuple[Agreement, ...] = ()
    is_barge: bool = False
    # Only an extract has one.
    outline: Outline | None = None
    # Only where entries before this day are left out; see `metrology.vef.window`.
    since: datetime.date | None = None


def once_per_log(derive: Callable[[Log], T]) -> Callable[[Log], T]:
    """A log never changes, so what follows from it alone is kept with it."""

    @wraps(derive)
    def derived(log: Log) -> T:
        kept = vars(log)
        if derive.__name__ not in kept:
            kept[derive.__name__] = derive(log)
        return cast(T, kept[derive.__name__])

    return derived


@dataclass(frozen=True, slots=True)
class Scope:
    """A subset of the log: part cargoes (§7.3), or exactly these tanks (§7.4)."""

    partial: bool = False
    from_pct: Decimal | None = None
    to_pct: Decimal | None = None
    tanks: tuple[str, ...] = ()
    group: str = ""


@dataclass(frozen=True, slots=True)
class Query:
    as_of: datetime.date
    direction: Direction = Direction.LOAD
    method: str = "api"
    scope: Scope = Scope()
    # The voyage under check, which must not vouch for itself.
    without_voyage: str = ""
    # A unit to restate the voyages in.
    restate_in: str = ""
