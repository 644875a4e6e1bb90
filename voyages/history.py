"""The permanent record read back: who changed what, when, why, and what it did to the VEF."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from accounts.models import User
from metrology import vef
from vessels.access import Right, require
from vessels.history import Difference, differences
from vessels.models import Event, Record, Vessel
from voyages.logs import barge_events, build_log, result_for
from voyages.models import Agreement, Direction, Entry, Survey

KINDS: dict[str, type[Record]] = {
    "entry": Entry,
    "event": Event,
    "agreement": Agreement,
    "survey": Survey,
}


@dataclass(frozen=True)
class Effect:
    name: str
    before: Decimal | None
    after: Decimal | None


@dataclass(frozen=True)
class Change:
    """One revision of the vessel. An import touches many records in one."""

    record: Record
    count: int
    differences: list[Difference]
    effects: list[Effect]

    @property
    def verb(self) -> str:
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
            (state for model in KINDS.values() for state in states_of(model, vessel=vessel)),
            key=lambda state: state.revision,
        )
        self._barge_events = barge_events(vessel)

    def revisions(self, *, since: int = 0, kind: str = "", record_id: int = 0) -> list[int]:
        """Latest first: all of them, or those of one record."""
        states = (
            state
            for state in self.states
            if not kind or (isinstance(state, KINDS[kind]) and state.pk == record_id)
        )
        return sorted({state.revision for state in states if state.revision > since}, reverse=True)

    def changes(self, revisions: Iterable[int], record_id: int = 0) -> list[Change]:
        by_revision = defaultdict(list)
        for state in self.states:
            by_revision[state.revision].append(state)
        by_version = {(type(s), s.pk, s.version): s for s in self.states}
        people = User.objects.in_bulk({state.changed_by_id for state in self.states})
        found = []
        for revision in revisions:
            touched = [s for s in by_revision[revision] if record_id in (0, s.pk)]
            state = touched[0]
            state.changed_by = people[state.changed_by_id]
            earlier = by_version.get((type(state), state.pk, state.version - 1))
            changed = differences(earlier, state) if earlier else []
            effects = self._effects(revision, state.changed_at.date())
            found.append(Change(state, len(touched), changed, effects))
        return found

    def log_at(self, revision: int) -> vef.Log:
        latest = {(type(s), s.pk): s for s in self.states if s.revision <= revision}
        live: dict[type[Record], list[Record]] = defaultdict(list)
        for state in latest.values():
            if not state.voided:
                live[type(state)].append(state)
        events = [*live[Event], *self._barge_events]
        return build_log(self.vessel, map(vars, live[Entry]), events, live[Agreement])

    def _effects(self, revision: int, day: datetime.date) -> list[Effect]:
        """By the default method, as of the day of the change."""
        before, after = self.log_at(revision - 1), self.log_at(revision)
        pairs = (
            (result_for(before, way, as_of=day), result_for(after, way, as_of=day))
            for way in Direction.values
        )
        return [Effect(new.name, old.vef, new.vef) for old, new in pairs if old.vef != new.vef]


def states_of(model: type[Record], **filters: Any) -> list[Record]:
    """Past and present states, as unsaved instances of the model itself."""
    names = [field.attname for field in model._meta.concrete_fields]
    rows = model.pgh_event_model.objects.filter(**filters).values_list(*names)
    return [model(*row) for row in rows]
