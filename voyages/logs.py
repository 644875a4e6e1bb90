"""A vessel's record as the calculation takes it. Callers have checked the user's rights."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from typing import Any

from django.db.models import Exists, OuterRef
from django.utils import timezone

from metrology import vef
from metrology.rules import EDITION, SECOND
from metrology.vef.extract import News
from metrology.vef.selection import default_as_of
from vessels.models import Event, Vessel
from voyages.models import Agreement, Entry
from voyages.models.entries import share_of_capacity
from voyages.tows import event_facts

FIELDS = tuple(field.name for field in fields(vef.Entry))
_VESSEL_TCV, _OBQ_ROB, _DIRECTION, _UNIT, _SHARE, _TANKS = map(
    FIELDS.index, ("vessel_tcv", "obq_rob", "direction", "unit", "capacity_pct", "tanks")
)
_DIRECTIONS = {way.value: way for way in vef.Direction}


def log_of(vessel: Vessel, rules: int = EDITION) -> vef.Log:
    return build_log(
        vessel,
        Entry.objects.filter(vessel=vessel.pk, voided=False).values(*FIELDS),
        [*Event.objects.filter(vessel=vessel.pk, voided=False), *barge_events(vessel)],
        Agreement.objects.filter(vessel=vessel.pk, voided=False),
        rules,
    )


def barge_events(vessel: Vessel) -> list[Event]:
    if vessel.kind != Vessel.Kind.TOW:
        return []
    return list(Event.objects.filter(vessel__tows=vessel, voided=False))


def build_log(
    vessel: Vessel,
    entries: Iterable[Mapping[str, Any]],
    events: Iterable[Any],
    agreements: Iterable[Any],
    rules: int = EDITION,
) -> vef.Log:
    facts = tuple(entry_fact(vessel, values, rules) for values in entries)
    return vef.Log(
        facts,
        event_facts(vessel, events, facts)
        if rules >= SECOND
        else tuple(e.as_fact() for e in events),
        tuple(agreement.as_fact() for agreement in agreements),
        vessel.is_barge,
    )


def entry_fact(vessel: Vessel, values: Mapping[str, Any], rules: int = EDITION) -> vef.Entry:
    return fact_of_row(vessel, [values[name] for name in FIELDS], rules)


def fact_of_row(vessel: Vessel, row: Sequence[Any], rules: int = EDITION) -> vef.Entry:
    """From values in the order of `FIELDS`."""
    values, unit = list(row), row[_UNIT]
    if vessel.capacity and (rules >= SECOND or unit == vessel.unit):
        net = row[_VESSEL_TCV] - row[_OBQ_ROB]
        values[_SHARE] = share_of_capacity(row[_SHARE], net, vessel.capacity_in(unit))
    values[_DIRECTION], values[_TANKS] = _DIRECTIONS[row[_DIRECTION]], tuple(row[_TANKS])
    return vef.Entry(*values)


def next_dated_fact(log: vef.Log, today: datetime.date | None = None) -> datetime.date | None:
    """The first day after today on which an entry, event or agreement comes to count."""
    today = today or timezone.localdate()
    days = [entry.date for entry in log.entries if entry.date]
    days += [day for event in log.events for day in (event.start, event.effective)]
    days += [agreement.effective for agreement in log.agreements]
    return min((day for day in days if day > today), default=None)


def query_for(log: vef.Log, direction: str, **options: Any) -> vef.Query:
    """As of today and by the default method, unless the options say otherwise."""
    options = {name: value for name, value in options.items() if value}
    options.setdefault("as_of", default_as_of(log, timezone.localdate()))
    return vef.Query(direction=vef.Direction(direction), **options)


def query_today(vessel: Vessel, direction: str, **options: Any) -> vef.Query:
    """As `query_for`, for a caller who has not loaded the log."""
    tomorrow = timezone.localdate() + datetime.timedelta(days=1)
    ahead = vessel.entry_set.filter(voided=False, date=tomorrow).values(*FIELDS)[:1]
    return query_for(build_log(vessel, ahead, [], []), direction, **options)


def result_for(log: vef.Log, direction: str, **options: Any) -> vef.Result:
    return vef.calculate(log, query_for(log, direction, **options))


def news_since(vessel: Vessel, moment: datetime.datetime, rules: int = EDITION) -> News:
    then = Entry.pgh_event_model.objects.filter(pgh_obj=OuterRef("pk"), changed_at__lte=moment)
    touched = vessel.entry_set.filter(voided=False, changed_at__gt=moment)
    added = touched.filter(~Exists(then))
    completed = touched.filter(Exists(then), ~Exists(then.filter(shore_tcv__isnull=False)))
    facts = (
        {entry_fact(vessel, v, rules) for v in found.values(*FIELDS)}
        for found in (added, completed)
    )
    return News(*facts)
