"""The recent part of a long log that gives the same result as all of it.

Only twenty voyages are on a form, so a log of thousands need not be read whole. An index of dates
and voyage numbers tells how far back to read.
"""

import datetime
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, islice, takewhile
from operator import attrgetter, eq
from typing import NamedTuple

from metrology.vef import wording
from metrology.vef.cargoes import LOADINGS_ABOARD
from metrology.vef.methods import METHODS
from metrology.vef.records import Agreement, AgreementKind, Direction, Event, Ground, Query, Scope
from metrology.vef.result import LeftOff, Result
from metrology.vef.selection import Omission, cut_off_among
from metrology.vef.voyages import SAME_VOYAGE, has_namesakes, name_key, number_order

_DAY = datetime.timedelta(days=1)
_DATE, _NUMBER = attrgetter("date"), attrgetter("voyage")
# Once one voyage is left off for either, so is every older one.
_FINAL = (Omission.OLDER, Omission.BEFORE_CHANGE)


class IndexLine(NamedTuple):
    date: datetime.date
    voyage: str
    direction: str
    exclusion: str
    # By which the caller finds the entry's figures.
    key: int


class Call(NamedTuple):
    """Enough of a line to name its voyage."""

    date: datetime.date
    voyage: str


# Both logs, sorted in reverse: latest first.
Index = Sequence[IndexLine]
Calls = Sequence[Call | IndexLine]


@dataclass(frozen=True)
class Window:
    """The first `size` lines of an index."""

    index: Index
    size: int
    # Voyages of this day and later are in it whole, with all that bears on them.
    sure_from: datetime.date = datetime.date.min
    # The log that was asked about has no entries.
    is_of_nothing: bool = False

    @property
    def lines(self) -> Index:
        return self.index[: self.size]

    @cached_property
    def since(self) -> datetime.date | None:
        """The day after the latest line that it leaves out."""
        return self.index[self.size].date + _DAY if self.size < len(self.index) else None

    def decides(self, result: Result) -> bool:
        """Is this result, of the window's entries, that of the whole log?"""
        final = (group.voyages[0].date for group in result.left_off if group.code in _FINAL)
        is_all = self.since is None or self.is_of_nothing
        return is_all or any(day and day >= self.sure_from for day in final)

    def agreements_among(self, agreements: Sequence[Agreement]) -> tuple[Agreement, ...]:
        """Less those about a voyage before it, which would seem to be about none."""
        return tuple(
            agreement
            for agreement in agreements
            if agreement.kind != AgreementKind.EXCLUDE_VOYAGE
            or _is_named(agreement, self.lines)
            or not _is_named(agreement, self.index)
        )

    def completed(
        self, result: Result, events: Sequence[Event], own: Calls | None = None
    ) -> Result:
        """With the voyages before the window among those left off.

        `own` is the result's whole log, latest first, where the index does not hold it all.
        """
        if self.since is None:
            return result
        query, since = result.query, self.since
        cut_off = cut_off_among(events, METHODS[query.method], query.as_of)
        direction = query.direction.value
        voyages = _voyages(own or [line for line in self.index if line.direction == direction])
        earlier = voyages[count_since(voyages, since) :]
        kept = count_since(earlier, cut_off.effective) if cut_off else len(earlier)
        groups = {group.code: group for group in result.left_off}
        for code, lines in zip(_FINAL, (earlier[:kept], earlier[kept:]), strict=True):
            if lines:
                group = groups.get(code) or LeftOff(
                    code, wording.omission(code, query, cut_off), ()
                )
                numbers = tuple(map(_NUMBER, lines))
                groups[code] = replace(group, unread=numbers, unread_until=lines[0].date)
        return replace(result, left_off=tuple(groups.values()))


