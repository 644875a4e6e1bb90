import datetime
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.audit import audit
from accounts.models import User
from calibration import soundness
from calibration.models import CapacityTable
from core.errors import Conflict
from core.frozen import to_json
from metrology.rounding import rounded
from metrology.tanks.tables import Table
from vessels import records
from vessels.access import Right, require
from vessels.models import Event, Tank, Vessel
from vessels.services import advance, reload

State = CapacityTable.State


def add_table(user: User, tank: Tank, table: Table, **details: Any) -> CapacityTable:
    """A new version, not yet in force. The same figures as the latest one add nothing."""
    require(user, tank.vessel, Right.KEEP_TANKS)
    with records.locked(tank.vessel):
        latest, data = tank.tables.first(), to_json(table)
        same_record = latest and all(
            getattr(latest, n) == details.get(n) for n in ("liquid", "spheroid")
        )
        if latest and same_record and latest.data == data:
            return latest
        return _add(user, CapacityTable(tank=tank, **details), table)


def replace_figures(user: User, stored: CapacityTable, table: Table) -> CapacityTable:
    """For adding a trim, list or wedge table. A frozen version stays, and gets a successor."""
    require(user, stored.tank.vessel, Right.KEEP_TANKS)
    with records.locked(stored.tank.vessel):
        reload(stored)
        if stored.data == to_json(table):
            return stored
        draft = copy_table(user, stored) if stored.is_frozen else stored
        draft.version += 1
        _save(user, draft, table, "table.changed")
    return draft


def copy_table(user: User, stored: CapacityTable) -> CapacityTable:
    """The way to change a frozen table's header, or to renew its certificate."""
    require(user, stored.tank.vessel, Right.KEEP_TANKS)
    kept = {
        name: getattr(stored, name) for name in (*stored.STATED, "liquid", "spheroid", "liquid_run")
    }
    with records.locked(stored.tank.vessel):
        return _add(user, CapacityTable(tank=stored.tank, **kept), stored.table)


def update_header(user: User, stored: CapacityTable, version: int, **header: Any) -> CapacityTable:
    require(user, stored.tank.vessel, Right.KEEP_TANKS)
    with records.locked(stored.tank.vessel):
        advance(stored, version)
        _require_draft(stored)
        edited = {name for name, value in header.items() if value != getattr(stored, name)}
        for name, value in header.items():
            setattr(stored, name, value)
        _require_agreement(stored, edited)
        _require_possible_lengths(stored)
        _save(user, stored, stored.table, "table.changed")
    return stored


def discard(user: User, stored: CapacityTable) -> None:
    require(user, stored.tank.vessel, Right.KEEP_TANKS)
    with records.locked(stored.tank.vessel):
        reload(stored)
        _require_draft(stored)
        audit(user, "table.discarded", f"{stored.tank.vessel}: {stored}")
        stored.delete()


def freeze(stored: CapacityTable) -> None:
    """Call with the vessel locked."""
    CapacityTable.objects.filter(pk=stored.pk).update(is_frozen=True)


def restarting(
    vessel: Vessel, tables: Sequence[CapacityTable], already_in_use: bool
) -> list[CapacityTable]:
    """Those of `tables` that change how the vessel measures, and so restart its VEF history."""
    if vessel.is_site:
        return []
    in_force = CapacityTable.objects.filter(tank__vessel=vessel, state=State.IN_FORCE)
    before = {
        table.tank_id: table for table in in_force.filter(tank__in=[t.tank_id for t in tables])
    }
    return [
        table
        for table in tables
        if (
            not _only_completes(table.table, old.table)
            if (old := before.get(table.tank_id))
            else not already_in_use
        )
    ]


