"""Past and present states of records, from the history that the database keeps."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from django.db.models import Exists, OuterRef, QuerySet

from core.precompiled import Among, columns, instance, precompiled
from metrology.vef.voyages import SAME_VOYAGE
from metrology.vef.window import Index, IndexLine, count_since, start_of_voyages
from vessels.models import Event, Record, Vessel
from voyages.late_lines import RECENT_LINES
from voyages.models import Entry
from voyages.reasons import histories_of, key_of
from voyages.recent import INDEXED, index_lines

R = TypeVar("R", bound=Record)
# Enough for the voyages around a dry dock, at ten lines to each.
_LINES_BEFORE = 200
# A change counts so long before a dry dock that is so long before a form.
_CHANGES_BEFORE = 2 * SAME_VOYAGE


@dataclass
class States:
    """Every state of the entries that are or were dated `start` or later, and of a few more."""

    start: datetime.date
    all: list[Entry]

    @cached_property
    def histories(self) -> list[list[Entry]]:
        return histories_of(self.all)

    @cached_property
    def live(self) -> list[Entry]:
        return [history[-1] for history in self.histories if not history[-1].voided]


def states_of(model: type[R], **filters: Any) -> list[R]:
    """As unsaved instances of the model itself."""
    rows = model.pgh_event_model.objects.filter(**filters).values_list(*columns(model))
    return [model(*row) for row in rows]


def recent_states(vessel: Vessel, since: datetime.date, index: Index) -> States:
    """Of the entries by which those from that day on are judged."""
    start = day_of_line_before(index, start_of_voyages(index, since), RECENT_LINES)
    entries = [instance(Entry, row) for row in _entry_states(vessel.pk, start, datetime.date.max)]
    if start > datetime.date.min:
        known = _known_before(vessel, entries, since, start)
        near = max(start, datetime.date.min + _CHANGES_BEFORE) - _CHANGES_BEFORE
        moved = (instance(Entry, row) for row in _changed_states(vessel.pk, start, near))
        entries += {key_of(state): state for state in (*known, *moved)}.values()
    return States(start, entries)


def _known_before(
    vessel: Vessel, read: Sequence[Entry], since: datetime.date, start: datetime.date
) -> list[Entry]:
    """Where old voyages were filled in later, the lines that were the latest ones before that."""
    first = min((state.pk for state in read if state.date >= since), default=0)
    if not first or len({state.pk for state in read if state.pk < first}) >= RECENT_LINES:
        return []
    earlier = vessel.entry_set.filter(date__lt=start, pk__lt=first).values("pk")[:RECENT_LINES]
    return states_of(Entry, pgh_obj__in=earlier)


def event_states(vessels: Sequence[Vessel]) -> list[Event]:
    return [instance(Event, row) for row in _event_states([vessel.pk for vessel in vessels])]


def index_from(vessel: Vessel, day: datetime.date) -> list[IndexLine]:
    """Enough to judge a line of a voyage that begins on that day or later."""
    live = vessel.entry_set.filter(voided=False).order_by().values_list(*INDEXED)
    before = live.filter(date__lt=day).order_by("-date")[:_LINES_BEFORE]
    return index_lines(live.filter(date__gte=day).union(before, all=True))


def day_of_line_before(index: Index, day: datetime.date, count: int) -> datetime.date:
    """Of the line that lies `count` before that day, if the log goes back so far."""
    position = count_since(index, day) + count - 1
    # The last line is read in any case, since the index may be only a head.
    day = index[min(position, len(index) - 1)].date if index else day
    return day if position < len(index) else datetime.date.min


@precompiled
def _entry_states(vessel: Any, *period: Any) -> QuerySet[Any, Any]:
    # For a period with no end the server expects a third of the log, and keeps no plan.
    found = Entry.pgh_event_model.objects.filter(
        pgh_obj__vessel=vessel, pgh_obj__date__range=period
    )
    return found.values_list(*columns(Entry))


@precompiled
def _changed_states(vessel: Any, before: Any, near: Any) -> QuerySet[Any, Any]:
    """Of earlier entries, corrected or voided, that were ever dated `near` or later."""
    states = Entry.pgh_event_model.objects
    changed = Entry.objects.filter(
        Exists(states.filter(pgh_obj=OuterRef("pk"), date__gte=near)),
        vessel=vessel,
        version__gt=1,
        date__lt=before,
    )
    return states.filter(pgh_obj__in=changed).values_list(*columns(Entry))


@precompiled
def _event_states(vessels: Any) -> QuerySet[Any, Any]:
    found = Event.pgh_event_model.objects.filter(Among("vessel", vessels))
    return found.values_list(*columns(Event))
