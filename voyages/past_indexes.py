"""The index of a vessel's log as it stood at each of her revisions."""

import datetime
from itertools import compress, takewhile
from typing import Any

from django.db.models import Q, QuerySet

from core.precompiled import precompiled
from metrology.vef.window import IndexLine
from vessels.models import Vessel
from voyages.heads import HEAD, UNREAD
from voyages.models import Entry
from voyages.recent import INDEXED, index_lines, latest_entries


class PastIndexes:
    """The keys of its lines are those of the entries' versions."""

    def __init__(self, vessel: Vessel, is_whole: bool = True) -> None:
        [(after,)] = (not is_whole and _day_after_head(vessel.pk)) or [(datetime.date.min,)]
        rows = _versions(vessel.pk, after)
        self._lines = index_lines(row[: len(INDEXED)] for row in rows if row[0] > after)
        places = {line.key: place for place, line in enumerate(self._lines)}
        if after > datetime.date.min:
            self._lines.append(UNREAD)
        # Older lines share a spare place beyond the last, which is in no index.
        spare = len(self._lines)
        self._stands = bytearray(line is UNREAD for line in (*self._lines, None))
        # A revision, the line that it brought and the one that it replaced; latest first.
        self._steps: list[tuple[int, int, int | None]] = []
        latest: dict[int, int | None] = {}
        for key, entry, revision, is_voided in (row[-4:] for row in rows):
            place, replaced = places.get(key, spare), latest.get(entry)
            self._steps.append((revision, place, replaced))
            self._stands[place] = not is_voided
            if replaced is not None:
                self._stands[replaced] = False
            latest[entry] = None if is_voided else place
        self._steps.reverse()

    def at(self, revision: int) -> list[IndexLine]:
        stands = self._stands.copy()
        for _revision, place, replaced in takewhile(lambda step: step[0] > revision, self._steps):
            stands[place] = False
            if replaced is not None:
                stands[replaced] = True
        return list(compress(self._lines, stands))

    @property
    def present(self) -> list[IndexLine]:
        return list(compress(self._lines, self._stands))

    @property
    def of_all_time(self) -> list[IndexLine]:
        return self._lines


@precompiled
def _day_after_head(vessel: Any) -> QuerySet[Any, Any]:
    return latest_entries(vessel).values_list("date")[HEAD : HEAD + 1]


@precompiled
def _versions(vessel: Any, after: Any) -> QuerySet[Any, Any]:
    """With all corrections, since one may have moved a line to before that day."""
    found = Entry.pgh_event_model.objects.filter(
        Q(date__gt=after) | Q(version__gt=1), vessel=vessel
    )
    return found.order_by("pgh_id").values_list(*INDEXED, "pgh_obj", "revision", "voided")
