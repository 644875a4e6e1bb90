"""What importing a file would do to a vessel's logs. Callers have checked the user's rights."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import attrgetter
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.bulk import clone
from core.secrets import digest
from metrology import vef
from sheets.collector import collector_paused
from sheets.grid import Sheet
from sheets.logs import COLUMNS, LogFile, LogOptions, LogRow, read_log_sheets
from sheets.logs.other_log import other_log, with_shared_ground
from sheets.problems import Memory, Question, Remark
from sheets.units import UNITS
from vessels import records
from vessels.models import Vessel
from vessels.selectors import TankGroups
from voyages.logs import barge_events, build_log, result_for
from voyages.matching import Line, Outcome, Version, match, versions_of
from voyages.models import Direction, Entry
from voyages.services.entries import shore_facts

COUNT, EXCLUDE = "count", "exclude"
_facts_of = attrgetter(*Entry.FACTS)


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
    # Of the vessel's entries, as they were when the file's rows were matched with them.
    versions: list[Version] | None = None

    def of(self, outcome: Outcome) -> list[Line]:
        return [line for line in self.lines if line.outcome == outcome]

    @property
    def counts(self) -> dict[str, int]:
        counts = Counter(line.outcome for line in self.lines)
        return {outcome.value: counts[outcome] for outcome in Outcome}

    @property
    def directions(self) -> list[str]:
        """The logs that the file has rows for."""
        found = {line.entry.direction for line in self.lines} or {self.file.direction}
        return [direction for direction in Direction.values if direction in found]

    @property
    def doubtful(self) -> list[Line]:
        return [line for line in self.lines if line.is_doubtful]

    @property
    def undecided(self) -> list[Line]:
        """A remark is too slight a thing to go on when writing to the permanent record."""
        return [line for line in self.doubtful if not line.decision and line.row.remarked_ground]

    @property
    def has_work(self) -> bool:
        return any(line.outcome in (Outcome.NEW, Outcome.COMPLETES) for line in self.lines)

    @property
    def key(self) -> str:
        """Changes if anything does that the preview showed."""
        return digest(repr([(line.row, line.outcome.value) for line in self.lines]))

    @collector_paused()
    def result(self, direction: str = "") -> vef.Result:
        """The VEF as it would be after the import; by default of the file's own log."""
        return result_for(self.log, direction or self.file.direction)

    @cached_property
    def log(self) -> vef.Log:
        vessel = self.vessel
        versions = versions_of(vessel) if self.versions is None else self.versions
        entries = {version["pgh_obj"]: version for version in versions}
        for line in self.of(Outcome.COMPLETES):
            logged = entries[line.logged["pgh_obj"]]  # type: ignore[index]
            entries[logged["pgh_obj"]] = logged | completion(line)
        live = (version for version in entries.values() if not version["voided"])
        return build_log(
            vessel,
            [*live, *(vars(line.entry) for line in self.of(Outcome.NEW))],
            [*vessel.event_set.filter(voided=False), *barge_events(vessel)],
            vessel.agreement_set.filter(voided=False),
        )


class Planner:
    """Plans one file for one vessel, under as many sets of answers as are wanted."""

    def __init__(self, vessel: Vessel, sheets: list[Sheet], memory: Memory) -> None:
        self.vessel, self.sheets, self.memory = vessel, sheets, memory
        self.groups = TankGroups(vessel)
        self._blank = Entry(vessel=vessel)

    @cached_property
    def versions(self) -> list[Version]:
        return versions_of(self.vessel)

    def plan(self, choices: Choices) -> Plan:
        return self.matched(self.read(choices), choices)

    def read(self, choices: Choices) -> Plan:
        """The slow half, which does not depend on what the log holds and so needs no lock."""
        vessel = self.vessel
        options = replace(
            choices.reading,
            own_names=(vessel.name, *vessel.former_names),
            own_imo=vessel.imo,
            memory=self.memory,
        )
        file = read_log_sheets(self.sheets, options)
        if any(row.date is None for row in file.rows):
            file.report.problems.append(Remark(_("A log needs dates, and no column holds them.")))
        _ask_for_unit(file)
        if other := other_log(file, self.sheets, options):
            message = _(
                "This row's ground holds in both logs, but only if its log is imported too."
            )
            file.report.notes += [other.remark(message, row) for row in with_shared_ground(other)]
        lines = [Line(row, self._entry(row)) for row in file.rows]
        _validate(file, lines)
        return Plan(vessel, file, lines)

    def matched(self, plan: Plan, choices: Choices) -> Plan:
        plan.versions = self.versions
        if plan.file.report.is_clear:
            match(plan.lines, self.versions, choices.revive)
        _apply_decisions(plan, choices)
        plan.file.report.sort()
        return plan

    def _entry(self, row: LogRow) -> Entry:
        entry = clone(self._blank)
        vars(entry).update(zip(Entry.FACTS, _facts_of(row), strict=True))
        entry.tanks = self.groups.expand(row.tanks) if row.tanks else []
        return entry


