"""Which voyages go on the form, and on what grounds some of them are excluded."""

import datetime
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from metrology.vef.methods import METHODS, MOST_VOYAGES
from metrology.vef.records import (
    Agreement,
    AgreementKind,
    Direction,
    Entry,
    Event,
    Ground,
    Log,
    Query,
    Scope,
)
from metrology.vef.voyages import Voyage, gather, name_key, number_order

PART_CARGO_BELOW = Decimal(75)
# These describe the voyage itself, so they hold for each of its tanks.
_VOYAGE_WIDE = {Ground.MAIDEN, Ground.AFTER_DRY_DOCK, Ground.AGREED}


class Omission(StrEnum):
    """Why a voyage is not on the form at all."""

    LATER = "later"
    UNDER_CHECK = "under-check"
    BEFORE_CHANGE = "before-change"
    INCOMPLETE = "incomplete"
    OLDER = "older"


@dataclass(frozen=True, slots=True)
class Selection:
    listed: list[tuple[Voyage, list[Ground]]]
    left_off: dict[Omission, list[Voyage]]
    cut_off: Event | None
    events: list[Event]
    agreements: list[Agreement]


def select(log: Log, query: Query) -> Selection:
    """Cut off, drop the incomplete, take the latest twenty, and name grounds for exclusion."""
    method = METHODS[query.method]
    events = sorted(
        (event for event in log.events if event.effective <= query.as_of),
        key=lambda event: event.effective,
    )
    agreements = [
        agreement
        for agreement in log.agreements
        if agreement.direction == query.direction and agreement.date <= query.as_of
    ]
    cut_off = next((e for e in reversed(events) if method.cuts_off_at & set(e.changes)), None)
    after_dock = [entry for event in events if (entry := first_entry_after(event, log))]

    listed: list[tuple[Voyage, list[Ground]]] = []
    left_off: dict[Omission, list[Voyage]] = defaultdict(list)
    places = 0
    for whole in gather(entry for entry in log.entries if entry.direction == query.direction):
        voyage = _within(query.scope, whole)
        if voyage is None:
            continue
        if omission := _omission(voyage, query, cut_off, places):
            left_off[omission].append(voyage)
            continue
        found = _stated(voyage) | (_stated(whole) & _VOYAGE_WIDE)
        if any(whole.is_numbered(entry.voyage, entry.date) for entry in after_dock):
            found.add(Ground.AFTER_DRY_DOCK)
        if any(excludes(agreement, whole) for agreement in agreements):
            found.add(Ground.AGREED)
        grounds = [ground for ground in Ground if ground in found & method.excludes]
        listed.append((voyage, grounds))
        places += method.excluded_take_places or not grounds
    return Selection(listed, dict(left_off), cut_off, events, agreements)


def excludes(agreement: Agreement, voyage: Voyage) -> bool:
    return agreement.kind == AgreementKind.EXCLUDE_VOYAGE and voyage.is_numbered(
        agreement.voyage, agreement.voyage_date
    )


def default_as_of(log: Log, today: datetime.date) -> datetime.date:
    """Today, or tomorrow if a ship east of us has already logged that day."""
    tomorrow = today + datetime.timedelta(days=1)
    return tomorrow if any(entry.date == tomorrow for entry in log.entries) else today


def _omission(voyage: Voyage, query: Query, cut_off: Event | None, places: int) -> Omission | None:
    if voyage.date and voyage.date > query.as_of:
        return Omission.LATER
    if query.without_voyage and voyage.is_numbered(query.without_voyage, query.as_of):
        return Omission.UNDER_CHECK
    if cut_off and voyage.date and voyage.date < cut_off.effective:
        return Omission.BEFORE_CHANGE
    if places == MOST_VOYAGES:
        return Omission.OLDER
    return None if voyage.is_complete else Omission.INCOMPLETE


def _within(scope: Scope, voyage: Voyage) -> Voyage | None:
    if scope.partial:
        share = voyage.capacity_pct
        if share is None or share >= PART_CARGO_BELOW:
            return None
        if not (scope.from_pct or 0) <= share <= (scope.to_pct or PART_CARGO_BELOW):
            return None
    if not scope.tanks:
        return voyage
    wanted = set(map(name_key, scope.tanks))
    entries = tuple(e for e in voyage.entries if set(map(name_key, e.tanks)) == wanted)
    return Voyage(entries) if entries else None


def _stated(voyage: Voyage) -> set[Ground]:
    grounds = {Ground(entry.exclusion) for entry in voyage.entries if entry.exclusion}
    if any(entry.basis in ("V", "VVEF") for entry in voyage.entries):
        grounds.add(Ground.VESSEL_BASIS)
    if any(entry.active_shore_tank for entry in voyage.entries):
        grounds.add(Ground.ACTIVE_SHORE_TANK)
    return grounds


def first_entry_after(event: Event, log: Log) -> Entry | None:
    """The entry, of either log, that opens the first voyage after a dry dock."""
    if not event.is_dry_dock or event.next_voyage_unlogged:
        return None
    start = event.effective
    day = min((e.date for e in log.entries if e.date and e.date >= start), default=None)
    return min(
        (entry for entry in log.entries if day and entry.date == day),
        key=lambda entry: (entry.direction != Direction.LOAD, number_order(entry.voyage)),
        default=None,
    )
