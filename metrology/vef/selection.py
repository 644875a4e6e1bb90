"""Which voyages go on the form, and on what grounds some of them are excluded."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from functools import partial
from itertools import islice

from metrology.rules import EDITION
from metrology.vef.grounds import Grounds, excludes, first_entry_after, stated
from metrology.vef.methods import METHODS, MOST_VOYAGES, Method
from metrology.vef.records import (
    Agreement,
    AgreementKind,
    Entry,
    Event,
    Ground,
    Log,
    Mention,
    Outline,
    Query,
    Scope,
    once_per_log,
)
from metrology.vef.voyages import Voyage, name_key, voyages_by_direction

__all__ = [
    "PART_CARGO_BELOW",
    "Omission",
    "Selection",
    "default_as_of",
    "excludes",
    "first_entry_after",
    "select",
]

PART_CARGO_BELOW = Decimal(75)
# A voyage, and how to find its grounds. Most of a long log is left off, and needs none.
_Candidate = tuple[Voyage, Callable[[], set[Ground]]]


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
    # Agreements to exclude a voyage that the log does not have, as after a new number.
    unmatched: list[Agreement] = field(default_factory=list)
    # Listed as first after a dry dock, right after another cargo that is, with no dock between.
    repeated_firsts: list[Mention] = field(default_factory=list)


def select(log: Log, query: Query, rules: int = EDITION) -> Selection:
    """Cut off, drop the incomplete, take the latest twenty, and name grounds for exclusion."""
    method = METHODS[query.method]
    events = sorted(
        (event for event in log.events if event.effective <= query.as_of),
        key=lambda event: event.effective,
    )
    agreements = [
        agreement
        for agreement in log.agreements
        if agreement.direction == query.direction and agreement.effective <= query.as_of
    ]
    cut_off = cut_off_among(events, method, query.as_of)
    if log.outline:
        candidates, repeated = _outlined(log, log.outline), log.outline.repeated_firsts
    else:
        finders, facts = _finders(log), (query.as_of, tuple(agreements), rules)
        finder = finders[facts] = finders.get(facts) or Grounds(log, events, agreements, rules)
        candidates = _in_scope(log, query, finder)
        repeated = tuple(Mention(entry.voyage, entry.date) for entry in finder.repeated_firsts)

    listed: list[tuple[Voyage, list[Ground]]] = []
    left_off: dict[Omission, list[Voyage]] = defaultdict(list)
    places = 0
    for voyage, find_grounds in candidates:
        if omission := _omission(voyage, query, cut_off, places):
            left_off[omission].append(voyage)
            continue
        found = find_grounds() & method.excludes
        grounds = [ground for ground in Ground if ground in found] if found else []
        listed.append((voyage, grounds))
        places += method.excluded_take_places or not grounds
    firsts = (voyage for voyage, grounds in listed if Ground.AFTER_DRY_DOCK in grounds)
    return Selection(
        listed,
        dict(left_off),
        cut_off,
        events,
        agreements,
        _unmatched(agreements, log),
        [
            Mention(v.number, v.date)
            for v in firsts
            if any(v.is_numbered(r.voyage, r.date) for r in repeated)
        ],
    )


@once_per_log
def _finders(log: Log) -> dict[object, Grounds]:
    """One finder serves every method, and both logs unless they have agreements."""
    return {}


def cut_off_among(events: Sequence[Event], method: Method, as_of: datetime.date) -> Event | None:
    """The latest change at which the method restarts the history."""
    changes = (e for e in reversed(events) if method.cuts_off_at & set(e.changes))
    past = (event for event in changes if event.effective <= as_of)
    return max(past, key=lambda event: event.effective, default=None)


def default_as_of(log: Log, today: datetime.date) -> datetime.date:
    """Today, or tomorrow if a ship east of us has already logged that day."""
    tomorrow = today + datetime.timedelta(days=1)
    return tomorrow if any(entry.date == tomorrow for entry in log.entries) else today


def _unmatched(agreements: list[Agreement], log: Log) -> list[Agreement]:
    def is_logged(agreement: Agreement) -> bool:
        own = (entry for entry in log.entries if entry.direction == agreement.direction)
        namesakes = (entry for entry in own if name_key(entry.voyage) == name_key(agreement.voyage))
        return any(excludes(agreement, Voyage((entry,))) for entry in namesakes)

    return [a for a in agreements if a.kind == AgreementKind.EXCLUDE_VOYAGE and not is_logged(a)]


def _in_scope(log: Log, query: Query, grounds: Grounds) -> Iterator[_Candidate]:
    for whole in voyages_by_direction(log)[query.direction]:
        if voyage := _within(query.scope, whole):
            yield voyage, partial(grounds.of, whole, voyage)


def _outlined(log: Log, outline: Outline) -> Iterator[_Candidate]:
    """The voyages of an extract, whose scope and inferred grounds were settled when it was made."""
    for one in outline.awaited:
        # Its quantity is not in the extract, and nothing reads that of an unfinished voyage.
        yield Voyage((Entry(one.voyage, Decimal(1), date=one.date),)), set
    entries = iter(log.entries)
    for one in outline.listed:
        voyage = Voyage(tuple(islice(entries, one.entry_count)))
        yield voyage, partial(stated(voyage).union, one.grounds)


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
