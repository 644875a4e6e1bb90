"""Bringing a file into a log: first a plan that changes nothing, then all of it or none."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.audit import audit
from accounts.models import User
from core.bulk import copy_in
from core.errors import Conflict
from core.secrets import digest
from metrology import vef
from metrology.vef import wording
from metrology.vef.voyages import name_key
from sheets.logs import COLUMNS, LogFile, LogOptions, LogRow, read_log
from sheets.problems import Question, Remark
from sheets.units import UNITS
from vessels import records
from vessels.access import Right, require
from vessels.models import Vessel
from vessels.selectors import TankGroups
from voyages.logs import FIELDS, barge_events, build_log, result_for
from voyages.models import Entry
from voyages.services.entries import shore_facts

IMPORTED = "import:"
COUNT, EXCLUDE = "count", "exclude"


class Outcome(StrEnum):
    NEW = "new"
    COMPLETES = "completes"
    DUPLICATE = "duplicate"
    VOIDED = "voided"
    DIFFERS = "differs"


@dataclass
class Line:
    row: LogRow
    entry: Entry
    outcome: Outcome = Outcome.NEW
    logged: dict[str, Any] | None = None
    decision: str = ""

    @property
    def is_doubtful(self) -> bool:
        return self.outcome == Outcome.NEW and bool(self.row.hint)

    @property
    def hint(self) -> str:
        return wording.ground(vef.Ground(self.row.hint))


@dataclass(frozen=True)
class Choices:
    """The user's answers. `decisions` maps a doubtful row's number to COUNT or EXCLUDE, and
    `other_rows` answers for those not in it."""

    reading: LogOptions
    decisions: Mapping[int, str] = field(default_factory=dict)
    other_rows: str = ""
    revive: bool = False


@dataclass
class Plan:
    vessel: Vessel
    file: LogFile
    lines: list[Line]

    def of(self, outcome: Outcome) -> list[Line]:
        return [line for line in self.lines if line.outcome == outcome]

    @property
    def counts(self) -> dict[str, int]:
        return {outcome.value: len(self.of(outcome)) for outcome in Outcome}

    @property
    def doubtful(self) -> list[Line]:
        return [line for line in self.lines if line.is_doubtful]

    @property
    def undecided(self) -> list[Line]:
        return [line for line in self.doubtful if not line.decision]

    @property
    def has_work(self) -> bool:
        return any(line.outcome in (Outcome.NEW, Outcome.COMPLETES) for line in self.lines)

    @property
    def key(self) -> str:
        """Changes if anything does that the preview showed, the user's own decisions aside."""
        return digest(repr([self.file.direction, [(li.row, li.outcome) for li in self.lines]]))

    def result(self) -> vef.Result:
        """The VEF as it would be after the import."""
        vessel = self.vessel
        entries = {v["id"]: v for v in vessel.entry_set.filter(voided=False).values("id", *FIELDS)}
        for line in self.of(Outcome.COMPLETES):
            entries[line.logged["pgh_obj"]] |= _completion(line)  # type: ignore[index]
        log = build_log(
            vessel,
            [*entries.values(), *(line.entry.facts() for line in self.of(Outcome.NEW))],
            [*vessel.event_set.filter(voided=False), *barge_events(vessel)],
            vessel.agreement_set.filter(voided=False),
        )
        return result_for(log, self.file.direction)


def plan_import(user: User, vessel: Vessel, content: bytes, choices: Choices) -> Plan:
    """Raises `Unreadable` if the file cannot be opened; other faults are in its report."""
    require(user, vessel, Right.WRITE_LOG)
    file = read_log(content, choices.reading)
    if file.rows and "date" not in file.mapping:
        file.report.problems.append(Remark(_("A log needs dates, and no column holds them.")))
    if any(not row.unit for row in file.rows):
        message = _("The file does not say which unit its quantities are in.")
        file.report.ask(Question("unit", message, tuple((unit, unit) for unit in UNITS)))
    groups = TankGroups(vessel)
    lines = [Line(row, _entry(vessel, file, row, groups)) for row in file.rows]
    if file.report.is_clear:
        _match_with_log(vessel, file.direction, lines, choices.revive)
    for line in lines:
        if line.is_doubtful:
            _decide(line, choices.decisions.get(line.row.line) or choices.other_rows)
        elif line.outcome == Outcome.NEW and choices.decisions.get(line.row.line) == EXCLUDE:
            message = _("Nothing on this row gives a ground for excluding it.")
            file.report.problems.append(Remark(message, line.row.line))
    file.report.sort()
    return Plan(vessel, file, lines)


