"""Stored factors, and the rule that keeps them from ever being shown stale.

A stored result names the revision it came from. Whoever finds it behind computes it afresh, so
the queue only saves readers the wait.
"""

import datetime
import json
from collections.abc import Iterator
from importlib.metadata import version
from typing import Any

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone, translation

from core.precompiled import precompiled
from metrology import vef
from metrology.rules import EDITION
from metrology.vef.advisories import turns_stale_after
from metrology.vef.payload import as_json
from metrology.vef.selection import Omission, default_as_of
from sheets.collector import collector_paused
from vessels.models import Vessel
from voyages.logs import next_dated_fact
from voyages.models import StoredVef
from voyages.models.results import Need
from voyages.recent import RecentLog

# The package's version alone would not do: it can stay the same while the rules change.
RELEASE = f"{version('vef-ledger')}, rules {EDITION}"
_BATCH = 100
_RESULT_FIELDS = [
    field.name
    for field in StoredVef._meta.fields
    if field.name not in ("id", "vessel", "direction")
]


def _holds(revision: Any, release: Any, today: Any) -> Q:
    return Q(revision=revision, release=release, valid_until__gte=today)


def current() -> QuerySet[StoredVef]:
    return StoredVef.objects.filter(_holds(F("vessel__revision"), RELEASE, timezone.localdate()))


def behind(vessels: QuerySet[Vessel]) -> QuerySet[Vessel]:
    """Found by indexes alone, so at no cost for those that are not."""
    is_of_other_release = Q(release__lt=RELEASE) | Q(release__gt=RELEASE)
    outdated = StoredVef.objects.filter(
        is_of_other_release | Q(valid_until__lt=timezone.localdate())
    )
    changed = Vessel.objects.filter(has_news=True).order_by().values("pk")
    return vessels.filter(pk__in=changed.union(outdated.values("vessel")))


@precompiled
def _stored_payload(vessel: Any, direction: Any, *state: Any) -> QuerySet[Any, Any]:
    stored = StoredVef.objects.filter(_holds(*state), vessel=vessel, direction=direction)
    return stored.values_list("payload")


def payload(vessel: Vessel, direction: str) -> dict[str, Any]:
    """Today's factor as JSON, at least as recent as the vessel's revision in hand."""
    today = timezone.localdate()
    for (text,) in _stored_payload(vessel.pk, direction, vessel.revision, RELEASE, today):
        found = json.loads(text)
        return {**found, "as_of": max(found["as_of"], today.isoformat())}
    # A worker is about to store it; writing too would only keep this reader waiting.
    with translation.override("en"), collector_paused():
        return as_json(RecentLog.apply(vessel, lambda log: log.result(log.query(direction))))


def batches_behind(vessels: QuerySet[Vessel]) -> Iterator[list[Vessel]]:
    found = list(behind(vessels).order_by("pk"))
    return (found[start : start + _BATCH] for start in range(0, len(found), _BATCH))


@collector_paused()
def refresh(*vessels: Vessel) -> list[StoredVef]:
    """Compute and store both factors of each.

    The revision was read before the log. A write in between makes this result look behind,
    and so does losing a race to an older one; neither can make a stale result look current.
    """
    # Rows are locked in one order, so that two batches cannot deadlock.
    ordered = sorted(vessels, key=lambda vessel: vessel.pk)
    with translation.override("en"):
        stored = [one for log in RecentLog.of_each(ordered) for one in _both(log)]
    if stored:
        with transaction.atomic():
            StoredVef.objects.bulk_create(
                stored,
                update_conflicts=True,
                unique_fields=["vessel", "direction"],
                update_fields=_RESULT_FIELDS,
            )
            _note_who_has_news(ordered)
    return stored


def _note_who_has_news(vessels: list[Vessel]) -> None:
    """Call it in the transaction that stores their factors."""
    own = Vessel.objects.filter(pk__in=[vessel.pk for vessel in vessels]).order_by()
    is_stored = Exists(
        StoredVef.objects.filter(vessel=OuterRef("pk"), revision=OuterRef("revision"))
    )
    own.filter(~is_stored, has_news=False).update(has_news=True)
    # Nobody waits for a writer, whose vessel the next sweep will see to.
    settled = own.filter(is_stored, has_news=True).select_for_update(no_key=True, skip_locked=True)
    Vessel.objects.filter(pk__in=list(settled.values_list("pk", flat=True))).update(has_news=False)


def _both(log: RecentLog) -> list[StoredVef]:
    """They go behind together, so that either tells whether the vessel needs a refresh."""
    as_of = default_as_of(log.ahead, log.today)
    results = [log.result(vef.Query(as_of, direction)) for direction in vef.Direction]
    valid_until = _valid_until(log, results)
    both = [_stored(log.vessel, result, valid_until) for result in results]
    for one in both:
        one.needs = None if log.vessel.is_site else _needs(both)
    return both


def _needs(both: list[StoredVef]) -> Need:
    # A log that was never begun is no cause for alarm while the other gives a factor.
    begun = [one for one in both if one.listed] or both
    found = {
        Need.NO_VEF: any(one.vef is None for one in begun),
        Need.RECALIBRATE: any("recalibrate" in one.warnings for one in both),
        Need.OUTTURNS: any(one.incomplete for one in both),
    }
    return Need(sum(need for need, applies in found.items() if applies))


def _stored(vessel: Vessel, result: vef.Result, valid_until: datetime.date) -> StoredVef:
    return StoredVef(
        vessel=vessel,
        company_id=vessel.company_id,
        direction=result.query.direction,
        revision=vessel.revision,
        release=RELEASE,
        valid_until=valid_until,
        vef=result.vef,
        qualifying=len(result.qualifying),
        needed=result.needed,
        listed=len(result.rows),
        incomplete=sum(len(g.voyages) for g in result.left_off if g.code == Omission.INCOMPLETE),
        warnings=list(dict.fromkeys(warning.code for warning in result.warnings)),
        payload=as_json(result),
    )


def _valid_until(log: RecentLog, results: list[vef.Result]) -> datetime.date:
    """Without any write, a result changes when a future date arrives or the log turns stale."""
    today = log.today
    if next_dated_fact(log.ahead, today):
        return today
    last_recent = filter(None, map(turns_stale_after, results))
    return min((day for day in last_recent if day >= today), default=datetime.date.max)
