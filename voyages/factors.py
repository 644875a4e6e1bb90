"""Stored factors, and the rule that keeps them from ever being shown stale.

A stored result names the revision it came from. Whoever finds it behind computes it afresh, so
the queue only saves readers the wait.
"""

import datetime
from collections.abc import Iterator
from importlib.metadata import version
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone, translation

from metrology import vef
from metrology.rules import EDITION
from metrology.vef.advisories import turns_stale_after
from metrology.vef.payload import as_json
from metrology.vef.selection import Omission
from vessels.models import Vessel
from voyages.logs import log_of, logs_of, next_dated_fact, result_for
from voyages.models import Direction, StoredVef

# The package's version alone would not do: it can stay the same while the rules change.
RELEASE = f"{version('vef-ledger')}, rules {EDITION}"
_BATCH = 25
_RESULT_FIELDS = [
    field.name
    for field in StoredVef._meta.fields
    if field.name not in ("id", "vessel", "direction")
]


def holds(revision: F | int, prefix: str = "") -> Q:
    """The condition for a stored factor to be current, for a query that reaches it by `prefix`."""
    rules = {"revision": revision, "release": RELEASE, "valid_until__gte": timezone.localdate()}
    return Q(**{prefix + name: value for name, value in rules.items()})


def current() -> QuerySet[StoredVef]:
    return StoredVef.objects.filter(holds(F("vessel__revision")))


def behind(vessels: QuerySet[Vessel]) -> QuerySet[Vessel]:
    return vessels.filter(~Exists(current().filter(vessel=OuterRef("pk"))))


def payload(vessel: Vessel, direction: str) -> dict[str, Any]:
    """Today's factor as JSON, at least as recent as the vessel's revision in hand."""
    stored = StoredVef.objects.filter(holds(vessel.revision), vessel=vessel.pk, direction=direction)
    for found in stored.values_list("payload", flat=True):
        return {**found, "as_of": max(found["as_of"], timezone.localdate().isoformat())}
    # A worker is about to store it; writing too would only keep this reader waiting.
    with translation.override("en"):
        return as_json(result_for(log_of(vessel), direction))


def batches_behind(vessels: QuerySet[Vessel]) -> Iterator[list[Vessel]]:
    found = list(behind(vessels).order_by("pk"))
    return (found[start : start + _BATCH] for start in range(0, len(found), _BATCH))


def refresh(*vessels: Vessel) -> list[StoredVef]:
    """Compute and store both factors of each.

    The revision was read before the log. A write in between makes this result look behind,
    and so does losing a race to an older one; neither can make a stale result look current.
    """
    # Rows are locked in one order, so that two batches cannot deadlock.
    ordered = sorted(vessels, key=lambda vessel: vessel.pk)
    with translation.override("en"):
        stored = [
            one
            for vessel, log in zip(ordered, logs_of(ordered), strict=True)
            for one in _both(vessel, log)
        ]
    return StoredVef.objects.bulk_create(
        stored,
        update_conflicts=True,
        unique_fields=["vessel", "direction"],
        update_fields=_RESULT_FIELDS,
    )


def _both(vessel: Vessel, log: vef.Log) -> list[StoredVef]:
    """They go behind together, so that either tells whether the vessel needs a refresh."""
    results = [result_for(log, way) for way in Direction.values]
    valid_until = min(_valid_until(log, result) for result in results)
    return [_stored(vessel, result, valid_until) for result in results]


def _stored(vessel: Vessel, result: vef.Result, valid_until: datetime.date) -> StoredVef:
    return StoredVef(
        vessel=vessel,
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


def _valid_until(log: vef.Log, result: vef.Result) -> datetime.date:
    """Without any write, a result changes when a future date arrives or the log turns stale."""
    today = timezone.localdate()
    if next_dated_fact(log):
        return today
    last_recent = turns_stale_after(result)
    return last_recent if last_recent and last_recent >= today else datetime.date.max
