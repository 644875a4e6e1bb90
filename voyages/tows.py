"""A barge's voyages are spread over her own log and her tows'. Only one is first after a dock."""

import datetime
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from django.db.models import Q

from metrology import vef
from metrology.transfers.factors import SAME_CALL
from metrology.vef.voyages import name_key
from metrology.vef.window import IndexLine
from vessels.models import Event, Vessel
from voyages.models import Direction, Entry

Line = vef.Entry | IndexLine
# Finds a barge's lines in the other logs, from the end of her dock until before that day.
Calls = Callable[[Event, datetime.date], Sequence[Entry]]
# More than any one cargo has.
_MOST_CALLS = 50


def _calls_elsewhere(vessel: Vessel, event: Event, until: datetime.date) -> list[Entry]:
    hers = Entry.objects.filter(Q(vessel=event.vessel_id) | Q(vessel__barges=event.vessel_id))
    between = hers.filter(voided=False, date__gte=event.end, date__lt=until)
    return list(between.exclude(vessel=vessel).distinct().order_by("date")[:_MOST_CALLS])


def event_facts(
    vessel: Vessel, events: Iterable[Event], entries: Sequence[Line], calls: Calls | None = None
) -> tuple[vef.Event, ...]:
    if not vessel.is_barge:
        return tuple(event.as_fact() for event in events)
    calls = calls or partial(_calls_elsewhere, vessel)
    return tuple(_shared(vessel, event, entries, calls) for event in events)


def _shared(vessel: Vessel, event: Event, entries: Sequence[Line], find_calls: Calls) -> vef.Event:
    """A barge's event as it bears on this log, which is her own or a tow's."""
    fact = replace(event.as_fact(), barge=0 if event.vessel_id == vessel.pk else event.vessel_id)
    if event.vessel_id != vessel.pk and event.next_voyage_unlogged_in_tows is not None:
        fact = replace(fact, next_voyage_unlogged=event.next_voyage_unlogged_in_tows)
    days = (e.date for e in entries if fact.end and e.date and e.date >= fact.end)
    if not (first_day := min(days, default=None)):
        return fact
    calls = find_calls(event, first_day)
    landed = [e for e in entries if (e.date, e.direction) == (first_day, Direction.DISCHARGE)]
    if landed and _is_still_aboard(calls, landed):
        return replace(fact, next_cargo_loaded_elsewhere=True)
    # One voyage that stands in two logs may be dated a few days apart in them.
    is_later = any(first_day - call.date > SAME_CALL for call in calls)
    return replace(fact, next_voyage_elsewhere=is_later)


def _is_still_aboard(calls: Sequence[Entry], landed: Sequence[Line]) -> bool:
    """Do the other logs show just one cargo, which these discharges can be of?"""
    loadings = {(c.vessel_id, name_key(c.voyage)) for c in calls if c.direction == Direction.LOAD}
    starts = [
        min(c.date for c in calls if (c.vessel_id, name_key(c.voyage)) == key) for key in loadings
    ]
    is_one_in_each_log = len({log for log, _number in loadings}) == len(loadings)
    if not starts or not is_one_in_each_log or max(starts) - min(starts) > SAME_CALL:
        return False
    begun = {name_key(call.voyage) for call in calls if call.direction == Direction.DISCHARGE}
    return begun <= {name_key(entry.voyage) for entry in landed}
