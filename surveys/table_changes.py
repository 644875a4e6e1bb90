"""What putting new capacity tables in force would do to a vessel's factors."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace

from accounts.models import User
from calibration.models import CapacityTable
from calibration.services.tables import change_for, require_eligible, restarting
from metrology import vef
from vessels.models import Vessel
from voyages import selectors
from voyages.logs import result_for
from voyages.models import Direction


@dataclass(frozen=True)
class Outlook:
    restarts_history: bool
    # Each factor as it is, and as it would be.
    factors: list[tuple[vef.Result, vef.Result]]


def outlook(
    user: User,
    vessel: Vessel,
    tables: Sequence[CapacityTable],
    date: datetime.date,
    already_in_use: bool = False,
) -> Outlook:
    log = selectors.log(user, vessel)
    require_eligible(vessel, tables, date)
    changed = restarting(vessel, tables, already_in_use)
    after = (
        replace(log, events=(*log.events, change_for(vessel, changed, date).as_fact()))
        if changed
        else log
    )
    as_of = max(date, result_for(log, Direction.LOAD).query.as_of)
    return Outlook(
        bool(changed),
        [(result_for(log, way), result_for(after, way, as_of=as_of)) for way in Direction.values],
    )
