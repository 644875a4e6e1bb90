import datetime
from collections.abc import Iterable
from typing import Any, Unpack

from django.core.exceptions import ObjectDoesNotExist, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.audit import audit, changes
from accounts.models import Company, Role, User
from accounts.selectors import require_admin
from core.errors import Conflict
from core.limits import MOST_NAMES, require_at_most
from metrology.vef.voyages import name_key
from vessels import records
from vessels.access import Right, require
from vessels.inputs import EventFacts, Particulars, TankDetails
from vessels.models import Event, Tank, TankGroup, Upload, Vessel

_UPLOADS_KEPT = datetime.timedelta(days=2)


def require_may_add(user: User, *, site: bool) -> None:
    if not (site and user.role == Role.CALIBRATOR):
        require_admin(user)


@transaction.atomic
def add_vessel(user: User, **details: Unpack[Particulars]) -> Vessel:
    require_may_add(user, site=details.get("kind") == Vessel.Kind.SITE)
    vessel = Vessel(company=user.company)
    _save_vessel(vessel, details)
    audit(user, "vessel.added", vessel, id=vessel.pk)
    return vessel


def update_vessel(
    user: User,
    vessel: Vessel,
    version: int,
    *,
    reason: str = "",
    insist_on_reason: bool = False,
    **details: Unpack[Particulars],
) -> Vessel:
    """`reason` goes into the history with a change of capacity."""
    require(user, vessel, Right.MANAGE)
    with records.revising(vessel):
        advance(vessel, version)
        barges = set(vessel.barges.all())
        if (details.get("kind", vessel.kind) == Vessel.Kind.SITE) != vessel.is_site:
            raise ValidationError(
                {"kind": _("A vessel cannot become a shore site, nor a site a vessel.")}
            )
        if details.get("kind", vessel.kind) != vessel.kind and (tow := vessel.tows.first()):
            raise ValidationError({"kind": _("It is a barge of %(tow)s.") % {"tow": tow}})
        if details.get("name", vessel.name) != vessel.name:
            former = details.get("former_names", vessel.former_names)
            details["former_names"] = list(dict.fromkeys([*former, vessel.name]))
            if len(former) == MOST_NAMES < len(details["former_names"]):
                message = _("Her list of former names is full. Remove one, then rename her.")
                raise ValidationError({"name": message})
        plain = {n: value for n, value in details.items() if n not in ("officers", "barges")}
        changed = changes(vessel, plain)
        capacity, unit = vessel.capacity, vessel.unit
        _save_vessel(vessel, details)
        audit(user, "vessel.changed", vessel, id=vessel.pk, **changed)
        is_new = capacity != vessel.capacity or (capacity and unit != vessel.unit)
        if is_new and vessel.entry_set.exists():
            change = vessel.capacity_changes.create(
                revision=vessel.revision,
                capacity_before=capacity,
                unit_before=unit,
                capacity=vessel.capacity,
                unit=vessel.unit,
                changed_by=user,
                change_reason=reason.strip(),
            )
            if insist_on_reason and change.is_unexplained:
                raise records.reason_needed()
        if set(vessel.barges.all()) - barges:
            # Her log now bears on barges that were none of hers a moment ago.
            with records.revising(vessel):
                pass
    return vessel


def add_tanks(user: User, vessel: Vessel, tanks: Iterable[TankDetails]) -> list[Tank]:
    require(user, vessel, Right.KEEP_TANKS)
    with records.locked(vessel):
        added = [_save_tank(Tank(vessel=vessel), details) for details in tanks]
        audit(user, "tank.added", f"{vessel}: {', '.join(map(str, added))}")
    return added


def update_tank(user: User, tank: Tank, version: int, **details: Unpack[TankDetails]) -> Tank:
    require(user, tank.vessel, Right.KEEP_TANKS)
    with records.locked(tank.vessel):
        advance(tank, version)
        if name_key(details.get("name", tank.name)) != name_key(tank.name):
            _require_unlogged(tank)
        changed = changes(tank, details)
        _save_tank(tank, details)
        audit(user, "tank.changed", f"{tank.vessel}: {tank}", **changed)
    return tank


def name_tank_group(user: User, vessel: Vessel, name: str, tanks: Iterable[Tank]) -> TankGroup:
    """Naming a group again replaces its tanks."""
    require(user, vessel, Right.WRITE_LOG)
    with records.locked(vessel):
        own = list(vessel.tanks.all())
        if name_key(name) in {name_key(tank.name) for tank in own}:
            raise ValidationError({"name": _("There is a tank %(name)s already.") % {"name": name}})
        if not set(tanks) <= set(own):
            raise ValidationError({"tanks": _("Choose among this vessel's tanks.")})
        group, _new = vessel.tank_groups.get_or_create(name__iexact=name, defaults={"name": name})
        group.tanks.set(tanks)
        audit(user, "tank-group.named", f"{vessel}: {group}")
    return group


