"""The voyages around a dry dock or a stated maiden voyage, in every log that bears on them."""

import datetime
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, dropwhile, takewhile
from typing import Any

from django.db.models import QuerySet

from core.precompiled import Among, columns, instance, precompiled
from metrology import vef
from metrology.vef.grounds import CARGO_WIDE, Grounds
from metrology.vef.voyages import SAME_VOYAGE, name_key, voyages_by_direction
from metrology.vef.window import Index, IndexLine, count_since
from vessels.models import Event, Vessel
from voyages.logs import entry_fact
from voyages.models import Entry
from voyages.states import States
from voyages.tows import event_facts

# Of each log. A cargo is ashore well within that.
_VOYAGES = 6
# Of both logs together, where one of them is hardly kept.
_MOST_BEFORE, _MOST_AFTER = 6, 40


class Tows:
    """The tows that share a barge with this vessel, or that she is a barge of."""

    def __init__(self, vessel: Vessel) -> None:
        self._barges = [vessel.pk]
        self._pairs: list[tuple[int, int]] = []
        if vessel.kind == Vessel.Kind.TOW:
            self._barges += vessel.barges.values_list("pk", flat=True)
        if vessel.is_barge:
            pairs = Vessel.barges.through.objects.filter(from_vessel__barges__in=self._barges)
            self._pairs = list(pairs.distinct().values_list("from_vessel", "to_vessel"))
        self._sizes = Counter(tow for tow, _barge in self._pairs)

    @property
    def docking(self) -> list[int]:
        """The vessels whose dry docks are hers."""
        return self._barges

    @property
    def logs(self) -> list[int]:
        return list({*self._barges, *self._sizes})

    def logs_of(self, barge: int) -> set[int]:
        return {barge, *(tow for tow, one in self._pairs if one == barge)}

    def barges_in(self, vessel: int) -> int:
        return self._sizes[vessel] or 1


@dataclass
class Stretch:
    """Its ends follow from the log alone, so that every page judges a line on the same one."""

    vessel: Vessel
    tows: Tows
    events: Sequence[Event]
    start: datetime.date
    end: datetime.date
    lines: list[Entry]

    def grounds(self, without: Collection[Entry] = ()) -> set[tuple[Entry, vef.Ground]]:
        """The vessel's own lines that are of a maiden voyage, or of a first after a dry dock."""
        own = {line: fact for line, fact in self._facts.items() if line not in without}

        def calls(event: Event, until: datetime.date) -> list[Entry]:
            logs = self.tows.logs_of(event.vessel_id) - {self.vessel.pk}
            found = (one for one in self.lines if one.vessel_id in logs and one not in without)
            return [one for one in found if event.end and event.end <= one.date < until]

        facts = tuple(own.values())
        events = event_facts(self.vessel, self.events, facts, calls)
        log = vef.Log(facts, events, since=self.start)
        finder = Grounds(log, events, ())
        by_fact: dict[vef.Entry, set[vef.Ground]] = {}
        for voyages in voyages_by_direction(log).values():
            for voyage in voyages:
                by_fact |= dict.fromkeys(voyage.entries, finder.of(voyage) & CARGO_WIDE)
        return {(line, ground) for line, fact in own.items() for ground in by_fact[fact]}

    @cached_property
    def earlier_lines(self) -> list[Entry]:
        """Those before its start whose voyages may reach into it."""
        if self.start - datetime.date.min <= SAME_VOYAGE:
            return []
        period = self.start - SAME_VOYAGE, self.start - datetime.timedelta(days=1)
        return [instance(Entry, row) for row in _lines(self.tows.logs, *period)]

    @cached_property
    def _facts(self) -> dict[Entry, vef.Entry]:
        own = (line for line in self.lines if line.vessel_id == self.vessel.pk)
        return {line: entry_fact(self.vessel, line.facts()) for line in own}


def stretches(
    vessel: Vessel,
    tows: Tows,
    events: Sequence[Event],
    index: Index,
    since: datetime.date,
    known: States | None = None,
) -> Iterator[Stretch]:
    """Those that reach that day or a later one."""
    first = _first_in_reach(index, since)
    recent = takewhile(lambda line: line.date >= first, index)
    days = {event.end for event in events if event.end and event.end >= first}
    days |= {line.date for line in recent if line.exclusion in CARGO_WIDE}
    for day in sorted(days, reverse=True):
        position = count_since(index, day)
        end = _reach(reversed(index[:position]), _MOST_AFTER) or datetime.date.max
        if since - end > SAME_VOYAGE:
            break
        start = _reach(index[position:], _MOST_BEFORE) or datetime.date.min
        start, end = _with_namesakes(index, start, end)
        if end < since:
            continue
        if known and known.start <= start and tows.logs == [vessel.pk]:
            lines = [line for line in known.live if start <= line.date <= end]
        else:
            lines = [instance(Entry, row) for row in _lines(tows.logs, start, end)]
        yield Stretch(vessel, tows, events, start, end, lines)


def _first_in_reach(index: Index, since: datetime.date) -> datetime.date:
    """A stretch that is about an earlier day ends long before `since`."""
    before = dropwhile(lambda line: since - line.date <= SAME_VOYAGE, index)
    return _reach(before, _MOST_AFTER) or datetime.date.min


def _reach(lines: Iterable[IndexLine], most: int) -> datetime.date | None:
    met: dict[str, set[str]] = {direction: set() for direction in vef.Direction}
    for line in lines:
        met[line.direction].add(name_key(line.voyage))
        counts = [len(numbers) for numbers in met.values()]
        if min(counts) == _VOYAGES or sum(counts) == most:
            return line.date
    return None


def _with_namesakes(
    index: Index, start: datetime.date, end: datetime.date
) -> tuple[datetime.date, datetime.date]:
    """A line under one of the period's numbers can be paired with it, from up to 90 days away."""
    after = index[: count_since(index, start)]
    later = list(takewhile(lambda line: line.date > end, after))
    names = {name_key(line.voyage) for line in after[len(later) :]}
    near = chain(
        takewhile(lambda line: line.date - end <= SAME_VOYAGE, reversed(later)),
        takewhile(lambda line: start - line.date <= SAME_VOYAGE, index[len(after) :]),
    )
    days = [start, end, *(line.date for line in near if name_key(line.voyage) in names)]
    return min(days), max(days)


@precompiled
def _lines(vessels: Any, *period: Any) -> QuerySet[Any, Any]:
    live = Entry.objects.filter(Among("vessel", vessels), voided=False, date__range=period)
    return live.order_by().values_list(*columns(Entry))