def completion(line: Line) -> dict[str, Any]:
    return shore_facts(line.entry.shore_tcv, line.entry.basis)


def _ask_for_unit(file: LogFile) -> None:
    if rows := [row for row in file.rows if not row.unit]:
        question = Question(
            "unit",
            _("The file does not say which unit its quantities are in."),
            tuple((unit, unit) for unit in UNITS),
            file.parts[0].source.heading_cells(file.parts[0].columns("shore_tcv")),
            is_lasting=True,
        )
        unit = file.report.ask(question)
        for row in rows:
            row.unit = unit


def _validate(file: LogFile, lines: list[Line]) -> None:
    """The model's limits are bounds and lengths, so the other rows pass if the extremes do."""
    if any(_faults(line.entry) for line in _extremes(lines)):
        for line in lines:
            file.report.problems += [
                file.remark(message, line.row, name)
                for name, message in _faults(line.entry).items()
            ]


def _extremes(lines: list[Line]) -> list[Line]:
    extremes = list({line.row.tanks: line for line in lines}.values())
    for name in {*COLUMNS} - {"tanks"}:
        values = list(map(attrgetter(f"row.{name}"), lines))
        known = [value for value in {*values} if value is not None]
        if known and isinstance(known[0], str):
            known.sort(key=len)
        else:
            known.sort()
        extremes += [lines[values.index(value)] for value in known[:1] + known[-1:]]
    return extremes


def _faults(entry: Entry) -> dict[str, str]:
    try:
        records.validate(entry)
    except ValidationError as error:
        # A missing date or unit is reported once for the whole file.
        return {
            name: " ".join(messages)
            for name, messages in error.message_dict.items()
            if name not in ("date", "unit") or getattr(entry, name)
        }
    return {}


def _apply_decisions(plan: Plan, choices: Choices) -> None:
    """`decisions` settle single rows of a question. A row that is logged already needs none."""
    report = plan.file.report
    answers = {question.option: question.answer for question in report.answered}
    asked, still_open = set(), set()
    for line in plan.lines:
        row, decision = line.row, choices.decisions.get(line.row.line)
        if row.question in answers:
            line.decision = COUNT if answers[row.question] == COUNT else EXCLUDE
        elif line.is_doubtful:
            _decide(line, decision or choices.other_rows)
        elif decision == EXCLUDE and line.outcome == Outcome.NEW:
            message = _("Nothing on this row gives a ground for excluding it.")
            report.problems.append(Remark(message, row.line))
        if row.question:
            asked.add(row.question)
            if line.outcome in (Outcome.NEW, Outcome.COMPLETES) and not line.decision:
                still_open.add(row.question)
    report.questions = [q for q in report.questions if q.option not in asked - still_open]


def _decide(line: Line, decision: str) -> None:
    if decision not in (COUNT, EXCLUDE):
        return
    line.decision, entry = decision, line.entry
    if decision == COUNT:
        entry.basis, entry.exclusion = Entry.Basis.SHORE, ""
    elif line.row.hint != vef.Ground.VESSEL_BASIS:
        entry.exclusion = line.row.hint
    elif entry.basis == Entry.Basis.SHORE:
        entry.basis = Entry.Basis.VESSEL
