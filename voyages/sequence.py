"""A log in sequence: its entries with their verdicts, and dry docks in their place."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass

from django.core.paginator import Page

from metrology import vef
from metrology.vef.voyages import Voyage, name_key
from voyages.models import Entry

# Each group's latest date, its voyages' names and its message; the oldest group first.
_Unread = list[tuple[datetime.date, set[str], str]]


@dataclass(frozen=True)
class Line:
    """Either an entry or an event."""

    date: datetime.date
    entry: Entry | None = None
    event: vef.Event | None = None
    row: vef.Row | None = None
    note: str = ""


def lines(page: "Page[Entry]", events: Iterable[vef.Event], result: vef.Result) -> list[Line]:
    """Latest first. An event between two pages opens the second."""
    rows = {key: row for row in result.rows for key in _keys(row.voyage)}
    notes = {key: g.message for g in result.left_off for v in g.voyages for key in _keys(v)}
    unread = [
        (group.unread_until, set(map(name_key, group.unread)), group.message)
        for group in reversed(result.left_off)
        if group.unread_until
    ]
    found = []
    for entry in page:
        key = entry.voyage, entry.date
        note = notes.get(key) or _note_on_unread(entry, unread)
        found.append(Line(entry.date, entry, row=rows.get(key), note=note))
    above = page.paginator.object_list[page.start_index() - 2].date if page.has_previous() else None
    lowest = page[-1].date if page.has_next() else None
    found += [
        Line(event.effective, event=event)
        for event in events
        if (not above or event.effective <= above) and (not lowest or event.effective > lowest)
    ]
    return sorted(found, key=lambda line: (line.date, bool(line.entry)), reverse=True)


def _note_on_unread(entry: Entry, unread: _Unread) -> str:
    """By number too, since a voyage goes by its latest line and this may be an earlier one."""
    name = name_key(entry.voyage)
    return next(
        (text for until, names, text in unread if entry.date <= until and name in names), ""
    )


def _keys(voyage: Voyage) -> list[tuple[str, datetime.date | None]]:
    return [(entry.voyage, entry.date) for entry in voyage.entries]
