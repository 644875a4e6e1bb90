"""What has been corrected since a given moment, as against what is merely new."""

import datetime
from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby

from metrology.transfers.factors import Transfer
from metrology.vef.voyages import name_key
from vessels.models import Event, Vessel
from voyages.history import states_of
from voyages.marks import overwrites
from voyages.models import Agreement, Entry

_NEAR = datetime.timedelta(days=7)


def is_corrected_since(vessel: Vessel, moment: datetime.datetime) -> bool:
    """Of her record or her barges'. New voyages and late shore figures correct nothing."""
    vessels = [vessel, *vessel.barges.all()]
    since = {"vessel__in": vessels, "changed_at__gt": moment}
    if Event.objects.filter(**since).exists() or Agreement.objects.filter(**since).exists():
        return True
    touched = Entry.objects.filter(version__gt=1, **since)
    states = {(s.pk, s.version): s for s in states_of(Entry, pgh_obj__in=touched)}
    return any(
        after.voided or overwrites(states[pk, version - 1], after)
        for (pk, version), after in states.items()
        if version > 1 and after.changed_at > moment
    )


def has_lost_figures(
    vessel: Vessel, transfer: Transfer, shore_tcv: Decimal, moment: datetime.datetime
) -> bool:
    """Has the log held this transfer's figures at some time since then, and not any more?"""
    period = (transfer.date - _NEAR, transfer.date + _NEAR)
    near = Entry.pgh_event_model.objects.filter(
        vessel=vessel, direction=transfer.direction, date__range=period
    )
    states = states_of(Entry, pgh_obj__in=near.values("pgh_obj"))
    lines: dict[int, Entry] = {}
    held = []
    for _revision, group in groupby(sorted(states, key=lambda s: s.revision), lambda s: s.revision):
        together = list(group)
        if together[0].changed_at > moment:
            held.append(_holds(list(lines.values()), transfer, shore_tcv))
        lines |= {state.pk: state for state in together}
    return any(held) and not _holds(list(lines.values()), transfer, shore_tcv)


def _holds(lines: Sequence[Entry], transfer: Transfer, shore_tcv: Decimal) -> bool:
    """In one line, or as the sum of a voyage's. A shore figure may be still to come."""
    live = [line for line in lines if not line.voided and line.direction == transfer.direction]
    numbers = {name_key(line.voyage) for line in live}
    voyages = [[line for line in live if name_key(line.voyage) == number] for number in numbers]
    for part in (*voyages, *([line] for line in live)):
        shores = [line.shore_tcv for line in part]
        fits_shore = None in shores or sum(filter(None, shores)) == shore_tcv
        if fits_shore and sum(line.net for line in part) == transfer.vessel_net:
            return True
    return False
