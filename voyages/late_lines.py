"""Whether a new line of the log is ordinary work, or could be a way of steering the factor."""

import datetime
from bisect import bisect_left, insort
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from statistics import median_low

from metrology.vef.restating import rough_m3
from metrology.vef.voyages import SAME_VOYAGE, name_key, number_order
from vessels.models import Record
from voyages.models import Entry
from voyages.models.entries import IMPORTED

# It joins a voyage that was over, or is no grade of it.
LATE_LINE = "line"
# It is too small to be a voyage of its own.
STRAY_LINE = "stray"
# It is small, and keeps its voyage out; see `voyages.spoiling_lines`.
SPOILING_LINE = "spoiling"
# It decides which voyage is excluded; see `voyages.deciding_lines`.
DECIDING_LINE = "deciding"

_TRIFLE, SMALL = Decimal("0.005"), Decimal("0.05")
_ONE_SITTING = datetime.timedelta(days=1)
_LONG_OVER = datetime.timedelta(days=60)
RECENT_LINES = 20


@dataclass
class RecordSoFar:
    """The live entries of both logs, as they stood before a new line.

    A line is judged by its own voyage, by later ones and by the latest few. So the verdict is the
    same however much of the older log a page has read.
    """

    # By id, in the order in which they were added.
    entries: dict[int, Entry] = field(default_factory=dict)
    # First states: filling in a line later must not make it look freshly typed.
    as_added: dict[int, Entry] = field(default_factory=dict)
    # The date, id and size of each live entry, in order.
    _by_date: list[tuple[datetime.date, int, Decimal]] = field(default_factory=list)
    _by_number: dict[tuple[str, str], set[int]] = field(default_factory=dict)

    def take(self, state: Record) -> None:
        """Call it with every state of every record, oldest first."""
        if not isinstance(state, Entry):
            return
        if before := self.entries.get(state.pk):
            del self._by_date[bisect_left(self._by_date, (before.date, before.pk))]
        if not state.voided:
            insort(self._by_date, (state.date, state.pk, size_of(state)))
        self.entries[state.pk] = state
        self.as_added.setdefault(state.pk, state)
        self._by_number.setdefault(number_of(state), set()).add(state.pk)
        if state.voided:
            del self.entries[state.pk]

    def doubt_about(self, line: Entry) -> str:
        """`LATE_LINE`, `STRAY_LINE`, or "" for a line that needs no reason."""
        namesakes = filter(None, map(self.entries.get, self._by_number.get(number_of(line), ())))
        own = [
            entry
            for entry in namesakes
            if number_of(entry) == number_of(line) and abs(entry.date - line.date) <= SAME_VOYAGE
        ]
        if own:
            return LATE_LINE if _is_no_grade(line, own) or self._is_over(own, line) else ""
        return STRAY_LINE if self._is_stray(line) else ""

    def _is_over(self, voyage: list[Entry], line: Entry) -> bool:
        typed = sorted((self.as_added[entry.pk] for entry in voyage), key=lambda one: one.revision)
        # A line that is not saved yet will bring the next revision.
        revision = line.revision or line.vessel.revision + 1
        # All in a row: a line that was itself late does not open its voyage again.
        is_next_grade = revision == typed[0].revision + len(typed)
        is_typed = not any(one.submission.startswith(IMPORTED) for one in typed)
        if is_next_grade and is_typed and line.changed_at - typed[0].changed_at < _ONE_SITTING:
            return False
        end = max((entry.date, number_order(entry.voyage)) for entry in voyage)
        log = (entry for entry in self.entries.values() if entry.direction == line.direction)
        is_long_over = line.changed_at - typed[0].changed_at > _LONG_OVER
        return is_long_over or any((one.date, number_order(one.voyage)) > end for one in log)

    def _is_stray(self, line: Entry) -> bool:
        sizes = [known[-1] for known in self._by_date[-RECENT_LINES:]]
        return bool(sizes) and size_of(line) < _TRIFLE * median_low(sizes)


def _is_no_grade(line: Entry, namesakes: list[Entry]) -> bool:
    # It would make one voyage of two.
    if any(b - a > SAME_VOYAGE for a, b in pairwise(sorted(entry.date for entry in namesakes))):
        return True
    if size_of(line) < _TRIFLE * max(map(size_of, namesakes)):
        return True
    # The latest line dates its voyage, so one in the future takes the voyage off the form.
    is_ahead = (line.date - line.changed_at.date()).days > 1
    return is_ahead or line.exclusion not in ("", *(entry.exclusion for entry in namesakes))


def size_of(entry: Entry) -> Decimal:
    return rough_m3(entry.net, entry.unit)


def number_of(entry: Entry) -> tuple[str, str]:
    return entry.direction, name_key(entry.voyage)
