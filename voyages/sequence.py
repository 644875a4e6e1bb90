"""A log in sequence: its entries with their verdicts, and dry docks in their place."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass

from metrology import vef
from metrology.vef.voyages import Voyage
from voyages.models import Entry


@dataclass(frozen=True)
class Line:
    """Either an entry or an event."""

    date: datetime.date
    entry: Entry | None = None
    event: vef.Event | None = None
    row: vef.Row | None = None
    note: str = ""


def lines(entries: Iterable[Entry], log: vef.Log, result: vef.Result) -> list[Line]:
    """Latest first."""
    rows = {key: row for row in result.rows for key in _keys(row.voyage)}
    notes = {key: g.message for g in result.left_off for v in g.voyages for key in _keys(v)}
    found = [
        Line(e.date, e, row=rows.get((e.voyage, e.date)), note=notes.get((e.voyage, e.date), ""))
        for e in entries
    ]
    found += [Line(event.effective, event=event) for event in log.events]
    return sorted(found, key=lambda line: line.date, reverse=True)


def _keys(voyage: Voyage) -> list[tuple[str, datetime.date | None]]:
    return [(entry.voyage, entry.date) for entry in voyage.entries]
