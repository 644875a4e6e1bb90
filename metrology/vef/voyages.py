"""Log entries gathered into voyages."""

import datetime
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache

from metrology.vef.records import Direction, Entry, Log, once_per_log

# Ships start their numbering again, often each year.
SAME_VOYAGE = datetime.timedelta(days=90)
# §6.6 asks for "recent consecutive" voyages and names no period; half a year is our reading.
LONG_GAP = datetime.timedelta(days=180)
_ZERO = Decimal(0)


@lru_cache(maxsize=2**14)
def name_key(name: str) -> str:
    """Voyage numbers, ports and tanks match whatever their case and spacing."""
    return "".join(name.casefold().split())


def has_namesakes(names: Sequence[str]) -> bool:
    """By `name_key`. Folding thousands as one text is much quicker than one by one.

    >>> has_namesakes(["V 1", "v1"]), has_namesakes(["V1", "V2"]), has_namesakes([])
    (True, False, False)
    """
    folded = "".join("\0".join(names).casefold().split())
    return len(set(folded.split("\0"))) < len(names)


@lru_cache(maxsize=2**14)
def number_order(number: str) -> tuple[tuple[int, str], ...]:
    """Sort voyage numbers as people read them; "012/05" is the twelfth voyage of 2005.

    >>> sorted(["V10", "V9"], key=number_order), sorted(["001/06", "012/05"], key=number_order)
    (['V9', 'V10'], ['012/05', '001/06'])
    """
    number = re.sub(r"^(\d{1,3})/(\d\d|\d{4})$", r"\2/\1", name_key(number))
    return tuple(
        (int(digits), "") if digits else (-1, text)
        for digits, text in re.findall(r"([0-9]{1,18})|([^0-9]+)", number)
    )


@dataclass(frozen=True)
class Voyage:
    """All entries of one log under one voyage number, oldest first (§9.1)."""

    entries: tuple[Entry, ...]
    # These follow from the entries. A factor reads them a thousand times, so they are kept.
    number: str = field(init=False, compare=False)
    date: datetime.date | None = field(init=False, compare=False)
    start: datetime.date | None = field(init=False, compare=False)
    is_complete: bool = field(init=False, compare=False)
    vessel_tcv: Decimal = field(init=False, compare=False)
    obq_rob: Decimal = field(init=False, compare=False)
    net: Decimal = field(init=False, compare=False)
    shore_tcv: Decimal = field(init=False, compare=False)
    units: list[str] = field(init=False, compare=False)

    def __post_init__(self) -> None:
        vessel = obq_rob = shore = _ZERO
        is_complete, units = True, []
        for entry in self.entries:
            vessel += entry.vessel_tcv
            obq_rob += entry.obq_rob
            shore += entry.shore_tcv or _ZERO
            is_complete &= entry.shore_tcv is not None
            if entry.unit and entry.unit not in units:
                units.append(entry.unit)
        vars(self).update(
            number=self.entries[-1].voyage,
            date=self.entries[-1].date,
            start=self.entries[0].date,
            is_complete=is_complete,
            vessel_tcv=vessel,
            obq_rob=obq_rob,
            net=vessel - obq_rob,
            shore_tcv=shore,
            units=units,
        )

    @property
    def capacity_pct(self) -> Decimal | None:
        shares = [entry.capacity_pct for entry in self.entries]
        return None if None in shares else sum(filter(None, shares), Decimal(0))

    @property
    def ports(self) -> list[str]:
        return _distinct(entry.port for entry in self.entries)

    @property
    def cargoes(self) -> list[str]:
        return _distinct(entry.cargo for entry in self.entries)

    @property
    def comments(self) -> list[str]:
        return _distinct(entry.comments for entry in self.entries)

    def is_numbered(self, number: str, near: datetime.date | None) -> bool:
        """Is this the voyage that bore `number` around the day `near`?"""
        return name_key(number) == name_key(self.number) and any(
            near is None or entry.date is None or abs(entry.date - near) <= SAME_VOYAGE
            for entry in self.entries
        )


def gather(entries: Iterable[Entry]) -> list[Voyage]:
    """The voyages of one log, latest first, whatever the order of the entries."""
    by_number: dict[str, list[list[Entry]]] = defaultdict(list)
    for entry in sorted(entries, key=_entry_order):
        runs = by_number[name_key(entry.voyage)]
        previous = runs[-1][-1].date if runs else None
        if not runs or (previous and entry.date and entry.date - previous > SAME_VOYAGE):
            runs.append([])
        runs[-1].append(entry)
    voyages = [Voyage(tuple(run)) for runs in by_number.values() for run in runs]
    return sorted(
        voyages,
        key=lambda v: (v.date or datetime.date.min, number_order(v.number), v.number),
        reverse=True,
    )


@once_per_log
def voyages_by_direction(log: Log) -> dict[Direction, list[Voyage]]:
    return {way: gather(e for e in log.entries if e.direction == way) for way in Direction}


def _entry_order(entry: Entry) -> tuple[datetime.date, str, str, str, Decimal]:
    return entry.date or datetime.date.min, entry.voyage, entry.port, entry.cargo, entry.net


def _distinct(values: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(value for value in values if value))