def window_for(index: Index, events: Sequence[Event], query: Query, voyages: int) -> Window:
    """One that holds so many voyages up to the query's date. Ask it whether that `decides`."""
    whole = Window(index, len(index))
    if not any(line.direction == query.direction for line in index):
        return Window(index, 0, is_of_nothing=True)
    sure_from = _day_of_nth(index, query.direction, query.as_of, voyages)
    if sure_from is None or query.scope != Scope() or query.without_voyage:
        return whole
    # A discharge may be of one of the last few loadings before it, and shares their grounds.
    before = start_of_voyages(index, sure_from) - _DAY
    first = _day_of_nth(index, Direction.LOAD, before, LOADINGS_ABOARD) or _first_loading(index)
    core = start_of_voyages(index, min(first or before, before))
    docks = [event.effective for event in events if event.is_dry_dock]
    while True:
        window = Window(index, count_since(index, start_of_voyages(index, core)), sure_from)
        if window.since is None:
            return whole
        inside = [day for day in docks if day >= window.since]
        if min(inside, default=core) >= core:
            break
        core = min(inside)
    stated = {line.exclusion for line in window.lines}
    if Ground.MAIDEN in stated:
        return whole
    # Where numbers do not tell a discharge's loading, all before it can matter, back to a dock.
    needs_pairs = Ground.AFTER_DRY_DOCK in stated or any(_is_spanned(index, d) for d in inside)
    return whole if needs_pairs and not _is_paired_by_number(window.lines, core) else window


def count_since(index: Calls, day: datetime.date) -> int:
    return bisect_right(index, -day.toordinal(), key=lambda line: -line.date.toordinal())


def start_of_voyages(index: Index, day: datetime.date) -> datetime.date:
    """The earliest date, in either log, of the voyages that have a line on that day or later."""
    start, count = day, count_since(index, day)
    reached = {name_key(line.voyage): line.date for line in index[:count]}
    for line in islice(index, count, None):
        if start - line.date > SAME_VOYAGE:
            break
        name = name_key(line.voyage)
        if name in reached and reached[name] - line.date <= SAME_VOYAGE:
            start = reached[name] = line.date
    return start


def _day_of_nth(
    index: Index, direction: str, until: datetime.date, count: int
) -> datetime.date | None:
    """Going back from `until`, the day by which that many voyages have been met."""
    own = (line for line in index if line.direction == direction and line.date <= until)
    return next((line.date for line in islice(_latest_lines(own), count - 1, None)), None)


def _first_loading(index: Index) -> datetime.date | None:
    return next((line.date for line in reversed(index) if line.direction == Direction.LOAD), None)


def _latest_lines(lines: Iterable[Call | IndexLine]) -> Iterator[Call | IndexLine]:
    """One for each voyage of one log."""
    reached: dict[str, datetime.date] = {}
    for line in lines:
        name = name_key(line.voyage)
        if name not in reached or reached[name] - line.date > SAME_VOYAGE:
            yield line
        reached[name] = line.date


def _voyages(lines: Calls) -> Calls:
    """Of one log, named and ordered as `gather` would."""
    found = list(_latest_lines(lines) if has_namesakes(list(map(_NUMBER, lines))) else lines)
    days = list(map(_DATE, found))
    # The index has one day's voyages in the order of the alphabet.
    for day in set(compress(days, map(eq, days, days[1:]))):
        same = slice(count_since(found, day + _DAY), count_since(found, day))
        found[same] = sorted(found[same], key=lambda v: (number_order(v.voyage), v.voyage))[::-1]
    return found


def _is_spanned(index: Index, undocked: datetime.date) -> bool:
    """Does a number that opens the time after this dock stand before it too?"""
    count = count_since(index, undocked)
    after = reversed(index[:count])
    first = takewhile(lambda line: line.date == index[count - 1].date, after)
    names = {name_key(line.voyage) for line in first}
    before = takewhile(lambda line: undocked - line.date <= SAME_VOYAGE, index[count:])
    return any(name_key(line.voyage) in names for line in before)


def _is_paired_by_number(lines: Index, since: datetime.date) -> bool:
    loaded = defaultdict(list)
    for line in lines:
        if line.direction == Direction.LOAD:
            loaded[name_key(line.voyage)].append(line.date)
    return all(
        any(line.date - SAME_VOYAGE <= day <= line.date for day in loaded[name_key(line.voyage)])
        for line in lines
        if line.direction == Direction.DISCHARGE and line.date >= since
    )


def _is_named(agreement: Agreement, lines: Index) -> bool:
    name, near = name_key(agreement.voyage), agreement.voyage_date
    return any(
        line.direction == agreement.direction
        and (near is None or abs(line.date - near) <= SAME_VOYAGE)
        and name_key(line.voyage) == name
        for line in lines
    )
