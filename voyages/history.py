"""The permanent record read back: who changed what, when, why, and what it did to the VEF."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache, cached_property
from typing import Any, TypeVar

from django.apps import apps
from django.utils.translation import gettext as _

from accounts.models import User
from metrology import vef
from metrology.vef.grounds import excludes
from metrology.vef.voyages import Voyage
from vessels.access import Right, require
from vessels.history import Difference, differences
from vessels.models import CapacityChange, Event, Record, Vessel
from voyages.logs import barge_events, build_log, entry_fact, result_for
from voyages.models import Agreement, Direction, Entry
from voyages.reasons import key_of, unexplained

R = TypeVar("R", bound=Record)
_LOOK_BACK = datetime.timedelta(days=365)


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
        self.states = sorted(
            (
                state
                for model in record_kinds().values()
                for state in states_of(model, vessel=vessel)
            ),
            key=lambda state: state.revision,
        )
        self._barge_events = barge_events(vessel)
        capacities = vessel.capacity_changes.select_related("changed_by")
        self._capacities = {change.revision: change for change in capacities}

    def revisions(self, *, since: int = 0, kind: str = "", record_id: int = 0) -> list[int]:
        """Latest first: all of them, or those of one record."""
        states = (
            state
            for state in self.states
            if not kind or (isinstance(state, record_kinds()[kind]) and state.pk == record_id)
        )
        found = {state.revision for state in states} | set(() if kind else self._capacities)
        return sorted((revision for revision in found if revision > since), reverse=True)

    def changes(self, revisions: Iterable[int], record_id: int = 0) -> list[Change]:
        by_revision = defaultdict(list)
        for state in self.states:
            by_revision[state.revision].append(state)
        by_version = {(type(s), s.pk, s.version): s for s in self.states}
        people = User.objects.in_bulk({state.changed_by_id for state in self.states})
        lacking = unexplained(self.states)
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
            effects = self._effects(revision, state.changed_at.date())
            cautions = [_("No reason given")] if any(key_of(s) in lacking for s in touched) else []
            is_news = earlier is None or earlier.facts().get("exclusion") != "agreed"
            if any(map(self._lacks_agreement, touched)) and is_news:
                cautions.append(_("No agreement on record"))
            found.append(Change(state, len(touched), changed, effects, cautions))
        return found

    def log_at(self, revision: int) -> vef.Log:
        latest = {(type(s), s.pk): s for s in self.states if s.revision <= revision}
        live: dict[type[Record], list[Record]] = defaultdict(list)
        for state in latest.values():
            if not state.voided:
                live[type(state)].append(state)
        events = [*live[Event], *self._barge_events]
        return build_log(self._vessel_at(revision), map(vars, live[Entry]), events, live[Agreement])

    def _vessel_at(self, revision: int) -> Vessel:
        vessel = copy(self.vessel)
        if later := [change for at, change in self._capacities.items() if at > revision]:
            vessel.capacity, vessel.unit = later[0].capacity_before, later[0].unit_before
        return vessel

    def _capacity_change(self, change: CapacityChange) -> Change:
        effects = self._effects(change.revision, change.changed_at.date(), vef.Scope(partial=True))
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
        return [one.as_fact() for one in self.vessel.agreement_set.filter(voided=False)]

    def _effects(
        self, revision: int, day: datetime.date, scope: vef.Scope | None = None
    ) -> list[Effect]:
        """By the default method, as of the day of the change."""
        before, after = self.log_at(revision - 1), self.log_at(revision)
        pairs = (
            [result_for(log, way, as_of=day, scope=scope) for log in (before, after)]
            for way in Direction.values
        )
        return [Effect(new.name, old.vef, new.vef) for old, new in pairs if old.vef != new.vef]


def states_of(model: type[R], **filters: Any) -> list[R]:
    """Past and present states, as unsaved instances of the model itself."""
    names = [field.attname for field in model._meta.concrete_fields]
    rows = model.pgh_event_model.objects.filter(**filters).values_list(*names)
    return [model(*row) for row in rows]


def recent_states(vessel: Vessel, since: datetime.date) -> list[Record]:
    """Of every event, and of the entries by which those from that day on are judged."""
    start = max(since, datetime.date.min + _LOOK_BACK) - _LOOK_BACK
    entries = states_of(Entry, vessel=vessel, pgh_obj__date__gte=start)
    return [*entries, *states_of(Event, vessel=vessel)]
