"""Parts of a log: what one calculation rests on, and what has happened since."""

import datetime
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from metrology.rules import EDITION
from metrology.vef.calculation import calculate
from metrology.vef.grounds import is_maiden_late
from metrology.vef.records import WITHHELD, Agreement, Entry, Event, Log, Mention, Outline, Query
from metrology.vef.result import Result
from metrology.vef.selection import Omission
from metrology.vef.voyages import Voyage, gather, name_key


def extract(log: Log, query: Query, rules: int = EDITION) -> Log:
    """What the form shows and no more. It gives the same verdicts as the whole log."""
    result = calculate(log, query, rules)
    entries = [entry for row in result.rows for entry in row.logged.entries]
    if not query.scope.partial:
        entries = [replace(entry, capacity_pct=None) for entry in entries]
    outline = Outline(
        tuple(
            Mention(row.voyage.number, row.voyage.date, len(row.voyage.entries), row.grounds)
            for row in result.rows
        ),
        tuple(Mention(voyage.number, voyage.date) for voyage in _awaited(result)),
        is_maiden_late(log),
        result.repeated_firsts,
    )
    return Log(tuple(entries), result.events, result.agreements, log.is_barge, outline)


def withheld(log: Log) -> Log:
    """Only figures, dates and codes, each named here: no words that could tell a cargo or port.

    Ports become T1, T2, so that warnings stay as they were.
    """
    ports = list(dict.fromkeys(name_key(entry.port) for entry in log.entries if entry.port))
    labels = {port: f"T{count}" for count, port in enumerate(ports, start=1)}
    return Log(
        entries=tuple(_entry(e, labels.get(name_key(e.port), "")) for e in log.entries),
        events=tuple(map(_event, log.events)),
        agreements=tuple(map(_agreement, log.agreements)),
        is_barge=log.is_barge,
        outline=log.outline,
    )


class News(NamedTuple):
    """Entries as they are now, that have come since some moment, or have had their shore figure."""

    added: Collection[Entry]
    completed: Collection[Entry]


def without_later_voyages(log: Log, earlier: Result, since_then: News | None = None) -> Log:
    """The log less what is merely news to an earlier result: voyages after its latest, those
    that were still waiting for their shore figure, and a further port after its date.

    With `since_then`, what was there all along is no news, though it lay outside the scope.
    """
    listed, waiting = [row.voyage for row in earlier.rows], _awaited(earlier)
    latest = max((voyage.date for voyage in listed if voyage.date), default=datetime.date.min)
    fresh = {*since_then.added, *since_then.completed} if since_then else set(log.entries)

    def among(voyage: Voyage, others: list[Voyage]) -> bool:
        return any(voyage.is_numbered(other.number, other.date) for other in others)

    def is_later(voyage: Voyage) -> bool:
        is_unlisted = (voyage.date or latest) >= latest and not among(voyage, listed)
        return is_unlisted and not fresh.isdisjoint(voyage.entries)

    voyages = gather(e for e in log.entries if e.direction == earlier.query.direction)
    further = {
        id(entry)
        for voyage in voyages
        if among(voyage, listed)
        for entry in voyage.entries
        if entry.date and entry.date > earlier.query.as_of
        if since_then is None or entry in since_then.added
    }
    news = {
        id(entry)
        for voyage in voyages
        if among(voyage, waiting) or is_later(voyage)
        for entry in voyage.entries
    }
    # They stay in place, as unfinished, since one of them may be the first after a dry dock.
    kept = (entry for entry in log.entries if id(entry) not in further)
    entries = (replace(e, shore_tcv=None) if id(e) in news else e for e in kept)
    return replace(log, entries=tuple(entries))


def _awaited(result: Result) -> list[Voyage]:
    return [v for g in result.left_off if g.code == Omission.INCOMPLETE for v in g.voyages]


def _entry(entry: Entry, port_label: str) -> Entry:
    return Entry(
        voyage=entry.voyage,
        vessel_tcv=entry.vessel_tcv,
        shore_tcv=entry.shore_tcv,
        obq_rob=entry.obq_rob,
        date=entry.date,
        direction=entry.direction,
        unit=entry.unit,
        port=port_label,
        gauging=entry.gauging,
        capacity_pct=entry.capacity_pct,
        basis=entry.basis,
        same_vcf=entry.same_vcf,
        tanks=entry.tanks,
        exclusion=entry.exclusion,
        arrival_figures=entry.arrival_figures,
        active_shore_tank=entry.active_shore_tank,
        comments=WITHHELD if entry.comments else "",
    )


def _event(event: Event) -> Event:
    return Event(
        start=event.start,
        end=event.end,
        changes=event.changes,
        next_voyage_unlogged=event.next_voyage_unlogged,
        next_voyage_confirmed=event.next_voyage_confirmed,
        next_voyage_elsewhere=event.next_voyage_elsewhere,
    )


def _agreement(agreement: Agreement) -> Agreement:
    return Agreement(
        kind=agreement.kind,
        direction=agreement.direction,
        date=agreement.date,
        parties=WITHHELD,
        reason=WITHHELD,
        voyage=agreement.voyage,
        voyage_date=agreement.voyage_date,
        ratio=agreement.ratio,
        applies_from=agreement.applies_from,
    )
