"""Parts of a log: what one calculation rests on, and what has happened since."""

import datetime
from dataclasses import replace

from metrology.vef.calculation import calculate
from metrology.vef.records import Entry, Log, Query
from metrology.vef.result import Result
from metrology.vef.selection import Omission, first_entry_after
from metrology.vef.voyages import Voyage, gather, name_key


def extract(log: Log, query: Query) -> Log:
    """The least of a log that gives the same verdicts, so that a document discloses no more."""
    result = calculate(log, query)
    voyages = [row.voyage for row in result.rows]
    voyages += [v for g in result.left_off if g.code == Omission.INCOMPLETE for v in g.voyages]
    shown = {id(entry) for voyage in voyages for entry in voyage.entries}

    # Entries that are not on the form may still decide a ground for exclusion on it: the first
    # after a dry dock, and a voyage's entries for other tanks.
    events, firsts = [], set()
    for event in sorted(log.events, key=lambda event: event.effective):
        first = first_entry_after(event, log) if event.effective <= query.as_of else None
        if event in result.events or (
            first and any(voyage.is_numbered(first.voyage, first.date) for voyage in voyages)
        ):
            events.append(event)
            firsts.add(id(first))
    wholes = gather(entry for entry in log.entries if entry.direction == query.direction)
    wanted = shown | firsts
    entries = [e for v in wholes if not wanted.isdisjoint(map(id, v.entries)) for e in v.entries]
    entries += [e for e in log.entries if e.direction != query.direction and id(e) in firsts]
    entries = [entry if id(entry) in shown else _bare(entry) for entry in entries]
    if not query.scope.partial:
        entries = [replace(entry, capacity_pct=None) for entry in entries]
    return Log(tuple(entries), tuple(events), result.agreements, log.is_barge)


def withheld(log: Log) -> Log:
    """Without cargoes, ports or comments. Ports become T1, T2, so warnings stay as they were."""
    ports = list(dict.fromkeys(name_key(entry.port) for entry in log.entries if entry.port))
    entries = (
        replace(
            entry,
            cargo="",
            port=f"T{ports.index(name_key(entry.port)) + 1}" if entry.port else "",
            comments="…" if entry.comments else "",
        )
        for entry in log.entries
    )
    events = (replace(event, description="") for event in log.events)
    return replace(log, entries=tuple(entries), events=tuple(events))


def without_later_voyages(log: Log, earlier: Result) -> Log:
    """The log less what is merely news to an earlier result: voyages after its latest, and
    those that were still waiting for their shore figure."""
    listed = [row.voyage for row in earlier.rows]
    waiting = [v for g in earlier.left_off if g.code == Omission.INCOMPLETE for v in g.voyages]
    latest = max((voyage.date for voyage in listed if voyage.date), default=datetime.date.min)

    def among(voyage: Voyage, others: list[Voyage]) -> bool:
        return any(voyage.is_numbered(other.number, other.date) for other in others)

    news = {
        id(entry)
        for voyage in gather(e for e in log.entries if e.direction == earlier.query.direction)
        if among(voyage, waiting)
        or ((voyage.date or latest) >= latest and not among(voyage, listed))
        for entry in voyage.entries
    }
    # They stay in place, as unfinished, since one of them may be the first after a dry dock.
    entries = (replace(e, shore_tcv=None) if id(e) in news else e for e in log.entries)
    return replace(log, entries=tuple(entries))


def _bare(entry: Entry) -> Entry:
    return replace(entry, port="", cargo="", comments="")
