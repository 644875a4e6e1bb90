"""Changes that can move a factor, and whether anyone gave a reason for them.

Pages ask for the reason. Programs and imports may leave it out, so it is the history that is
judged here, whichever way a change came in.
"""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable
from decimal import Decimal
from itertools import groupby

from metrology.vef.voyages import SAME_VOYAGE, name_key
from vessels.models import Record
from voyages.models import Entry
from voyages.models.entries import IMPORTED

# Among the names of fields: a line added to a voyage that was over.
LATE_LINE = "line"

_TRIFLE = Decimal("0.01")
_ONE_SITTING = datetime.timedelta(days=1)
_LONG_OVER = datetime.timedelta(days=30)
# A state of a record: its model, its id and its version.
StateKey = tuple[type[Record], int, int]


def key_of(state: Record) -> StateKey:
    return type(state), state.pk, state.version


def is_late_line(line: Entry, log: Collection[Entry]) -> bool:
    """Does it join a voyage that was over, or is it too small to be another grade?

    `log` is the live entries of its log, as they were before it.
    """
    own = [e for e in log if _is_same_voyage(e, line)]
    if not own:
        return False
    if line.net < _TRIFLE * max(entry.net for entry in own):
        return True
    newest = max(log, key=lambda entry: entry.pk)
    if newest in own and line.changed_at - newest.changed_at < _ONE_SITTING:
        return False
    end = max(entry.date for entry in own)
    was_written = max(entry.changed_at for entry in own)
    return any(entry.date > end for entry in log) or line.changed_at - was_written > _LONG_OVER


def unexplained(states: Iterable[Record]) -> dict[StateKey, set[str]]:
    """For each state that needed a reason and has none, the fields that needed it."""
    found: dict[StateKey, set[str]] = {}
    latest: dict[tuple[type[Record], int], Record] = {}
    logs: dict[str, dict[int, Entry]] = defaultdict(dict)
    numbers: set[tuple[str, str]] = set()
    ordered = sorted(states, key=lambda state: state.revision)
    # The lines of one import arrive together, so none of them is late for another.
    for together in (list(group) for _revision, group in groupby(ordered, lambda s: s.revision)):
        for state in together:
            fields: set[str] = set()
            if before := latest.get((type(state), state.pk)):
                fields = _filled_in(before, state)
            elif isinstance(state, Entry):
                is_known = (state.direction, name_key(state.voyage)) in numbers
                fields = _new_line(state, logs[state.direction].values() if is_known else ())
            if fields:
                found[key_of(state)] = fields
        for state in together:
            latest[type(state), state.pk] = state
            if isinstance(state, Entry):
                numbers.add((state.direction, name_key(state.voyage)))
                for log in logs.values():
                    log.pop(state.pk, None)
                if not state.voided:
                    logs[state.direction][state.pk] = state
    return found


def _new_line(entry: Entry, log: Collection[Entry]) -> set[str]:
    # An import's reason only names its file.
    if entry.change_reason and not entry.submission.startswith(IMPORTED):
        return set()
    fields = {LATE_LINE} if is_late_line(entry, log) else set()
    if entry.exclusion == Entry.Exclusion.INACCURATE and not entry.comments:
        fields.add("exclusion")
    return fields


def _filled_in(before: Record, after: Record) -> set[str]:
    return set() if after.change_reason else after.deciding_changes(before.facts())


def _is_same_voyage(one: Entry, other: Entry) -> bool:
    is_near = abs(one.date - other.date) <= SAME_VOYAGE
    return is_near and name_key(one.voyage) == name_key(other.voyage)
