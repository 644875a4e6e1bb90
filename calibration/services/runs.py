"""Field records: a run, its rows, and the table made from it. A table keeps a copy of its
record, so the run stays free to be corrected."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from decimal import Decimal
from itertools import pairwise
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.audit import audit, changes
from accounts.models import User
from calibration import soundness
from calibration.models import CapacityTable, Deadwood, Dose, Instrument, LiquidRun, SpheroidRun
from calibration.services.tables import add_table
from core.errors import Conflict
from core.frozen import to_json
from lingo import number
from metrology.tanks.liquid import sheet
from metrology.tanks.spheroid import volumes
from metrology.tanks.tables import Table
from sheets.doses import DoseFile
from sheets.problems import Unreadable
from vessels.access import Right, require
from vessels.layouts import remember
from vessels.models import Tank
from vessels.records import locked, revising
from vessels.services import advance

Part = TypeVar("Part", LiquidRun, SpheroidRun, Dose, Instrument, Deadwood)
MOST_DOSES = 2000


def save(user: User, part: Part, version: int | None = None, **stated: Any) -> Part:
    """Add a run or one of its rows, or change it from the `version` that the user saw."""
    tank = _tank_of(part)
    require(user, tank.vessel, Right.CALIBRATE)
    with _holding(part):
        if part.pk:
            advance(part, version or 0)
        details = changes(part, stated) if part.pk else stated
        for name, value in stated.items():
            setattr(part, name, value)
        part.full_clean()
        part.save()
        audit(user, f"{part._meta.model_name}.saved", f"{tank.vessel}: {tank}: {part}", **details)
    return part


def add_dose(user: User, run: LiquidRun, follows: int | None = None, **stated: Any) -> Dose:
    """`follows` is how many doses the user saw, which makes a second tap harmless."""
    require(user, run.tank.vessel, Right.CALIBRATE)
    with locked(run.tank.vessel):
        doses = list(run.doses.all())
        if follows is not None and follows != len(doses):
            if doses and all(getattr(doses[-1], name) == value for name, value in stated.items()):
                return doses[-1]
            raise Conflict(
                _("Someone else has changed the doses. Check the list, then save again.")
            )
        _require_room(len(doses) + 1)
        return save(user, Dose(run=run), **stated)


def remove(user: User, row: Dose | Instrument | Deadwood) -> None:
    tank = _tank_of(row)
    require(user, tank.vessel, Right.CALIBRATE)
    with _holding(row):
        stated = {name: getattr(row, name) for name in row.STATED}
        audit(user, f"{row._meta.model_name}.removed", f"{tank.vessel}: {tank}: {row}", **stated)
        row.delete()
        if isinstance(row, Instrument):
            _drop_factor_of(user, row)


def _drop_factor_of(user: User, removed: Instrument) -> None:
    """A meter's factor must not stay behind, and pass for another's."""
    run = LiquidRun.objects.get(pk=removed.run_id)
    others = [one.factor for one in run.instruments.all() if one.factor]
    if removed.factor == run.meter_factor and removed.factor not in others:
        save(user, run, run.version, meter_factor=next(iter(others), Decimal(1)))


def import_doses(user: User, run: LiquidRun, file: DoseFile) -> None:
    require(user, run.tank.vessel, Right.CALIBRATE)
    file.report.require_clear()
    _require_room(len(file.rows))
    if file.standard != run.standard:
        raise ValidationError(
            _("The run and the file differ: one is by meter, the other by measures.")
        )
    doses = [Dose(run=run, **row) for row in file.rows.values()]
    if problems := [
        file.remark(text, n, name)
        for n, dose in enumerate(doses, 1)
        for name, text in _faults(dose)
    ]:
        raise Unreadable(*problems)
    with locked(run.tank.vessel):
        if run.doses.exists():
            raise Conflict(_("This run has doses already. Import into a new run."), code="conflict")
        Dose.objects.bulk_create(doses)
        audit(user, "doses.imported", f"{run.tank.vessel}: {run.tank}", count=len(doses))
        remember(user, file.report)


def make_table(user: User, run: LiquidRun | SpheroidRun) -> CapacityTable:
    require(user, run.tank.vessel, Right.CALIBRATE)
    try:
        table, details = _from_liquid(run) if isinstance(run, LiquidRun) else _from_spheroid(run)
    except ValueError as error:
        raise ValidationError(describe(error)) from None
    if min(table.volumes) < 0 or (isinstance(run, SpheroidRun) and _falls(table)):
        raise ValidationError(_("The deadwood displaces more than the tank holds at its height."))
    return add_table(user, run.tank, table, **{"calibrated_on": run.date, **details})


def describe(error: ValueError) -> str:
    dose = getattr(error, "number", 0)
    return _("Dose %(dose)s: %(text)s") % {"dose": dose, "text": error} if dose else str(error)


def _from_liquid(run: LiquidRun) -> tuple[Any, Mapping[str, Any]]:
    record = run.as_record()
    return sheet.capacity_table(record), {
        "liquid": to_json(record),
        "method": soundness.method_of(record),
        "liquid_run": run,
        **soundness.settled_by(record),
    }


def _from_spheroid(run: SpheroidRun) -> tuple[Any, Mapping[str, Any]]:
    record = run.as_record()
    return volumes.capacity_table(record), {
        "spheroid": to_json(record),
        "method": soundness.method_of(record),
        **soundness.settled_by(record),
    }


def _falls(table: Table) -> bool:
    return any(high < low for low, high in pairwise(table.volumes))


def _faults(dose: Dose) -> list[tuple[str, str]]:
    try:
        dose.clean_fields(exclude=["run"])
    except ValidationError as error:
        return [(name, " ".join(texts)) for name, texts in error.message_dict.items()]
    return []


def _require_room(count: int) -> None:
    if count > MOST_DOSES:
        raise ValidationError(_("A run holds up to %(most)s doses.") % {"most": number(MOST_DOSES)})


def _holding(part: Any) -> AbstractContextManager[Any]:
    """A certificate's standing hangs on its run, and is reviewed with each revision."""
    run = part if isinstance(part, LiquidRun | SpheroidRun) else part.run
    made = Q(liquid_run=run.pk) if isinstance(run, LiquidRun) else Q(spheroid__isnull=False)
    is_certified = run.pk and run.tank.tables.filter(made, is_frozen=True).exists()
    return (revising if is_certified else locked)(run.tank.vessel)


def _tank_of(part: Any) -> Tank:
    return part.tank if isinstance(part, LiquidRun | SpheroidRun) else part.run.tank
