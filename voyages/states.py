"""Past and present states of records, from the history that the database keeps."""

import datetime
from typing import Any, TypeVar

from metrology.vef.window import Index, count_since, start_of_voyages
from vessels.models import Event, Record, Vessel
from voyages.late_lines import RECENT_LINES
from voyages.models import Entry

R = TypeVar("R", bound=Record)


def states_of(model: type[R], **filters: Any) -> list[R]:
    """As unsaved instances of the model itself."""
    names = [field.attname for field in model._meta.concrete_fields]
    rows = model.pgh_event_model.objects.filter(**filters).values_list(*names)
    return [model(*row) for row in rows]


def recent_states(vessel: Vessel, since: datetime.date, index: Index) -> list[Record]:
    """Of every event, and of the entries by which those from that day on are judged."""
    start = day_of_line_before(index, start_of_voyages(index, since), RECENT_LINES)
    entries = states_of(Entry, pgh_obj__vessel=vessel, pgh_obj__date__gte=start)
    return [*entries, *states_of(Event, vessel=vessel)]


def day_of_line_before(index: Index, day: datetime.date, count: int) -> datetime.date:
    """Of the line that lies `count` before that day, if the log goes back so far."""
    position = count_since(index, day) + count - 1
    return index[position].date if position < len(index) else datetime.date.min
