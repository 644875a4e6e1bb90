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
Histories = Iterable[Sequence[Entry]]
_MOST_NAMED = 8


def voyages_taken_off(
    vessel: Vessel, result: vef.Result, period: Period, histories: Histories
) -> tuple[str, ...]:
    once = [
        *_no_longer_counted(vessel.pk, result.query.direction.value, *period),
        *_moved_out(result, period, histories),
    ]
    # One that was typed again is on the form, marked as corrected.
    return _first_few(number for number, day in once if not _is_listed(result, number, day))


def grounds_taken_off(result: vef.Result, period: Period, histories: Histories) -> tuple[str, ...]:
    """Voyages of the other log that no longer state a ground which held for this one too."""
    grounds = CARGO_WIDE & result.method.excludes
    return _first_few(
        old.voyage
        for *earlier, now in histories
        for old in earlier
        if old.direction != result.query.direction and old.exclusion in grounds
        if now.voided or (now.exclusion, now.voyage) != (old.exclusion, old.voyage)
        if period[0] - old.date <= SAME_VOYAGE and old.date - period[1] <= SAME_VOYAGE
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


def _moved_out(
    result: vef.Result, period: Period, histories: Histories
) -> Iterator[tuple[str, datetime.date]]:
    """Into another voyage that is not on the form, or out of its scope."""
    scope, direction = result.query.scope, result.query.direction
    deciding = ["voyage", *(["tanks"] if scope.tanks else [])]
    deciding += ["capacity_pct", "vessel_tcv", "obq_rob", "unit"] if scope.partial else []
    for history in histories:
        for old, new in pairwise(history):
            counted = (
                old.direction == direction and old.shore_tcv and period[0] <= old.date <= period[1]
            )
            is_moved = any(getattr(old, name) != getattr(new, name) for name in deciding)
            if (
                counted
                and is_moved
                and not _is_listed(result, history[-1].voyage, history[-1].date)
            ):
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
