"""What once counted towards a form, and was voided or corrected away."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from django.db.models import Q, QuerySet

from core.precompiled import precompiled
from metrology import vef
from metrology.vef.grounds import CARGO_WIDE
from metrology.vef.voyages import LONG_GAP, SAME_VOYAGE
from vessels.models import Event, Vessel
from voyages.models import Entry

Period = tuple[datetime.date, datetime.date]
# A line's voyage number and date.
Place = tuple[str, datetime.date]
Histories = Sequence[Sequence[Entry]]
_MOST_NAMED = 8


def once_counted(
    vessel: Vessel, result: vef.Result, period: Period, histories: Histories
) -> list[Place]:
    """Lines of the form's log and period that were voided, or corrected to another place."""
    direction = result.query.direction
    return [
        *_no_longer_counted(vessel.pk, direction.value, *period),
        *_moved_out(result, period, histories),
    ]


def voyages_taken_off(result: vef.Result, once: Iterable[Place]) -> tuple[str, ...]:
    """One that is still on the form is marked there as corrected."""
    return _first_few(number for number, day in once if not _is_listed(result, number, day))


def grounds_taken_off(
    result: vef.Result, period: Period, histories: Histories, events: Sequence[Event]
) -> tuple[str, ...]:
    """Voyages that were not on the form, but whose correction can have moved a cargo's ground."""

    def is_near(day: datetime.date) -> bool:
        return period[0] - day <= SAME_VOYAGE and day - period[1] <= SAME_VOYAGE

    anchors = [(event.end, vef.Ground.AFTER_DRY_DOCK) for event in events if event.end]
    anchors += [
        (s.date, vef.Ground(s.exclusion)) for h in histories for s in h if s.exclusion in CARGO_WIDE
    ]
    days = [day for day, ground in anchors if ground in result.method.excludes and is_near(day)]
    return _first_few(
        old.voyage
        for history in histories
        for old, new in pairwise(history)
        if old.direction != result.query.direction or not old.shore_tcv or old.date < period[0]
        if _placing(old) != _placing(new)
        if any(abs(one.date - day) <= SAME_VOYAGE for one in (old, new) for day in days)
    )


def _placing(line: Entry) -> tuple[object, ...]:
    """What makes a line part of a cargo, and gives that its grounds."""
    return (
        line.voided,
        line.direction,
        line.voyage,
        line.date,
        line.exclusion in CARGO_WIDE and line.exclusion,
    )


def live_among(states: Sequence[Event]) -> list[Event]:
    latest = {state.pk: state for state in sorted(states, key=lambda state: state.version)}
    return [event for event in latest.values() if not event.voided]


def events_taken_off(states: Sequence[Event], period: Period) -> tuple[vef.Event, ...]:
    """A dry dock bears on the form from some time before its oldest voyage."""
    live = live_among(states)
    gone = (
        vef.Event(old.start, old.end, old.as_fact().changes)
        for old in sorted(states, key=lambda state: state.revision)
        if period[0] - (day := old.end or old.start) <= LONG_GAP and day <= period[1]
        if not any(
            (now.start, now.end) == (old.start, old.end) and {*old.changes} <= {*now.changes}
            for now in live
        )
    )
    return tuple(dict.fromkeys(gone))


def _moved_out(result: vef.Result, period: Period, histories: Histories) -> Iterator[Place]:
    """Into another voyage, or out of the form's scope."""
    scope, direction = result.query.scope, result.query.direction
    deciding = ["tanks"] if scope.tanks else []
    deciding += ["capacity_pct", "vessel_tcv", "obq_rob", "unit"] if scope.partial else []
    for history in histories:
        is_listed = len(history) > 1 and _is_listed(result, history[-1].voyage, history[-1].date)
        for old, new in pairwise(history):
            if old.direction == direction and old.shore_tcv and period[0] <= old.date <= period[1]:
                is_rescoped = any(getattr(old, name) != getattr(new, name) for name in deciding)
                is_moved = old.voyage != new.voyage or abs(old.date - new.date) > SAME_VOYAGE
                # A whole voyage under a new number is still there, marked as corrected.
                is_renamed = is_listed and not _is_listed(result, old.voyage, old.date)
                if is_rescoped or (is_moved and not is_renamed):
                    yield old.voyage, old.date


def _is_listed(result: vef.Result, number: str, day: datetime.date) -> bool:
    return any(row.voyage.is_numbered(number, day) for row in result.rows)


def _first_few(numbers: Iterable[str]) -> tuple[str, ...]:
    found = list(dict.fromkeys(numbers))
    return tuple(
        found if len(found) <= _MOST_NAMED else [*found[:_MOST_NAMED], f"… ({len(found)})"]
    )


@precompiled
def _no_longer_counted(vessel: Any, direction: Any, *period: Any) -> QuerySet[Any, Any]:
    once = Entry.pgh_event_model.objects.filter(
        vessel=vessel, direction=direction, date__range=period, shore_tcv__isnull=False
    )
    stands = Q(
        pgh_obj__voided=False,
        pgh_obj__direction=direction,
        pgh_obj__date__range=period,
        pgh_obj__shore_tcv__isnull=False,
    )
    return once.exclude(stands).order_by("-date").values_list("voyage", "date")