def put_in_force(
    user: User,
    vessel: Vessel,
    tables: Sequence[CapacityTable],
    date: datetime.date,
    already_in_use: bool = False,
) -> Event | None:
    """`already_in_use` states that a tank's first table here is the one the vessel has been
    using. Returns the measurement change, if one was recorded."""
    require(user, vessel, Right.KEEP_TANKS)
    with records.revising(vessel):
        require_eligible(vessel, tables, date)
        changed = restarting(vessel, tables, already_in_use)
        replaced = CapacityTable.objects.filter(
            tank__in=[t.tank_id for t in tables], state=State.IN_FORCE
        )
        replaced.update(state=State.SUPERSEDED)
        chosen = CapacityTable.objects.filter(pk__in=[table.pk for table in tables])
        chosen.update(state=State.IN_FORCE, is_frozen=True, in_force_from=date)
        audit(user, "table.put-in-force", f"{vessel}: {', '.join(map(str, tables))}")
        return (
            records.add(user, change_for(vessel, changed, date), Right.KEEP_TANKS)
            if changed
            else None
        )


def change_for(vessel: Vessel, changed: Sequence[CapacityTable], date: datetime.date) -> Event:
    text = _("New capacity tables for %(tanks)s") % {
        "tanks": ", ".join(t.tank.name for t in changed)
    }
    return Event(
        vessel=vessel,
        kind=Event.Kind.CHANGE,
        start=date,
        changes=["tables"],
        description=text[:1000],
    )


def require_eligible(vessel: Vessel, tables: Sequence[CapacityTable], date: datetime.date) -> None:
    own = CapacityTable.objects.filter(tank__vessel=vessel)
    if own.filter(pk__in=[table.pk for table in tables], state=State.DRAFT).count() < len(tables):
        raise Conflict(
            _("One of these tables has been put in force or discarded already."), code="conflict"
        )
    if len({table.tank_id for table in tables}) < len(tables):
        raise ValidationError({"tables": _("Choose one table for each tank.")})
    for table in tables:
        if faults := soundness.faults(table):
            raise ValidationError({"tables": f"{table}: {faults[0]}"})
    if date > timezone.localdate() + datetime.timedelta(days=1):
        raise ValidationError(
            {"date": _("Put a table in force on the day its use begins, not before.")}
        )
    replaced = own.filter(tank__in=[table.tank_id for table in tables], state=State.IN_FORCE)
    if later := replaced.filter(in_force_from__gt=date).order_by("in_force_from").last():
        message = _("%(table)s is in force from %(date)s. Its successor cannot start earlier.")
        raise ValidationError({"date": message % {"table": later, "date": later.in_force_from}})


def _only_completes(new: Table, old: Table) -> bool:
    """The same figures, at most with a trim, list or wedge table that was not entered before."""
    return new == replace(
        old, trim=old.trim or new.trim, heel=old.heel or new.heel, wedge=old.wedge or new.wedge
    )


def _require_agreement(stored: CapacityTable, edited: set[str]) -> None:
    found = soundness.disagreements(soundness.record_of(stored), stored)
    advice = _("Change it in the field record, and make the table again.")
    if faults := {name: f"{fault} {advice}" for name, fault in found.items() if name in edited}:
        raise ValidationError(faults)


def _require_possible_lengths(stored: CapacityTable) -> None:
    gauge, tank, ship = stored.gauge_from_aft_m, stored.tank_length_m, stored.ship_length_m
    if gauge and tank and gauge > tank:
        raise ValidationError({"gauge_from_aft_m": _("The gauge point lies outside the tank.")})
    if tank and ship and tank > ship:
        raise ValidationError({"tank_length_m": _("The tank is longer than the ship.")})


def _require_draft(stored: CapacityTable) -> None:
    if stored.is_frozen:
        raise Conflict(
            _("A table that is certified or in force never changes. Make a copy."), code="frozen"
        )


def _add(user: User, stored: CapacityTable, table: Table) -> CapacityTable:
    stored.number = (stored.tank.tables.aggregate(last=Max("number"))["last"] or 0) + 1
    stored.made_by = user
    _save(user, stored, table, "table.added")
    return stored


def _save(user: User, stored: CapacityTable, table: Table, action: str) -> None:
    stored.data, stored.capacity = to_json(table), rounded(table.capacity, 3)
    stored.volume_unit, stored.height_unit = table.volume_unit, table.height_unit
    vars(stored).pop("table", None)
    stored.full_clean(
        exclude=["data", "liquid", "spheroid", "in_force_from"], validate_constraints=False
    )
    stored.save()
    audit(user, action, f"{stored.tank.vessel}: {stored}")
