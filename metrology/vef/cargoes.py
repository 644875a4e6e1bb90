"""Which discharges belong to which loading, so that what holds for a cargo holds in both logs."""

import datetime
import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from metrology.vef.records import Direction, Entry, Log, once_per_log
from metrology.vef.restating import rough_m3
from metrology.vef.voyages import Voyage, gather, name_key, number_order, voyages_by_direction

# No cargo stays aboard longer, even in floating storage.
_LONGEST_PASSAGE = datetime.timedelta(days=730)
_SLIP = datetime.timedelta(days=14)
# How many of the latest loadings a discharge may still come from.
LOADINGS_ABOARD = 3
# Discharges may exceed their loading by measurement error; between volume and weight, by density.
_MOST_GAIN, _MOST_GAIN_ROUGHLY = Decimal("1.05"), Decimal("1.3")


@dataclass(eq=False)
class Cargo:
    """A loading with its discharges. Either end may be missing from the logs."""

    loading: Voyage | None
    discharges: list[Voyage] = field(default_factory=list)

    @property
    def voyages(self) -> list[Voyage]:
        return [self.loading, *self.discharges] if self.loading else self.discharges

    @property
    def start(self) -> datetime.date | None:
        return self.voyages[0].start


@once_per_log
def cargoes_of(log: Log) -> list[Cargo]:
    """A discharge goes with the loading of its number, else with the latest loading before it."""
    loadings, discharges = (
        sorted(voyages, key=_order) for voyages in voyages_by_direction(log).values()
    )
    loaded = [Cargo(loading) for loading in loadings]
    others = _pair_by_number(loaded, discharges)

    starts = [_start(loading) for loading in loadings]
    docks = [event.effective for event in log.events if event.is_dry_dock]
    unloaded = []
    for discharge in others:
        until = bisect_right(starts, _start(discharge))
        if found := _carrier(discharge, loaded[max(0, until - LOADINGS_ABOARD) : until], docks):
            found.discharges.append(discharge)
        else:
            unloaded.append(discharge)
    # Dated just before its loading by a slip, as 1D before 1L.
    for discharge in list(unloaded):
        day = _start(discharge)
        for cargo in loaded[bisect_right(starts, day) :][:LOADINGS_ABOARD]:
            loading, start = cargo.voyages[0], _start(cargo.voyages[0])
            is_close = start - day <= _SLIP and not any(day < dock <= start for dock in docks)
            if is_close and not cargo.discharges and _count_alike(loading, discharge):
                cargo.discharges.append(discharge)
                unloaded.remove(discharge)
                break
    return loaded + [Cargo(None, [discharge]) for discharge in unloaded]


def loading_of(discharge: Entry, log: Log) -> Voyage | None:
    """For a discharge that may or may not be in the log yet."""
    own = [e for e in log.entries if e.direction == Direction.DISCHARGE]
    is_logged = any(v.is_numbered(discharge.voyage, discharge.date) for v in gather(own))
    whole = log if is_logged else replace(log, entries=(*log.entries, discharge))
    for cargo in cargoes_of(whole):
        if any(one.is_numbered(discharge.voyage, discharge.date) for one in cargo.discharges):
            return cargo.loading
    return None


def _pair_by_number(loaded: Sequence[Cargo], discharges: Sequence[Voyage]) -> list[Voyage]:
    """Gives back the discharges that no loading's number fits."""
    by_number = defaultdict(list)
    for cargo in loaded:
        by_number[name_key(cargo.voyages[0].number)].append(cargo)

    def namesakes(discharge: Voyage) -> list[Cargo]:
        found = by_number[name_key(discharge.number)]
        return [c for c in found if c.voyages[0].is_numbered(discharge.number, discharge.start)]

    unloaded: list[Voyage] = []
    others: list[Voyage] = []
    for discharge in discharges:
        before = [c for c in namesakes(discharge) if _start(c.voyages[0]) <= _start(discharge)]
        (before[-1].discharges if before else unloaded).append(discharge)
    # Dated before its loading by a slip. But where numbers restart, that loading has its own.
    for discharge in unloaded:
        later = [cargo for cargo in namesakes(discharge) if not cargo.discharges]
        (later[0].discharges if later else others).append(discharge)
    return others


def _carrier(
    discharge: Voyage, latest: Sequence[Cargo], docks: Sequence[datetime.date]
) -> Cargo | None:
    """`latest` are the last loadings up to the day of the discharge."""
    possible = [cargo for cargo in latest if _may_carry(cargo, discharge, docks)]
    for cargo in reversed(possible):
        is_alike = cargo.loading and _count_alike(cargo.loading, discharge)
        if is_alike and (cargo is latest[-1] or _has_room(cargo, discharge)):
            return cargo
    # A barge may discharge in the morning and load again in the afternoon.
    is_same_day = latest and latest[-1].loading and latest[-1].loading.start == discharge.start
    candidates = latest[-2:] if is_same_day else latest[-1:]
    return next((c for c in candidates if c in possible and _has_room(c, discharge)), None)


def _may_carry(cargo: Cargo, discharge: Voyage, docks: Sequence[datetime.date]) -> bool:
    start, end = cargo.loading and cargo.loading.start, discharge.start
    if not start or not end or end - start > _LONGEST_PASSAGE:
        return False
    return not any(start < day <= end for day in docks)


def _has_room(cargo: Cargo, discharge: Voyage) -> bool:
    """False if the loading is ashore already, so that this discharge's own is not in the log."""
    if not cargo.loading or not cargo.discharges:
        return True
    landed = [*cargo.discharges, discharge]
    units = {unit for voyage in (cargo.loading, *landed) for unit in voyage.units}
    is_exact = units <= {"bbl", "m3"} or units <= {"mt", "lt"}
    most = _size(cargo.loading) * (_MOST_GAIN if is_exact else _MOST_GAIN_ROUGHLY)
    return sum(map(_size, landed)) <= most


def _size(voyage: Voyage) -> Decimal:
    return sum((rough_m3(entry.net, entry.unit) for entry in voyage.entries), Decimal(0))


def _count_alike(loading: Voyage, discharge: Voyage) -> bool:
    """As 7L and 7D do, or L07/25 and D7/25-2."""
    ours, theirs = (
        [digits.lstrip("0") for digits in re.findall(r"\d+", voyage.number)]
        for voyage in (loading, discharge)
    )
    return bool(ours) and theirs[: len(ours)] == ours


def _order(voyage: Voyage) -> tuple[datetime.date, tuple[tuple[int, str], ...]]:
    return _start(voyage), number_order(voyage.number)


def _start(voyage: Voyage) -> datetime.date:
    return voyage.start or datetime.date.min
