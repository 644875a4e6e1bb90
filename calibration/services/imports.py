"""Bringing existing tables in: a plan that changes nothing, then all of it or none."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import User
from calibration import worked
from calibration.matching import LEAVE_OUT, Matcher
from calibration.models import CapacityTable
from calibration.pieces import Part, Statement, base_table, with_grid
from calibration.services.tables import add_table, replace_figures
from calibration.statements import Group, groups_of
from core.secrets import digest
from metrology.tanks.audit import Finding, audit
from metrology.tanks.tables import Table
from sheets.capacity import Piece, TableFile, tank_key
from sheets.problems import Remark, Report
from vessels.access import Right, require
from vessels.layouts import remember
from vessels.models import Tank, Vessel
from vessels.records import locked
from vessels.services import add_tanks


@dataclass
class Target:
    """Where one of the file's tanks goes, and its table as it would be."""

    label: str
    name: str
    tank: Tank | None
    table: Table | None = None
    # The stored version that the file only adds corrections to.
    extends: CapacityTable | None = None
    reference_height: Decimal | None = None

    @cached_property
    def findings(self) -> list[Finding]:
        return audit(self.table) if self.table else []

    @cached_property
    def in_words(self) -> list[str]:
        return worked.in_words(self.table, self.name) if self.table else []


@dataclass
class Plan:
    # The file's report, with the questions about its statements and tanks added.
    report: Report
    groups: list[Group] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)

    @property
    def is_ready(self) -> bool:
        return self.report.is_clear and not any(group.unanswered for group in self.groups)

    @property
    def key(self) -> str:
        """Changes if anything does that would be stored."""
        return digest(repr([(t.name, t.table, t.reference_height) for t in self.targets]))


@dataclass(frozen=True)
class Imported:
    tables: list[CapacityTable]
    report: Report


def plan_import(
    user: User,
    vessel: Vessel,
    file: TableFile,
    statements: Mapping[int, Statement],
    names: Mapping[int, str],
) -> Plan:
    """`statements` go by group, and `names` of tanks by target, each counted from 0."""
    require(user, vessel, Right.KEEP_TANKS)
    report = _own_copy(file.report)
    plan = Plan(report, groups_of(file.pieces, statements, report))
    can_build = plan.is_ready
    own = {tank.name: tank for tank in vessel.tanks.all()}
    matcher = Matcher(list(own), report)
    for index, label in enumerate(dict.fromkeys(piece.tank for piece in file.pieces)):
        parts = _parts(plan, label)
        name = names.get(index, "")
        name = matcher.name_for(index, parts[0][0], name) if parts else name or label
        plan.targets.append(Target(label, name, own.get(name)))
    if can_build:
        _build(plan)
    return plan


def import_tables(
    user: User,
    vessel: Vessel,
    file: TableFile,
    statements: Mapping[int, Statement],
    names: Mapping[int, str],
) -> Imported:
    """Goes on with assumed answers, which are left in the report."""
    with locked(vessel):
        plan = plan_import(user, vessel, file, statements, names)
        plan.report.require_clear()
        stored = []
        for target in plan.targets:
            if target.table and target.extends:
                stored.append(replace_figures(user, target.extends, target.table))
            elif target.table:
                tank = target.tank or add_tanks(user, vessel, [{"name": target.name}])[0]
                height = target.reference_height
                stored.append(add_table(user, tank, target.table, reference_height=height))
        if not stored:
            raise ValidationError(_("There is nothing new to import."))
        remember(user, plan.report)
    return Imported(stored, plan.report)


def run_import(
    user: User,
    vessel: Vessel,
    file: TableFile,
    statements: Mapping[int, Statement],
    names: Mapping[int, str],
) -> list[CapacityTable]:
    """`import_tables`, for a caller that has seen the plan's report."""
    return import_tables(user, vessel, file, statements, names).tables


def _own_copy(report: Report) -> Report:
    """One file may be planned again with other statements. Its cells are shared, being large."""
    return deepcopy(report, {id(report.sheets): report.sheets, id(report.cells): report.cells})


def _parts(plan: Plan, label: str) -> list[tuple[Piece, Statement]]:
    return [
        (piece, group.stated)
        for group in plan.groups
        for piece in group.pieces
        if piece.tank == label and group.stated.part != Part.SKIP
    ]


def _build(plan: Plan) -> None:
    asked = {question.option for question in plan.report.questions}
    wanted = [
        target
        for index, target in enumerate(plan.targets)
        if target.name != LEAVE_OUT and (target.name or f"tanks.{index}" not in asked)
    ]
    for target in wanted:
        if not (parts := _parts(plan, target.label)):
            continue
        try:
            if not target.name:
                raise ValueError(_("The file names no tank. Say which tank this is for."))
            if sum(_is_same_tank(other, target) for other in wanted) > 1:
                raise ValueError(_("Two of the file's tanks go to this one."))
            _assemble(target, parts)
        except ValueError as error:
            plan.report.problems.append(
                Remark(f"{target.name}: {error}" if target.name else str(error))
            )


def _is_same_tank(a: Target, b: Target) -> bool:
    return a.tank == b.tank if a.tank and b.tank else tank_key(a.name) == tank_key(b.name)


def _assemble(target: Target, parts: list[tuple[Piece, Statement]]) -> None:
    slots = [stated.part.partition("-")[0] for _piece, stated in parts]
    if len(set(slots)) < len(slots):
        raise ValueError(_("The file has two tables of one kind for this tank. Leave one out."))
    # Plain volumes, where the file has them, come before a grid's even-keel column.
    bases = sorted(
        (part for part in parts if part[1].gives_volumes),
        key=lambda part: (bool(part[0].axis), part[1].part == Part.LIST_VOLUMES),
    )
    latest = target.tank.tables.first() if target.tank else None
    # Volumes by list add to a stored table, which may have trims that they would otherwise lose.
    if bases and not (latest and bases[0][1].part == Part.LIST_VOLUMES):
        piece, stated = bases[0]
        table = base_table(piece, stated)
        target.reference_height = piece.by_gauge(stated.gauge).reference_height or None
    elif latest:
        table, target.extends = latest.table, latest
    else:
        raise ValueError(_("Corrections need a table of volumes. Import that first."))
    for piece, stated in parts:
        table = with_grid(table, piece, stated) if piece.axis else table
    target.table = table
