"""What a VEF form says about the history of its voyages, its dry docks and the capacity."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from metrology import vef
from metrology.vef import wording
from metrology.vef.grounds import CARGO_WIDE
from metrology.vef.records import WITHHELD
from metrology.vef.selection import Omission
from metrology.vef.voyages import SAME_VOYAGE, Voyage, name_key
from metrology.vef.window import Index, start_of_voyages
from vessels.models import Event, Vessel
from voyages.deciding_lines import Effect, lines_deciding_for
from voyages.late_lines import LATE_LINE, SPOILING_LINE, number_of
from voyages.marks import DECIDED_ELSEWHERE, SIGNS, Mark, marks_from
from voyages.models import Entry
from voyages.reasons import unexplained
from voyages.recent import index_of
from voyages.states import day_of_line_before, event_states, recent_states
from voyages.taken_off import (
    events_taken_off,
    grounds_taken_off,
    live_among,
    once_counted,
    voyages_taken_off,
)

_LINES_BEFORE = 12


@dataclass(frozen=True)
class CapacityNote:
    date: datetime.date
    before: str
    after: str
    is_unexplained: bool

    def __str__(self) -> str:
        message = (
            _("The capacity was changed from %(before)s to %(after)s on %(date)s, no reason given.")
            if self.is_unexplained
            else _("The capacity was changed from %(before)s to %(after)s on %(date)s.")
        )
        return message % {
            "before": self.before or "–",
            "after": self.after or "–",
            "date": self.date,
        }


@dataclass(frozen=True)
class FormMarks:
    """It is part of a signed form's contents, so fields are only ever added, with defaults."""

    voyages: tuple[Mark, ...] = ()
    # Voyages off the form, or in the other log, whose unexplained changes bear on it.
    others: tuple[Mark, ...] = ()
    unexplained_events: tuple[vef.Event, ...] = ()
    capacities: tuple[CapacityNote, ...] = ()
    # Voyages that counted in its period until they were voided or corrected, and events that did.
    taken_off: tuple[str, ...] = ()
    former_events: tuple[vef.Event, ...] = ()
    # Voyages off the form that were corrected near a dry dock or a maiden voyage.
    former_grounds: tuple[str, ...] = ()
    has_corrected_agreement: bool = False

    def of(self, voyage: Voyage) -> Mark | None:
        named = (m for m in self.voyages if (m.voyage, m.date) == (voyage.number, voyage.date))
        return next(named, None)

    @property
    def key(self) -> str:
        used = "".join(mark.signs for mark in self.voyages)
        return " ".join(f"{sign} {label}." for sign, label in SIGNS.items() if sign in used)

    @property
    def lacks_a_reason(self) -> bool:
        marks = (mark.unexplained for mark in (*self.voyages, *self.others))
        capacities = (note.is_unexplained for note in self.capacities)
        return any(marks) or any(capacities) or bool(self.unexplained_events)

    @property
    def notes(self) -> list[str]:
        taken_off = _("Voided or corrected off this form: voyage %(voyages)s. See the history.")
        former = _("Once on record, and since voided or corrected: %(event)s. See the history.")
        lifted = _(
            "Voided or corrected in a log, which can change the voyage that is excluded: "
            "voyage %(voyages)s. See the history."
        )
        if WITHHELD in (*self.taken_off, *self.former_grounds):
            taken_off = _("A voyage was voided or corrected off this form.")
            lifted = _("A line that could decide an exclusion was voided or corrected.")
        agreed = _("An agreement was corrected after it was recorded. See the history.")
        filled_in = _("%(event)s: a detail was filled in afterwards, no reason given.")
        return [
            *dict.fromkeys(note for mark in (*self.voyages, *self.others) for note in mark.notes),
            *(filled_in % {"event": wording.event(event)} for event in self.unexplained_events),
            *map(str, self.capacities),
            *([taken_off % {"voyages": ", ".join(self.taken_off)}] if self.taken_off else []),
            *(former % {"event": wording.event(event)} for event in self.former_events),
            *(
                [lifted % {"voyages": ", ".join(self.former_grounds)}]
                if self.former_grounds
                else []
            ),
            *([agreed] if self.has_corrected_agreement else []),
        ]

    def withheld(self) -> "FormMarks":
        """Without the numbers and dates of voyages that are not on the form."""
        others = (Mark(WITHHELD, None, unexplained=mark.unexplained) for mark in self.others)
        return replace(
            self,
            others=tuple(dict.fromkeys(others)),
            taken_off=(WITHHELD,) if self.taken_off else (),
            former_grounds=(WITHHELD,) if self.former_grounds else (),
        )


