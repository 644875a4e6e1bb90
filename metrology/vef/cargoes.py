"""Which discharges belong to which loading, so that what holds for a cargo holds in both logs."""

import datetime
import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from metrology.vef.records import Direction, Log
from metrology.vef.voyages import LONG_GAP, Voyage, gather, name_key, number_order

# With this share of a loading ashore, a discharge under another number is another cargo's.
_ALL_ASHORE = Decimal("0.9")


@dataclass
class Cargo:
    """A loading with its discharges. Either end may be missing from the logs."""

    loading: Voyage | None
    discharges: list[Voyage] = field(default_factory=list)

    @property
    def voyages(self) -> list[Voyage]:
        return [self.loading, *self.discharges] if self.loading else self.discharges


def cargoes_of(log: Log) -> list[Cargo]:
    """A discharge goes with the loading of its number, else with the latest loading before it."""
    loadings, discharges = (
        sorted(gather(e for e in log.entries if e.direction == way), key=_order)
        for way in Direction
    )
    loaded = [Cargo(loading) for loading in loadings]
    by_number = defaultdict(list)
    for loading, cargo in zip(loadings, loaded, strict=True):
        by_number[name_key(loading.number)].append((loading, cargo))

    others = []
    for discharge in discharges:
        namesakes = reversed(by_number[name_key(discharge.number)])
        own = (c for one, c in namesakes if one.is_numbered(discharge.number, discharge.start))
        if found := next(own, None):
            found.discharges.append(discharge)
        else:
            others.append(discharge)

    starts = [_start(loading) for loading in loadings]
    docks = [event.effective for event in log.events if event.is_dry_dock]
    unloaded = []
    for discharge in others:
        until = bisect_right(starts, _start(discharge))
        if found := _carrier(discharge, loaded[max(0, until - 2) : until], docks):
            found.discharges.append(discharge)
        else:
            unloaded.append(Cargo(None, [discharge]))
    return loaded + unloaded


def _carrier(
    discharge: Voyage, latest: Sequence[Cargo], docks: Iterable[datetime.date]
) -> Cargo | None:
    """`latest` are the last two loadings up to the day of the discharge."""
    if not latest or not (loading := latest[-1].loading):
        return None
    # A barge may discharge in the morning and load again in the afternoon.
    is_next_cargo = loading.start == discharge.start and not _count_alike(loading, discharge)
    candidates = latest if is_next_cargo else latest[-1:]
    return next((cargo for cargo in candidates if _may_carry(cargo, discharge, docks)), None)


def _may_carry(cargo: Cargo, discharge: Voyage, docks: Iterable[datetime.date]) -> bool:
    """False where the discharge's own loading must be missing from the log."""
    loading = cargo.loading
    if not loading or not loading.start or not discharge.start:
        return False
    if any(loading.start < day <= discharge.start for day in docks):
        return False
    if _count_alike(loading, discharge):
        return discharge.start - loading.start <= 2 * LONG_GAP
    return discharge.start - loading.start <= LONG_GAP and not _is_ashore(loading, cargo.discharges)


def _is_ashore(loading: Voyage, discharges: Sequence[Voyage]) -> bool:
    if any(one.units != loading.units for one in discharges):
        # The quantities cannot be compared, so only the numbers tell.
        return any(_count_alike(loading, one) for one in discharges)
    return sum(one.net for one in discharges) >= loading.net * _ALL_ASHORE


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
