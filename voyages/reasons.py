"""Changes that can move a factor, and whether anyone gave a reason for them.

Pages ask for the reason. Programs and imports may leave it out, so it is the history that is
judged here, whichever way a change came in.
"""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise

from vessels.models import Record
from voyages.late_lines import RecordSoFar
from voyages.models import Entry
from voyages.models.entries import BATCH, IMPORTED

# A state of a record: its model, its id and its version.
StateKey = tuple[type[Record], int, int]
# The facts that a factor rests on. Mending a port's spelling is no correction of a voyage.
_FIGURES = (
    *("direction", "voyage", "date", "unit", "vessel_tcv", "obq_rob", "shore_tcv"),
    *("basis", "exclusion", "active_shore_tank", "capacity_pct", "tanks"),
)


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
    for _delivery, group in groupby(states, key=_arrival):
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


def delivery_of(state: Record) -> object:
    """It is equal for the lines that came in together, as an import or a batch."""
    submission = state.submission if isinstance(state, Entry) else ""
    if submission.startswith(BATCH):
        return state.vessel_id, submission.rpartition(":")[0]
    return state.vessel_id, submission if submission.startswith(IMPORTED) else state.pk


def histories_of(states: Iterable[Entry]) -> list[list[Entry]]:
    """The states of each entry, oldest first."""
    found: dict[int, list[Entry]] = defaultdict(list)
    for state in sorted(states, key=lambda state: state.version):
        found[state.pk].append(state)
    return list(found.values())


def is_explained(history: Sequence[Entry]) -> bool:
    """Is there a reason on record for the line's figures as they now stand?"""
    is_corrected = any(new.change_reason and overwrites(old, new) for old, new in pairwise(history))
    return bool(history[-1].comments) or _is_added_with_reason(history[0]) or is_corrected


def _is_added_with_reason(entry: Entry) -> bool:
    """For its first state. An import's reason only names its file."""
    return bool(entry.change_reason) and not entry.submission.startswith(IMPORTED)


def overwrites(before: Entry, after: Entry) -> bool:
    """A shore figure that comes late, with its basis, fills in and corrects nothing."""
    completes = before.shore_tcv is None and after.shore_tcv is not None
    return any(
        getattr(before, name) != getattr(after, name)
        and (name == "exclusion" or getattr(before, name) not in (None, "", []))
        and not (completes and name == "basis")
        for name in _FIGURES
    )


def _arrival(state: Record) -> object:
    return delivery_of(state) if isinstance(state, Entry) and state.version == 1 else state.revision


def _new_line(entry: Entry, record: RecordSoFar) -> set[str]:
    if entry.comments or _is_added_with_reason(entry):
        return set()
    is_bare_claim = entry.exclusion == Entry.Exclusion.INACCURATE
    return {record.doubt_about(entry), "exclusion" if is_bare_claim else ""} - {""}


def _filled_in(before: Record, after: Record) -> set[str]:
    return set() if after.change_reason else after.deciding_changes(before.facts())
