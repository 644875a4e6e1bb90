"""The permanent record read back: who changed what, when, why, and what it did to the VEF."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache, cached_property, partial

from django.apps import apps
from django.contrib.postgres.aggregates import ArrayAgg
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from metrology import vef
from metrology.vef.grounds import excludes
from metrology.vef.voyages import Voyage
from metrology.vef.window import count_since
from vessels.access import Right, require
from vessels.history import Difference, differences
from vessels.models import CapacityChange, Event, Record, Vessel
from voyages.deciding_lines import own_deciding_lines
from voyages.heads import head_first
from voyages.logs import barge_events, entry_fact
from voyages.models import Agreement, Entry
from voyages.past_indexes import PastIndexes
from voyages.reasons import histories_of, key_of, unexplained
from voyages.recent import RecentLog
from voyages.spoiling_lines import spoiling_lines
from voyages.states import recent_states, states_of
from voyages.tows import event_facts

Factors = dict[str, Decimal | None]


@cache
def record_kinds() -> dict[str, type[Record]]:
    """By name. Apps above this one keep records too, as `surveys` does."""
    return {m.__name__.lower(): m for m in apps.get_models() if issubclass(m, Record)}


@dataclass(frozen=True)
class Effect:
    name: str
    before: Decimal | None
    after: Decimal | None


@dataclass(frozen=True)
class Change:
    """One revision of the vessel. An import touches many records in one."""

    record: Record | CapacityChange
    count: int
    differences: list[Difference]
    effects: list[Effect]
    cautions: list[str] = field(default_factory=list)

    @property
    def verb(self) -> str:
        if isinstance(self.record, CapacityChange):
            return "corrected"
        return (
            "voided" if self.record.voided else "corrected" if self.record.version > 1 else "added"
        )

    @property
    def kind(self) -> str:
        return str(self.record._meta.model_name)


class History:
    def __init__(self, user: User, vessel: Vessel) -> None:
        require(user, vessel, Right.READ_LOG)
        self.vessel = vessel
        capacities = vessel.capacity_changes.select_related("changed_by")
        self._capacities = {change.revision: change for change in capacities}
        self._read_indexes, self._is_whole = cache(partial(PastIndexes, vessel)), True
        self._facts: dict[int, vef.Entry] = {}
        self._factors: dict[tuple[int, datetime.date], Factors] = {}

    def revisions(self, *, since: int = 0, kind: str = "", record_id: int = 0) -> list[int]:
        """Latest first: all of them, or those of one record."""
        found = set() if kind else {at for at in self._capacities if at > since}
        for model in [record_kinds()[kind]] if kind else record_kinds().values():
            states = model.pgh_event_model.objects.filter(vessel=self.vessel, revision__gt=since)
            states = states.filter(pgh_obj=record_id) if kind else states
            found.update(states.aggregate(all=ArrayAgg("revision", default=[]))["all"])
        return sorted(found, reverse=True)

    def changes(self, revisions: Iterable[int], record_id: int = 0) -> list[Change]:
        return head_first(partial(self._changes, list(revisions), record_id))

    def _changes(self, revisions: list[int], record_id: int, is_whole: bool) -> list[Change]:
        self._is_whole = is_whole
        states = self._states_around(revisions)
        by_revision = defaultdict(list)
        for state in (state for state in states if state.vessel_id == self.vessel.pk):
            by_revision[state.revision].append(state)
        by_version = {key_of(state): state for state in states}
        people = User.objects.in_bulk({state.changed_by_id for state in states})
        lacking = {*unexplained(states), *map(key_of, self._steering(states, revisions))}
        found = []
        for revision in revisions:
            if revision in self._capacities:
                found.append(self._capacity_change(self._capacities[revision]))
                continue
            touched = [s for s in by_revision[revision] if record_id in (0, s.pk)]
            state = touched[0]
            state.changed_by = people[state.changed_by_id]
            earlier = by_version.get((type(state), state.pk, state.version - 1))
            changed = differences(earlier, state) if earlier else []
            day = state.changed_at.date()
            effects = _effects(*(self._factors_at(at, day) for at in (revision - 1, revision)))
            cautions = [_("No reason given")] if any(key_of(s) in lacking for s in touched) else []
            is_news = earlier is None or earlier.facts().get("exclusion") != "agreed"
            if any(map(self._lacks_agreement, touched)) and is_news:
                cautions.append(_("No agreement on record"))
            found.append(Change(state, len(touched), changed, effects, cautions))
        return found

    def _states_around(self, revisions: list[int]) -> list[Record]:
        """Of the records that these revisions touched, and those by which new lines are judged."""
        states: list[Record] = []
        for model in record_kinds().values():
            touched = model.pgh_event_model.objects.filter(
                vessel=self.vessel, revision__in=revisions
            )
            states += states_of(model, pgh_obj__in=touched.values("pgh_obj"))
        if days := [line.date for line in _added(states, revisions)]:
            states += recent_states(self.vessel, min(days), self._indexes.of_all_time).all
        once = {key_of(state): state for state in states}
        return sorted(once.values(), key=lambda state: (state.revision, state.pk))

    def _steering(self, states: list[Record], revisions: list[int]) -> list[Entry]:
        """The first states of the lines whose effect today needs a reason, and has none."""
        if not (added := _added(states, revisions)):
            return []
        index = self._indexes.present
        found = own_deciding_lines(self.vessel, min(line.date for line in added), index)
        found |= spoiling_lines(histories_of(s for s in states if isinstance(s, Entry)))
        return [line for line in added if line in found]

    @property
    def _indexes(self) -> PastIndexes:
        return self._read_indexes(self._is_whole)

    @cached_property
    def _other_states(self) -> list[Record]:
        states: list[Record] = [
            *states_of(Event, vessel=self.vessel),
            *states_of(Agreement, vessel=self.vessel),
        ]
        return sorted(states, key=lambda state: state.revision)

    @cached_property
    def _barge_events(self) -> list[Event]:
        return barge_events(self.vessel)

    def _log_at(self, revision: int) -> RecentLog:
        index = self._indexes.at(revision)
        latest = {(type(s), s.pk): s for s in self._other_states if s.revision <= revision}
        live = [state for state in latest.values() if not state.voided]
        events = [*(state for state in live if isinstance(state, Event)), *self._barge_events]
        return RecentLog(
            self._vessel_at(revision),
            index,
            event_facts(self.vessel, events, index),
            tuple(state.as_fact() for state in live if isinstance(state, Agreement)),
            Entry.pgh_event_model,
        )

    def _vessel_at(self, revision: int) -> Vessel:
        vessel = copy(self.vessel)
        if later := [change for at, change in self._capacities.items() if at > revision]:
            vessel.capacity, vessel.unit = later[0].capacity_before, later[0].unit_before
        return vessel

    def _capacity_change(self, change: CapacityChange) -> Change:
        logs = map(self._log_at, (change.revision - 1, change.revision))
        day, scope = change.changed_at.date(), vef.Scope(partial=True)
        effects = _effects(*(_factors(log, day, scope) for log in logs))
        partial = _("Partial %(name)s")
        return Change(
            change,
            1,
            [Difference(_("When full"), change.before, change.after)],
            [replace(effect, name=partial % {"name": effect.name}) for effect in effects],
            [_("No reason given")] if change.is_unexplained else [],
        )

    def _lacks_agreement(self, state: Record) -> bool:
        if not isinstance(state, Entry) or state.voided or state.exclusion != "agreed":
            return False
        voyage = Voyage((entry_fact(self.vessel, state.facts()),))
        return not any(
            agreement.direction == state.direction and excludes(agreement, voyage)
            for agreement in self._agreements
        )

    @cached_property
    def _agreements(self) -> list[vef.Agreement]:
        facts = (one.as_fact() for one in self.vessel.agreement_set.filter(voided=False))
        return [fact for fact in facts if fact.effective <= timezone.localdate()]

    def _factors_at(self, revision: int, day: datetime.date) -> Factors:
        if (revision, day) not in self._factors:
            # Only a share of capacity differs between revisions, and these factors use none.
            log = replace(self._log_at(revision), facts=self._facts)
            self._factors[revision, day] = _factors(log, day, vef.Scope())
        return self._factors[revision, day]


def _added(states: list[Record], revisions: list[int]) -> list[Entry]:
    return [
        s for s in states if isinstance(s, Entry) and s.version == 1 and s.revision in revisions
    ]


def _factors(log: RecentLog, day: datetime.date, scope: vef.Scope) -> Factors:
    """By the default method, as the vessel's page gave them on the day of the change."""
    tomorrow = day + datetime.timedelta(days=1)
    if count_since(log.index, tomorrow) > count_since(log.index, tomorrow + (tomorrow - day)):
        day = tomorrow
    results = (log.figure(vef.Query(day, way, scope=scope)) for way in vef.Direction)
    return {result.name: result.vef for result in results}


def _effects(before: Factors, after: Factors) -> list[Effect]:
    return [Effect(name, before[name], new) for name, new in after.items() if new != before[name]]
