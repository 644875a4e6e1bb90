"""What a VEF form says about the history of its voyages, its dry docks and the capacity."""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from metrology import vef
from metrology.vef import wording
from metrology.vef.grounds import CARGO_WIDE
from metrology.vef.selection import Omission
from metrology.vef.voyages import SAME_VOYAGE, Voyage, name_key
from vessels.models import Event, Vessel
from voyages.history import states_of
from voyages.late_lines import LATE_LINE, STRAY_LINE
from voyages.marks import SIGNS, Mark, entry_marks
from voyages.models import Entry
from voyages.reasons import unexplained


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
        return message % {"before": self.before, "after": self.after or "–", "date": self.date}


@dataclass(frozen=True)
class FormMarks:
    """It is part of a signed form's contents, so fields are only ever added, with defaults."""

    voyages: tuple[Mark, ...] = ()
    # Voyages off the form, or in the other log, whose unexplained changes bear on it.
    others: tuple[Mark, ...] = ()
    unexplained_events: tuple[vef.Event, ...] = ()
    capacities: tuple[CapacityNote, ...] = ()
    voided: tuple[str, ...] = ()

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
        voided = _("Voided in this period, with the reason in the history: voyage %(voyages)s.")
        filled_in = _("%(event)s: what changed was filled in afterwards, no reason given.")
        return [
            *(note for mark in (*self.voyages, *self.others) for note in mark.notes),
            *(filled_in % {"event": wording.event(event)} for event in self.unexplained_events),
            *map(str, self.capacities),
            *([voided % {"voyages": ", ".join(self.voided)}] if self.voided else []),
        ]


def form_marks(vessel: Vessel, result: vef.Result) -> FormMarks:
    query, scope = result.query, result.query.scope
    starts = [row.voyage.start for row in result.rows if row.voyage.start]
    # With fewer than twenty listed, any voyage that is off the form could have been on it.
    is_full = any(group.code == Omission.OLDER for group in result.left_off)
    marks = entry_marks(vessel, min(starts) - SAME_VOYAGE if is_full else datetime.date.min)
    idle = {"capacity_pct": not scope.partial, "tanks": not scope.tanks}
    ignored = {name for name, is_idle in idle.items() if is_idle}
    own = {entry: mark for entry, mark in marks.items() if entry.direction == query.direction}

    listed = []
    for voyage in (row.voyage for row in result.rows):
        lines = [own.pop(e) for e in list(own) if voyage.is_numbered(e.voyage, e.date)]
        listed.append(_merged(voyage.number, voyage.date, lines, ignored))
    before_change = [
        v for g in result.left_off if g.code == Omission.BEFORE_CHANGE for v in g.voyages
    ]
    first_day = before_change[0].date if before_change else None
    others = [
        _merged(entry.voyage, entry.date, [mark], ignored)
        for entry, mark in marks.items()
        if (entry in own or (entry.direction != query.direction and _crosses_logs(entry, mark)))
        and (first_day or datetime.date.min) < entry.date <= _reach(query.as_of, mark)
    ]
    return FormMarks(
        tuple(mark for mark in listed if mark.signs),
        tuple(mark for mark in others if mark.unexplained),
        _unexplained_events(vessel, result.events),
        _capacity_notes(vessel) if scope.partial else (),
        _voided(vessel, result),
    )


def _crosses_logs(entry: Entry, mark: Mark) -> bool:
    return entry.exclusion in CARGO_WIDE or STRAY_LINE in mark.unexplained


def _voided(vessel: Vessel, result: vef.Result) -> tuple[str, ...]:
    """The numbers of voyages in the form's period that were voided and not logged again."""
    first_day = result.rows[-1].voyage.date if result.rows else None
    period = (first_day or datetime.date.min, result.query.as_of)
    entries = vessel.entry_set.filter(direction=result.query.direction, date__range=period)
    lines = list(entries.values_list("voyage", "voided", "revision"))
    live = {name_key(number) for number, is_voided, _revision in lines if not is_voided}
    # Several lines voided at once are an import that was taken back.
    at_once = Counter(revision for _number, is_voided, revision in lines if is_voided)
    singly = (
        number for number, is_voided, revision in lines if is_voided and at_once[revision] == 1
    )
    return tuple(dict.fromkeys(number for number in singly if name_key(number) not in live))


def _reach(as_of: datetime.date, mark: Mark) -> datetime.date:
    """A line with a later date takes its whole voyage off a form."""
    if LATE_LINE not in mark.unexplained:
        return as_of
    return min(as_of, datetime.date.max - SAME_VOYAGE) + SAME_VOYAGE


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


def _unexplained_events(vessel: Vessel, shown: Sequence[vef.Event]) -> tuple[vef.Event, ...]:
    states = states_of(Event, vessel__in=[vessel, *vessel.barges.all()])
    lacking = Event.objects.filter(pk__in=[pk for _model, pk, _version in unexplained(states)])
    facts = (event.as_fact() for event in lacking.filter(voided=False))
    return tuple(replace(fact, description="") for fact in facts if fact in shown)


def _capacity_notes(vessel: Vessel) -> tuple[CapacityNote, ...]:
    return tuple(
        CapacityNote(change.changed_at.date(), change.before, change.after, change.is_unexplained)
        for change in vessel.capacity_changes.exclude(capacity_before=None)
    )
