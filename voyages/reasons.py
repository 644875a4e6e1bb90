"""Changes that can move a factor, and whether anyone gave a reason for them.

Pages ask for the reason. Programs and imports may leave it out, so it is the history that is
judged here, whichever way a change came in.
"""

import datetime
from collections.abc import Iterable
from itertools import groupby

from vessels.models import Record
from voyages.late_lines import RecordSoFar
from voyages.models import Entry
from voyages.models.entries import BATCH, IMPORTED

# A state of a record: its model, its id and its version.
StateKey = tuple[type[Record], int, int]


def key_of(state: Record) -> StateKey:
    return type(state), state.pk, state.version


def unexplained(
    states: Iterable[Record], since: datetime.date = datetime.date.min
) -> dict[StateKey, set[str]]:
    """For each state that needed a reason and has none: its fields, or the doubt about a line.

    Entries that were never dated `since` or later only serve to judge the others by.
    """
    states = sorted(states, key=_order)
    judged = {state.pk for state in states if isinstance(state, Entry) and state.date >= since}
    found: dict[StateKey, set[str]] = {}
    record = RecordSoFar()
    latest: dict[tuple[type[Record], int], Record] = {}
    for _delivery, group in groupby(states, key=_delivery_of):
        # The lines of one import or batch arrive together, so none is late for another.
        together = list(group)
        for state in together:
            if before := latest.get((type(state), state.pk)):
                found[key_of(state)] = _filled_in(before, state)
            elif isinstance(state, Entry) and state.pk in judged:
                found[key_of(state)] = _new_line(state, record)
        for state in together:
            latest[type(state), state.pk] = state
            record.take(state)
    return {key: fields for key, fields in found.items() if fields}


def record_of(states: Iterable[Record]) -> RecordSoFar:
    record = RecordSoFar()
    for state in sorted(states, key=_order):
        record.take(state)
    return record


def _order(state: Record) -> tuple[int, int]:
    return state.revision, state.pk


def _delivery_of(state: Record) -> object:
    if isinstance(state, Entry) and state.version == 1 and state.submission.startswith(BATCH):
        return state.submission.rpartition(":")[0]
    return state.revision


def _new_line(entry: Entry, record: RecordSoFar) -> set[str]:
    # An import's reason only names its file.
    if entry.comments or (entry.change_reason and not entry.submission.startswith(IMPORTED)):
        return set()
    is_bare_claim = entry.exclusion == Entry.Exclusion.INACCURATE
    return {record.doubt_about(entry), "exclusion" if is_bare_claim else ""} - {""}


def _filled_in(before: Record, after: Record) -> set[str]:
    return set() if after.change_reason else after.deciding_changes(before.facts())