def form_marks(vessel: Vessel, result: vef.Result, index: Index | None = None) -> FormMarks:
    index = index_of(vessel) if index is None else index
    query, scope = result.query, result.query.scope
    starts = [row.voyage.start for row in result.rows if row.voyage.start]
    # With fewer than twenty listed, any voyage that is off the form could have been on it.
    is_full = any(group.code == Omission.OLDER for group in result.left_off)
    since = _bearing_since(index, min(starts)) if is_full else datetime.date.min
    barges = vessel.barges.all() if vessel.kind == Vessel.Kind.TOW else ()
    events = event_states([vessel, *barges])
    states = recent_states(vessel, since, index)
    deciding = _deciding(
        result, lines_deciding_for(vessel, since, index, live_among(events), states)
    )
    if (earliest := min([since, *(line.date for line in deciding)])) < since:
        since, states = earliest, recent_states(vessel, earliest, index)
    marks = marks_from(vessel, since, states, deciding)
    idle = {"capacity_pct": not scope.partial, "tanks": not scope.tanks}
    ignored = {name for name, is_idle in idle.items() if is_idle}
    own = {entry: mark for entry, mark in marks.items() if entry.direction == query.direction}

    before_change = (g for g in result.left_off if g.code == Omission.BEFORE_CHANGE)
    first_day = next((group.latest_date for group in before_change), None)
    before = first_day or datetime.date.min
    period = (min(starts) if is_full else before, query.as_of)
    once = once_counted(vessel, result, period, states.histories)

    by_number = defaultdict(list)
    for entry in own:
        by_number[name_key(entry.voyage)].append(entry)
    listed = []
    for voyage in (row.voyage for row in result.rows):
        namesakes = by_number[name_key(voyage.number)]
        lines = {
            e: own.pop(e) for e in namesakes if e in own and voyage.is_numbered(e.voyage, e.date)
        }
        mark = _merged(voyage.number, voyage.date, _within(scope, lines), ignored)
        has_lost_a_line = any(voyage.is_numbered(*place) for place in once)
        listed.append(replace(mark, is_corrected=True) if has_lost_a_line else mark)
    others = [
        _merged(entry.voyage, entry.date, [mark], ignored)
        for entry, mark in marks.items()
        if mark.unexplained and (entry in own or entry.direction != query.direction)
        if entry in deciding or (entry.date > before and _bears_on(result, entry, mark, marks))
    ]
    if any(line.vessel_id != vessel.pk for line in deciding):
        others.append(Mark("", None, unexplained=(DECIDED_ELSEWHERE,)))
    return FormMarks(
        tuple(mark for mark in listed if mark.signs),
        tuple(mark for mark in others if mark.unexplained),
        _unexplained_events(vessel, events, result.events),
        _capacity_notes(vessel) if scope.partial else (),
        voyages_taken_off(result, once),
        events_taken_off(events, period),
        grounds_taken_off(result, period, states.histories, events),
        _has_corrected_agreement(vessel, result),
    )


def _bearing_since(index: Index, start: datetime.date) -> datetime.date:
    """A few lines before the form's first can bear on it, as its first cargo's loading does."""
    day = max(start - SAME_VOYAGE, day_of_line_before(index, start, _LINES_BEFORE))
    # So can a line that joins one of its voyages from long before.
    return start_of_voyages(index, day)


def _deciding(result: vef.Result, effects: Mapping[Entry, Effect]) -> set[Entry]:
    """The lines whose effect is on a voyage of this form, and counts by its method."""

    def is_listed(line: Entry) -> bool:
        own = result.rows if line.direction == result.query.direction else ()
        return any(row.voyage.is_numbered(line.voyage, line.date) for row in own)

    return {
        line
        for line, effect in effects.items()
        if any(ground in result.method.excludes and is_listed(moved) for moved, ground in effect)
    }


def _bears_on(result: vef.Result, entry: Entry, mark: Mark, lines: Iterable[Entry]) -> bool:
    """For a line that is not on the form."""
    query = result.query
    if entry.direction != query.direction:
        # A cargo's ground holds whenever it is stated.
        return any(entry.exclusion in CARGO_WIDE & set(row.grounds) for row in result.rows)
    if entry.date <= query.as_of:
        return True
    # A line with a later date takes its whole voyage off a form.
    days = (one.date for one in lines if number_of(one) == number_of(entry))
    is_begun = any(entry.date - SAME_VOYAGE <= day <= query.as_of for day in days)
    return is_begun and bool({LATE_LINE, SPOILING_LINE} & set(mark.unexplained))


def _within(scope: vef.Scope, lines: Mapping[Entry, Mark]) -> list[Mark]:
    """Another tank's line counts on a compartmental form only for what may have steered it."""
    wanted, found = set(map(name_key, scope.tanks)), []
    for entry, mark in lines.items():
        if not wanted or set(map(name_key, entry.tanks)) == wanted:
            found.append(mark)
            continue
        own_ground = {"exclusion"} if entry.exclusion == Entry.Exclusion.INACCURATE else set()
        steering = tuple(name for name in mark.unexplained if name not in own_ground)
        # A correction may have moved it out of these tanks, so that mark stays.
        found.append(replace(mark, is_inspected=True, unexplained=steering))
    return found


def _merged(
    voyage: str, date: datetime.date | None, lines: Sequence[Mark], ignored: set[str]
) -> Mark:
    return Mark(
        voyage,
        date,
        is_corrected=any(line.is_corrected for line in lines),
        is_inspected=bool(lines) and all(line.is_inspected for line in lines),
        unexplained=tuple(sorted({name for line in lines for name in line.unexplained} - ignored)),
    )


def _unexplained_events(
    vessel: Vessel, states: Sequence[Event], shown: Sequence[vef.Event]
) -> tuple[vef.Event, ...]:
    idle = set() if vessel.kind == Vessel.Kind.TOW else {"next_voyage_unlogged_in_tows"}
    ids = {pk for (_model, pk, _version), names in unexplained(states).items() if names - idle}
    facts = (event.as_fact() for event in live_among(states) if event.pk in ids)
    printed = {(event.start, event.end, event.changes) for event in shown}
    return tuple(
        replace(f, description="") for f in facts if (f.start, f.end, f.changes) in printed
    )


def _has_corrected_agreement(vessel: Vessel, result: vef.Result) -> bool:
    corrected = (
        vessel.agreement_set.filter(voided=False, version__gt=1) if result.agreements else ()
    )
    return any(agreement.as_fact() in result.agreements for agreement in corrected)


def _capacity_notes(vessel: Vessel) -> tuple[CapacityNote, ...]:
    return tuple(
        CapacityNote(change.changed_at.date(), change.before, change.after, change.is_unexplained)
        for change in vessel.capacity_changes.all()
        if not change.is_first_statement
    )
