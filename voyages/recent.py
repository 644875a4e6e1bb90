"""A vessel's record, read only as far back as a calculation needs. Callers have checked rights.

It gives the same results as `voyages.logs`, at a cost that hardly grows with the log.
"""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import takewhile
from typing import Any, Self, TypeVar

from django.db.models import Model, QuerySet
from django.utils import timezone

from core.precompiled import Among, Row, columns, for_each, instance, precompiled
from metrology import vef
from metrology.vef.calculation import without_warnings
from metrology.vef.window import Call, Index, IndexLine, Window, window_for
from vessels.models import Event, Vessel
from voyages.heads import HEAD, UNREAD, head_first
from voyages.logs import FIELDS, barge_events, fact_of_row, query_for
from voyages.models import Agreement, Entry
from voyages.tows import event_facts

T = TypeVar("T")
# Twenty, and some to spare for those that take no place. If that is too few, we read on.
_VOYAGES = 24
INDEXED = ("date", "voyage", "direction", "exclusion", "pk")


@dataclass
class RecentLog:
    vessel: Vessel
    index: Index
    events: tuple[vef.Event, ...]
    agreements: tuple[vef.Agreement, ...]
    # Where the index's keys are found, and what has been read from there.
    source: type[Model] = Entry
    facts: dict[int, vef.Entry] = field(default_factory=dict)
    # Several methods on one log share its window, and its gathering into voyages and cargoes.
    _logs: dict[int, vef.Log] = field(default_factory=dict, init=False)
    _windows: dict[object, Window] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, vessel: Vessel) -> Self:
        return cls.of_each([vessel])[0]

    @classmethod
    def apply(cls, vessel: Vessel, work: Callable[[Self], T]) -> T:
        """Quicker than `of` for a long log. `work` may be begun twice, so it must only read."""

        def attempt(is_whole: bool) -> T:
            index = index_of(vessel) if is_whole or vessel.is_barge else _head_of(vessel)
            return work(cls._indexed([vessel], [index])[0])

        return head_first(attempt)

    @classmethod
    def of_each(cls, vessels: Sequence[Vessel]) -> list[Self]:
        """Three queries for them all, one for each index, and some more for barges and tows."""
        found = _index_rows([vessel.pk for vessel in vessels])
        return cls._indexed(vessels, [index_lines(rows) for rows in found])

    @classmethod
    def _indexed(cls, vessels: Sequence[Vessel], indexes: Sequence[Index]) -> list[Self]:
        ids = [vessel.pk for vessel in vessels]
        events, agreements = defaultdict(list), defaultdict(list)
        for event in live_events(ids):
            events[event.vessel_id].append(event)
        for agreement in (instance(Agreement, row) for row in _live(ids, model=Agreement)):
            agreements[agreement.vessel_id].append(agreement.as_fact())
        logs = [
            cls(
                vessel,
                index,
                event_facts(vessel, events[vessel.pk] + barge_events(vessel), index),
                tuple(agreements[vessel.pk]),
            )
            for vessel, index in zip(vessels, indexes, strict=True)
        ]
        _read([(log, log._usual_lines()) for log in logs])
        return logs

    @cached_property
    def today(self) -> datetime.date:
        return timezone.localdate()

    @cached_property
    def ahead(self) -> vef.Log:
        """With only the entries that are dated after today."""
        return self._log(list(takewhile(lambda line: line.date > self.today, self.index)))

    def query(self, direction: str, **options: Any) -> vef.Query:
        return query_for(self.ahead, direction, **options)

    def result(self, query: vef.Query) -> vef.Result:
        result, window = self._calculate(query)
        own = None
        if window.since and self.index[-1] is UNREAD:
            rows = _call_rows(self.vessel.pk, query.direction.value)
            own = sorted(map(partial(tuple.__new__, Call), rows), reverse=True)
        return window.completed(result, self.events, own)

    def brief(self, query: vef.Query) -> vef.Result:
        """As `result`, but it may name only the first few of the voyages that are too old."""
        return self._calculate(query)[0]

    def figure(self, query: vef.Query) -> vef.Result:
        """As `brief`, and with no warnings."""
        return self._calculate(query, without_warnings)[0]

    def _calculate(
        self,
        query: vef.Query,
        calculate: Callable[[vef.Log, vef.Query], vef.Result] = vef.calculate,
    ) -> tuple[vef.Result, Window]:
        voyages = _VOYAGES
        while True:
            window = self._window(query, voyages)
            if window.size not in self._logs:
                self._logs[window.size] = self._log(window.lines, window)
            result = calculate(self._logs[window.size], query)
            if window.decides(result):
                return result, window
            voyages *= 2

    def _window(self, query: vef.Query, voyages: int) -> Window:
        key = query.as_of, query.direction, query.scope, query.without_voyage, voyages
        if key not in self._windows:
            self._windows[key] = window_for(self.index, self.events, query, voyages)
        return self._windows[key]

    def _log(self, lines: Index, window: Window | None = None) -> vef.Log:
        if any(line.key not in self.facts for line in lines):
            # Whoever goes back in time will soon want the next ones too.
            _read([(self, self.index[: 2 * len(lines)])])
        return vef.Log(
            # One that was voided since the index was read has no facts.
            tuple(self.facts[line.key] for line in lines if line.key in self.facts),
            self.events,
            window.agreements_among(self.agreements) if window else self.agreements,
            self.vessel.is_barge,
            since=window.since if window else None,
        )

    def _usual_lines(self) -> Index:
        """Those that today's two factors need."""
        queries = (vef.Query(self.today, direction) for direction in vef.Direction)
        return self.index[: max(self._window(query, _VOYAGES).size for query in queries)]


