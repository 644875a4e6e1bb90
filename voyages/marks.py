"""What the history says about each voyage: corrected, signed by an inspector, or changed with no
reason given. The log and the form show these marks; they move no figure."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from django.db.models import F, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.precompiled import precompiled
from metrology.vef.voyages import SAME_VOYAGE, name_key
from metrology.vef.window import Index
from vessels.models import Vessel
from voyages.deciding_lines import own_deciding_lines
from voyages.late_lines import DECIDING_LINE, LATE_LINE, SPOILING_LINE, STRAY_LINE
from voyages.models import Entry, EntrySignature
from voyages.reasons import key_of, overwrites, unexplained
from voyages.recent import index_of
from voyages.spoiling_lines import spoiling_lines
from voyages.states import States, recent_states

# A deciding line of another vessel, whose log the reader may have no right to.
DECIDED_ELSEWHERE = "elsewhere"
SIGNS = {
    "†": gettext_lazy("Corrected"),
    "‡": gettext_lazy("No reason given"),
    "✓": gettext_lazy("Signed by an inspector"),
}


@dataclass(frozen=True)
class Mark:
    voyage: str
    date: datetime.date | None
    is_corrected: bool = False
    is_inspected: bool = False
    # The names of fields that were set with no reason given, or the doubt about a line.
    unexplained: tuple[str, ...] = ()

    @property
    def signs(self) -> str:
        applying = (self.is_corrected, self.unexplained, self.is_inspected)
        return "".join(sign for sign, applies in zip(SIGNS, applying, strict=True) if applies)

    @property
    def labels(self) -> list[str]:
        return [str(SIGNS[sign]) for sign in self.signs]

    @property
    def notes(self) -> list[str]:
        sentences = {
            LATE_LINE: _("Voyage %(voyage)s: a line was added afterwards, no reason given."),
            STRAY_LINE: _("Voyage %(voyage)s: a very small line was logged, no reason given."),
            SPOILING_LINE: _(
                "Voyage %(voyage)s: a small or future line keeps it out or moves its ratio far, no "
                "reason given."
            ),
            DECIDING_LINE: _(
                "Voyage %(voyage)s: a very small or late line decides which voyage is "
                "excluded, no reason given."
            ),
            DECIDED_ELSEWHERE: _(
                "A very small or back-dated line in the log of a barge or tow decides which "
                "voyage was the first after dry dock, no reason given."
            ),
            "exclusion": _("Voyage %(voyage)s: marked for exclusion, no reason given."),
            "capacity_pct": _("Voyage %(voyage)s: share of capacity filled in, no reason given."),
            "tanks": _("Voyage %(voyage)s: tanks filled in, no reason given."),
        }
        return [sentences[name] % {"voyage": self.voyage} for name in self.unexplained]


def entry_marks(
    vessel: Vessel, since: datetime.date, index: Index | None = None
) -> dict[Entry, Mark]:
    """For every live entry of either log from that day on."""
    index = index_of(vessel) if index is None else index
    deciding = own_deciding_lines(vessel, since, index)
    return marks_from(vessel, since, recent_states(vessel, since, index), deciding)


def marks_from(
    vessel: Vessel, since: datetime.date, states: States, deciding: Collection[Entry]
) -> dict[Entry, Mark]:
    lacking = unexplained(states.all, since)
    inspected = {entry for (entry,) in _inspected(vessel.pk)}
    versions = states.histories
    spoiling = spoiling_lines(versions)
    retyped = _retyped([history[-1] for history in versions])

    def mark(history: Sequence[Entry]) -> Mark:
        now = history[-1]
        fields: set[str] = set()
        for before, state in pairwise([history[0], *history]):
            # A comment written later is the way to explain what came in with no reason.
            if state.comments and state.comments != before.comments:
                fields = set()
            fields |= lacking.get(key_of(state), set())
        fields = {name for name in fields if name not in now.DECIDING or getattr(now, name)}
        # These two marks last while the line's effect does.
        if now in spoiling and LATE_LINE not in fields:
            fields |= {SPOILING_LINE}
        if now in deciding:
            fields = fields - {STRAY_LINE} | {DECIDING_LINE}
        is_corrected = now.pk in retyped or any(overwrites(*pair) for pair in pairwise(history))
        return Mark(now.voyage, now.date, is_corrected, now.pk in inspected, tuple(sorted(fields)))

    live = (history for history in versions if not history[-1].voided)
    return {history[-1]: mark(history) for history in live if history[-1].date >= since}


@precompiled
def _inspected(vessel: Any) -> QuerySet[Any, Any]:
    signed = EntrySignature.objects.filter(
        entry__vessel=vessel, by_inspector=True, version=F("entry__version")
    )
    return signed.order_by().values_list("entry")


def _retyped(entries: Sequence[Entry]) -> set[int]:
    """Voiding a line and typing other figures under its number is a correction too."""
    by_number = defaultdict(list)
    for entry in entries:
        by_number[entry.direction, name_key(entry.voyage)].append(entry)
    found = set()
    for namesakes in by_number.values():
        for gone in (entry for entry in namesakes if entry.voided):
            live = [e for e in namesakes if not e.voided and abs(e.date - gone.date) <= SAME_VOYAGE]
            if all(overwrites(gone, entry) for entry in live):
                found |= {entry.pk for entry in live}
    return found
