"""What has been corrected since a given moment, as against what is merely new."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import groupby

from metrology import vef
from metrology.transfers.factors import SAME_CALL, Transfer
from metrology.vef.voyages import SAME_VOYAGE, name_key
from vessels.models import Vessel
from voyages.logs import FIELDS, entry_fact, log_of
from voyages.models import Entry
from voyages.states import states_of


def log_without_news(
    vessel: Vessel, rules: int, *, since: datetime.datetime, day: datetime.date
) -> vef.Log:
    """Her log with all corrections, but as if no shore figure had come since that moment, and
    no voyage of `day` or later."""
    then = Entry.pgh_event_model.objects.filter(vessel=vessel, changed_at__lte=since)
    shore_then = dict(then.order_by("version").values_list("pgh_obj", "shore_tcv"))
    entries = []
    for values in vessel.entry_set.filter(voided=False).values("pk", *FIELDS):
        pk = values["pk"]
        if pk not in shore_then and values["date"] > day:
            continue
        is_news = shore_then[pk] is None if pk in shore_then else values["date"] >= day
        entries.append(entry_fact(vessel, values | ({"shore_tcv": None} if is_news else {}), rules))
    return replace(log_of(vessel, rules), entries=tuple(entries))


def is_logged_otherwise(
    vessel: Vessel, transfer: Transfer, shore_tcv: Decimal, moment: datetime.datetime
) -> bool:
    """Has the transfer's voyage been logged since then, with other figures?"""
    period = (transfer.date - SAME_CALL, transfer.date + SAME_CALL)
    near = vessel.entry_set.filter(voided=False, direction=transfer.direction, date__range=period)
    own = [line for line in near if name_key(line.voyage) == name_key(transfer.voyage)]
    own = own or [line for line in near if line.date == transfer.date]
    return any(line.changed_at > moment for line in own) and not _holds(own, transfer, shore_tcv)


def has_lost_figures(
    vessel: Vessel, transfer: Transfer, shore_tcv: Decimal | None, moment: datetime.datetime
) -> bool:
    """Has the log held this transfer's figures at some time since then, and not any more?"""
    states = _states_of_its_voyage(vessel, transfer)
    lines: dict[int, Entry] = {}
    held = []
    for _revision, group in groupby(sorted(states, key=lambda s: s.revision), lambda s: s.revision):
        together = list(group)
        if together[0].changed_at > moment:
            held.append(_holds(list(lines.values()), transfer, shore_tcv))
        lines |= {state.pk: state for state in together}
    return any(held) and not _holds(list(lines.values()), transfer, shore_tcv)


def _states_of_its_voyage(vessel: Vessel, transfer: Transfer) -> list[Entry]:
    """Of the lines that were ever within a week of it, and of their voyages' other ports."""
    period = (transfer.date - SAME_VOYAGE, transfer.date + SAME_VOYAGE)
    around = Entry.pgh_event_model.objects.filter(
        vessel=vessel, direction=transfer.direction, date__range=period
    )
    states = states_of(Entry, pgh_obj__in=around.values("pgh_obj"))
    numbers = {name_key(s.voyage) for s in states if abs(s.date - transfer.date) <= SAME_CALL}
    own = {state.pk for state in states if name_key(state.voyage) in numbers}
    return [state for state in states if state.pk in own]


def _holds(lines: Sequence[Entry], transfer: Transfer, shore_tcv: Decimal | None) -> bool:
    """In one line, or as the sum of a voyage's. Either shore figure may be unknown."""
    live = [line for line in lines if not line.voided and line.direction == transfer.direction]
    numbers = {name_key(line.voyage) for line in live}
    voyages = [[line for line in live if name_key(line.voyage) == number] for number in numbers]
    for part in (*voyages, *([line] for line in live)):
        shores = [line.shore_tcv for line in part]
        fits_shore = None in (shore_tcv, *shores) or sum(filter(None, shores)) == shore_tcv
        if fits_shore and sum(line.net for line in part) == transfer.vessel_net:
            return True
    return False
