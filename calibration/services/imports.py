"""Bringing existing tables in: a plan that changes nothing, then all of it or none."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import User
from calibration.models import CapacityTable
from calibration.pieces import Part, Statement, base_table, with_grid
from calibration.services.tables import add_table, replace_figures
from metrology.tanks.audit import Finding, audit
from metrology.tanks.tables import Table
from sheets.capacity import Piece, TableFile, tank_key
from sheets.problems import Question, Remark, Report
from vessels.access import Right, require
from vessels.models import Tank, Vessel
from vessels.records import locked
from vessels.services import add_tanks

LEAVE_OUT = "-"


@dataclass
class Group:
    """Pieces that look alike, so that one statement serves for all eighteen tanks."""

    pieces: list[Piece]
    stated: Statement

    @property
    def sample(self) -> Piece:
        return self.pieces[0]

    @property
    def unanswered(self) -> list[str]:
        return self.stated.unanswered(self.sample)


@dataclass
class Target:
    """Where one of the file's tanks goes, and its table as it would be."""

    label: str
    name: str
    tank: Tank | None
    table: Table | None = None
    # The stored version that the file only adds corrections to.
    extends: CapacityTable | None = None

    @cached_property
    def findings(self) -> list[Finding]:
        return audit(self.table) if self.table else []


@dataclass
class Plan:
    report: Report
    groups: list[Group] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)

    @property
    def is_ready(self) -> bool:
        return self.report.is_clear and not any(group.unanswered for group in self.groups)


def plan_import(
    user: User,
    vessel: Vessel,
    file: TableFile,
    statements: Mapping[int, Statement],
    names: Mapping[int, str],
) -> Plan:
    """`statements` go by group, and `names` of tanks by target, each counted from 0."""
    require(user, vessel, Right.KEEP_TANKS)
    alike: dict[tuple[object, ...], list[Piece]] = {}
    for piece in file.pieces:
        # A sheet for each tank is one kind of table; sheets of grids may each be another.
        sheet = piece.sheet if piece.axis and tank_key(piece.sheet) != piece.tank else ""
        alike.setdefault(
            (sheet, piece.gauge, piece.height_unit, piece.value_unit, piece.axis), []
        ).append(piece)
    plan = Plan(file.report)
    for index, pieces in enumerate(alike.values()):
        plan.groups.append(
            Group(pieces, statements.get(index, Statement()).with_defaults(pieces[0]))
        )
    own = {tank_key(tank.name): tank for tank in vessel.tanks.all()}
    for index, label in enumerate(dict.fromkeys(piece.tank for piece in file.pieces)):
        tank = own.get(tank_key(name := names.get(index) or label))
        plan.targets.append(Target(label, tank.name if tank else name, tank))
    if plan.is_ready:
        _build(plan)
    return plan


def run_import(
    user: User,
    vessel: Vessel,
    file: TableFile,
    statements: Mapping[int, Statement],
    names: Mapping[int, str],
) -> list[CapacityTable]:
    with locked(vessel):
        plan = plan_import(user, vessel, file, statements, names)
        for index, group in enumerate(plan.groups):
            message = _("The file does not say this, so you must.")
            plan.report.questions += [
                Question(f"parts.{index}.{n}", message, ()) for n in group.unanswered
            ]
        plan.report.require_clear()
        stored = []
        for target in plan.targets:
            if target.table and target.extends:
                stored.append(replace_figures(user, target.extends, target.table))
            elif target.table:
                tank = target.tank or add_tanks(user, vessel, [{"name": target.name}])[0]
                stored.append(add_table(user, tank, target.table))
        if not stored:
            raise ValidationError(_("There is nothing new to import."))
    return stored


def _build(plan: Plan) -> None:
    wanted = [target for target in plan.targets if target.name != LEAVE_OUT]
    for target in wanted:
        parts = [
            (piece, group.stated)
            for group in plan.groups
            for piece in group.pieces
            if piece.tank == target.label and group.stated.part != Part.SKIP
        ]
        if not parts:
            continue
        try:
            if not target.name:
                raise ValueError(_("The file names no tank. Say which tank this is for."))
            if sum(tank_key(other.name) == tank_key(target.name) for other in wanted) > 1:
                raise ValueError(_("Two of the file's tanks go to this one."))
            _assemble(target, parts)
        except ValueError as error:
            plan.report.problems.append(
                Remark(f"{target.name}: {error}" if target.name else str(error))
            )


def _assemble(target: Target, parts: list[tuple[Piece, Statement]]) -> None:
    slots = [stated.part.partition("-")[0] for _piece, stated in parts]
    if len(set(slots)) < len(slots):
        raise ValueError(_("The file has two tables of one kind for this tank. Leave one out."))
    # Plain volumes, where the file has them, come before a grid's even-keel column.
    bases = sorted(
        (part for part in parts if part[1].gives_volumes), key=lambda part: bool(part[0].axis)
    )
    if bases:
        table = base_table(*bases[0])
    elif target.tank and (latest := target.tank.tables.first()):
        table, target.extends = latest.table, latest
    else:
        raise ValueError(_("Corrections need a table of volumes. Import that first."))
    for piece, stated in parts:
        table = with_grid(table, piece, stated) if piece.axis else table
    target.table = table