def live_events(vessels: Sequence[int]) -> list[Event]:
    return [instance(Event, row) for row in _live(vessels, model=Event)]


def index_of(vessel: Vessel) -> list[IndexLine]:
    return index_lines(*_index_rows([vessel.pk]))


def latest_entries(vessel: Any) -> QuerySet[Entry]:
    return Entry.objects.filter(vessel=vessel, voided=False).order_by("-date")


def _head_of(vessel: Vessel) -> list[IndexLine]:
    lines = index_lines(_head_rows(vessel.pk))
    if len(lines) <= HEAD:
        return lines
    # The last day may have more lines than were read.
    return [*(line for line in lines if line.date > lines[-1].date), UNREAD]


def index_lines(rows: Iterable[Row]) -> list[IndexLine]:
    # `_make` would be a call in Python for each of thousands of lines.
    return sorted(map(partial(tuple.__new__, IndexLine), rows), reverse=True)


def _read(wanted: Iterable[tuple[RecentLog, Index]]) -> None:
    """In one query, so the logs must share their source."""
    owners = {line.key: log for log, lines in wanted for line in lines if line.key not in log.facts}
    if owners:
        source = next(iter(owners.values())).source
        for key, *values in _figures(list(owners), source=source):
            log = owners[key]
            log.facts[key] = fact_of_row(log.vessel, values)


@precompiled
def _live(vessels: Any, *, model: type[Event | Agreement]) -> QuerySet[Any, Any]:
    found = model._default_manager.filter(Among("vessel", vessels), voided=False)
    return found.values_list(*columns(model))


@for_each
def _index_rows(vessel: Any) -> QuerySet[Any, Any]:
    return latest_entries(vessel).values_list(*INDEXED)


@precompiled
def _head_rows(vessel: Any) -> QuerySet[Any, Any]:
    return latest_entries(vessel).values_list(*INDEXED)[: HEAD + 1]


@precompiled
def _call_rows(vessel: Any, direction: Any) -> QuerySet[Any, Any]:
    return latest_entries(vessel).filter(direction=direction).values_list(*Call._fields)


@precompiled
def _figures(keys: Any, *, source: type[Model]) -> QuerySet[Any, Any]:
    live = source._default_manager.filter(Among("pk", keys), voided=False)
    return live.order_by().values_list("pk", *FIELDS)
