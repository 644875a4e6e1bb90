from typing import Any

from accounts.models import User
from vessels import records
from vessels.access import Right, require
from vessels.models import Vessel
from voyages.models import Entry


def add_entry(user: User, vessel: Vessel, submission: str = "", **facts: Any) -> Entry:
    """A second call with the same `submission` returns the first call's entry."""
    require(user, vessel, Right.WRITE_LOG)
    with records.locked(vessel):
        earlier = vessel.entry_set.filter(submission=submission).first() if submission else None
        return earlier or records.add(user, Entry(vessel=vessel, submission=submission, **facts))