def run_import(
    user: User, vessel: Vessel, name: str, content: bytes, choices: Choices, seen: str | None = None
) -> Plan:
    """`seen` is the key of the plan the user approved. Raises `Unreadable` for any fault."""
    require(user, vessel, Right.WRITE_LOG)
    with records.locked(vessel):
        plan = plan_import(user, vessel, content, choices)
        plan.file.report.require_clear()
        if not plan.has_work:
            return plan
        if seen is not None and seen != plan.key:
            raise Conflict(_("The preview has changed. Check it again, then import."), "conflict")
        if plan.undecided:
            rows = ", ".join(str(line.row.line) for line in plan.undecided[:20])
            message = _("Decide whether these rows count or are excluded: %(rows)s.")
            raise ValidationError(message % {"rows": rows}, "undecided")
        _write(user, plan, _("Imported from %(name)s") % {"name": name})
        audit(user, "log.imported", f"{vessel}: {name}", **plan.counts)
    return plan


def void_import(user: User, entry: Entry, reason: str) -> int:
    """Void every entry that came in together with this one."""
    require(user, entry.vessel, Right.WRITE_LOG)
    if not entry.submission.startswith(IMPORTED) or not reason.strip():
        raise ValidationError(_("Only an import can be voided as a whole, and only with a reason."))
    vessel = entry.vessel
    with records.revising(vessel):
        count = vessel.entry_set.filter(submission=entry.submission, voided=False).update(
            voided=True,
            version=F("version") + 1,
            revision=vessel.revision,
            changed_by=user,
            changed_at=timezone.now(),
            change_reason=reason,
        )
        audit(user, "log.import-voided", vessel, entries=count)
    return count


def _entry(vessel: Vessel, file: LogFile, row: LogRow, groups: TankGroups) -> Entry:
    facts = {name: getattr(row, name) for name in COLUMNS}
    facts["tanks"] = groups.expand(row.tanks) if row.tanks else []
    entry = Entry(vessel=vessel, direction=file.direction, **facts)
    try:
        records.validate(entry)
    except ValidationError as error:
        file.report.problems += [
            file.table.remark(" ".join(messages), row.line, file.mapping.get(name))
            for name, messages in error.message_dict.items()
            if name not in ("date", "unit")  # Reported once for the whole file.
        ]
    return entry


def _decide(line: Line, decision: str) -> None:
    line.decision = decision if decision in (COUNT, EXCLUDE) else ""
    if decision == EXCLUDE and line.row.hint == vef.Ground.VESSEL_BASIS:
        line.entry.basis = Entry.Basis.VESSEL
    elif decision == EXCLUDE:
        line.entry.exclusion = line.row.hint


def _match_with_log(vessel: Vessel, direction: str, lines: list[Line], revive: bool) -> None:
    """Pair rows with logged entries, one to one, from the closest likeness down.

    Earlier versions count too: a file must not bring back what has since been corrected.
    """
    states = Entry.pgh_event_model.objects.filter(vessel=vessel, direction=direction)
    versions = list(states.order_by("pgh_id").values("pgh_obj", "voided", "version", *FIELDS))
    present = {version["pgh_obj"]: version for version in versions}
    live = [version for version in present.values() if not version["voided"]]
    taken: set[int] = set()

    def pair(candidates: list[dict[str, Any]], key: Callable[[Any], Hashable]) -> list[Line]:
        waiting = defaultdict(list)
        for version in reversed(candidates):
            waiting[key(version)].append(version["pgh_obj"])
        paired = []
        for line in (line for line in lines if line.logged is None):
            ids = waiting.get(key(vars(line.entry)), [])
            while ids and ids[-1] in taken:
                ids.pop()
            if ids:
                taken.add(ids[-1])
                line.logged = present[ids[-1]]
                paired.append(line)
        return paired

    def figures(v: Any) -> tuple[Hashable, ...]:
        return v["date"], v["unit"], v["vessel_tcv"] - v["obq_rob"], v["shore_tcv"]

    for line in pair([v for v in versions if not present[v["pgh_obj"]]["voided"]], figures):
        line.outcome = Outcome.DUPLICATE
    for line in pair(live, lambda v: (name_key(v["voyage"]), *figures(v)[:3])):
        was_pending = line.logged and line.logged["shore_tcv"] is None
        line.outcome = Outcome.COMPLETES if was_pending else Outcome.DIFFERS
        if line.entry.shore_tcv is None:
            line.outcome = Outcome.DUPLICATE
    for line in pair([] if revive else versions, figures):
        line.outcome = Outcome.VOIDED
    for line in pair(live, lambda v: (name_key(v["voyage"]), v["date"], name_key(v["cargo"]))):
        line.outcome = Outcome.DIFFERS


def _completion(line: Line) -> dict[str, Any]:
    return shore_facts(line.entry.shore_tcv, line.entry.basis)


def _write(user: User, plan: Plan, reason: str) -> None:
    vessel = plan.vessel
    for line in plan.of(Outcome.COMPLETES):
        logged: Any = line.logged
        entry = Entry(pk=logged["pgh_obj"], vessel=vessel)
        records.correct(user, entry, logged["version"], reason, _completion(line))
    entries = [line.entry for line in plan.of(Outcome.NEW)]
    with records.revising(vessel):
        for entry in entries:
            records.stamp(user, entry)
            entry.change_reason, entry.submission = reason, f"{IMPORTED}{vessel.revision}"
        copy_in(Entry, entries)