def add_event(user: User, vessel: Vessel, **facts: Unpack[EventFacts]) -> Event:
    """The same event stated twice, as by a double click, is recorded once."""
    require(user, vessel, Right.WRITE_LOG)
    event = Event(vessel=vessel, **facts)
    with records.locked(vessel):
        same = vessel.event_set.filter(voided=False, **event.facts()).first()
        return same or records.add(user, event)


def settle_first_voyage(
    user: User, dock: Event, version: int, *, was_first: bool, in_tow: bool = False
) -> Event:
    """Say whether the first voyage logged after a dry dock was the first after it.

    A barge's dock is answered for apart in her own log and, with `in_tow`, in her tows'.
    """
    facts = {"next_voyage_confirmed": was_first, "next_voyage_unlogged": not was_first}
    if in_tow:
        facts = (facts if was_first else {}) | {"next_voyage_unlogged_in_tows": not was_first}
    elif dock.vessel.kind == Vessel.Kind.BARGE:
        facts["next_voyage_unlogged_in_tows"] = bool(dock.next_voyage_unlogged_in_tows)
    reason = _("Answer to the question about the first voyage after this dry dock")
    return records.correct(user, dock, version, reason, facts)


def keep_upload(user: User, name: str, content: bytes) -> Upload:
    """For its preview, so that a slow link need not send it twice. Old ones go meanwhile."""
    Upload.objects.filter(at__lt=timezone.now() - _UPLOADS_KEPT).delete()
    return Upload.objects.create(owner=user, name=name, content=content)


def reload(item: Any) -> None:
    try:
        item.refresh_from_db()
    except ObjectDoesNotExist:
        raise Conflict(_("Someone has removed this meanwhile."), code="conflict") from None


def advance(item: Any, seen_version: int) -> None:
    """Reload a versioned row and count one change, unless another came first. Hold the lock."""
    reload(item)
    if item.version != seen_version:
        message = _("Someone changed this after you opened it. Nothing was saved: reload the page.")
        raise Conflict(message, code="conflict")
    item.version += 1


def _save_vessel(vessel: Vessel, details: Particulars) -> None:
    require_at_most(MOST_NAMES, details.get("former_names", ()), "former_names")
    officers, barges = details.pop("officers", None), details.pop("barges", None)
    for name, value in details.items():
        setattr(vessel, name, value)
    vessel.full_clean(validate_constraints=False)
    # Held so that two requests cannot both find an IMO number free.
    Company.objects.select_for_update(no_key=True).get(pk=vessel.company_id)
    twins = Vessel.objects.filter(company=vessel.company_id, imo=vessel.imo).exclude(pk=vessel.pk)
    if vessel.imo and (twin := twins.first()):
        raise ValidationError({"imo": _("%(name)s has this IMO number.") % {"name": twin.name}})
    vessel.save()
    if officers is not None:
        if any(o.company_id != vessel.company_id or o.role != Role.OFFICER for o in officers):
            raise ValidationError({"officers": _("Only the company's officers can be assigned.")})
        vessel.officers.set(officers)
    _set_barges(vessel, list(vessel.barges.all() if barges is None else barges))


def _set_barges(vessel: Vessel, barges: list[Vessel]) -> None:
    if vessel.kind != Vessel.Kind.TOW and barges:
        raise ValidationError({"barges": _("Only a combination tow has barges.")})
    own = {b for b in barges if b.company_id == vessel.company_id and b.kind == Vessel.Kind.BARGE}
    if vessel.kind == Vessel.Kind.TOW and (len(own) < 2 or own != set(barges)):
        raise ValidationError({"barges": _("A tow is two or more of the company's barges.")})
    before = set(vessel.barges.all())
    if before and before != own and vessel.entry_set.exists():
        raise ValidationError(
            {"barges": _("This tow's log holds for these barges only (§7.5.4). Add a new tow.")}
        )
    vessel.barges.set(barges)


def _require_unlogged(tank: Tank) -> None:
    used = tank.vessel.entry_set.filter(voided=False).values_list("tanks", flat=True)
    if name_key(tank.name) in {name_key(name) for names in used for name in names}:
        message = _("Log entries name this tank. Under another name it would lose their history.")
        raise ValidationError({"name": message})


def _save_tank(tank: Tank, details: TankDetails) -> Tank:
    for name, value in details.items():
        setattr(tank, name, value)
    tank.full_clean(validate_constraints=False)
    if {",", ";"} & set(tank.name):
        raise ValidationError({"name": _("A tank's name cannot hold a comma or semicolon.")})
    if name_key(tank.name) in {name_key(group.name) for group in tank.vessel.tank_groups.all()}:
        raise ValidationError({"name": _("A group of tanks has this name.")})
    others = tank.vessel.tanks.exclude(pk=tank.pk).values_list("name", flat=True)
    if name_key(tank.name) in map(name_key, others):
        raise ValidationError(
            {"name": _("There is a tank %(name)s already.") % {"name": tank.name}}
        )
    tank.save()
    return tank
