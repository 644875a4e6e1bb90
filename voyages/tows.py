"""A barge's voyages are spread over her own log and her tows'. Only one is first after a dock."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from django.db.models import Q

from metrology import vef
from metrology.transfers.factors import SAME_CALL
from metrology.vef.restating import rough_m3
from metrology.vef.voyages import name_key
from metrology.vef.window import IndexLine
from vessels.models import Event, Vessel
from voyages.models import Direction, Entry

Line = vef.Entry | IndexLine
# More than any one cargo has.
_MOST_CALLS = 50
# Of the largest line. Less is no voyage, and must not take the exclusion off another log's.
_SLIGHT = Decimal("0.05")


def event_facts(
    vessel: Vessel, events: Iterable[Event], entries: Sequence[Line]
) -> tuple[vef.Event, ...]:
    return tuple(_shared(vessel, e, entries) if vessel.is_barge else e.as_fact() for e in events)


def _shared(vessel: Vessel, event: Event, entries: Sequence[Line]) -> vef.Event:
    """A barge's event as it bears on this log, which is her own or a tow's."""
    fact = event.as_fact()
    if event.vessel_id != vessel.pk and event.next_voyage_unlogged_in_tows is not None:
        fact = replace(fact, next_voyage_unlogged=event.next_voyage_unlogged_in_tows)
    days = (e.date for e in entries if fact.end and e.date and e.date >= fact.end)
    if not (first_day := min(days, default=None)):
        return fact
    hers = Entry.objects.filter(Q(vessel=event.vessel_id) | Q(vessel__barges=event.vessel_id))
    since = hers.filter(voided=False, date__gte=fact.end).distinct().order_by("date")
    sized = [(call, rough_m3(call.net, call.unit)) for call in since[:_MOST_CALLS]]
    least = _SLIGHT * max((size for _call, size in sized), default=Decimal(0))
    calls = [
        call
        for call, size in sized
        if call.vessel_id != vessel.pk and call.date < first_day and size >= least
    ]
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
