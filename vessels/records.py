"""Writing to a vessel's permanent record: add, correct, void. Nothing else changes one."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.audit import audit
from accounts.models import User
from core.errors import Conflict
from core.queue import enqueue_after_change
from lingo.characters import trimmed
from vessels.access import Right, require
from vessels.models import Record, Vessel

R = TypeVar("R", bound=Record)


@contextmanager
def locked(vessel: Vessel) -> Iterator[list[int]]:
    """A transaction in which nobody else writes to this vessel, or to those that her record
    bears on. Gives the ids of them all."""
    with transaction.atomic():
        # In one order, so that the writers to a tow and to its barge cannot deadlock.
        rows = _with_her_tows(vessel).select_for_update(no_key=True).order_by("pk")
        revisions = dict(rows.values_list("pk", "revision"))
        vessel.revision = revisions[vessel.pk]
        yield list(revisions)


@contextmanager
def revising(vessel: Vessel) -> Iterator[None]:
    """As `locked`, and raises the revision, which makes every stored result count as behind."""
    with locked(vessel) as ids:
        vessel.revision, vessel.has_news = vessel.revision + 1, True
        Vessel.objects.filter(pk__in=ids).update(revision=F("revision") + 1, has_news=True)
        yield
        for pk in ids:
            enqueue_after_change(settings.VESSEL_CHANGE_TASKS, pk)


def _with_her_tows(vessel: Vessel) -> QuerySet[Vessel]:
    """Barges and their tows share dry docks, the first voyage after one, and factors."""
    if not vessel.is_barge:
        return Vessel.objects.filter(pk=vessel.pk)
    related = Q(pk=vessel.pk) | Q(barges=vessel) | Q(tows=vessel) | Q(barges__tows=vessel)
    return Vessel.objects.filter(pk__in=Vessel.objects.filter(related).values("pk"))


def add(user: User, record: R, right: Right = Right.WRITE_LOG) -> R:
    require(user, record.vessel, right)
    validate(record)
    with revising(record.vessel):
        _save(user, record, "added")
    return record


def correct(
    user: User,
    record: R,
    version: int,
    reason: str,
    facts: Mapping[str, Any],
    *,
    insist_on_reason: bool = False,
) -> R:
    """`version` is the one the user saw. Filling in what was empty needs no reason.

    Where that can move a factor, pages `insist_on_reason`. Programs may go without, and the
    history then says that none was given.
    """
    require(user, record.vessel, Right.WRITE_LOG)
    with locked(record.vessel):
        current = _current(record)
        before = current.facts()
        changes = {name: value for name, value in facts.items() if value != before[name]}
        # The second of a double click finds its own changes made, which is no conflict.
        if not changes and not current.voided:
            return current
        require_unchanged(current, version)
        for name, value in changes.items():
            setattr(current, name, value)
        if not trimmed(reason):
            if insist_on_reason and current.deciding_changes(before):
                raise reason_needed()
            if any(before[name] not in (None, "", []) for name in changes):
                raise ValidationError({"reason": _("Give the reason for this correction.")})
        validate(current)
        _save_next_version(user, current, reason, "corrected")
    return current


def void(user: User, record: R, version: int, reason: str) -> R:
    require(user, record.vessel, Right.WRITE_LOG)
    if not trimmed(reason):
        raise ValidationError({"reason": _("Give the reason for voiding.")})
    with locked(record.vessel):
        current = _current(record)
        if not current.voided:
            require_unchanged(current, version)
            current.voided = True
            _save_next_version(user, current, reason, "voided")
    return current


def reason_needed() -> ValidationError:
    return ValidationError({"reason": _("This can move the VEF. Give the reason.")})


def validate(record: Record) -> None:
    others = [field.name for field in record._meta.fields if field.name not in record.FACTS]
    record.full_clean(others, validate_unique=False, validate_constraints=False)


def stamp(user: User, record: Record) -> None:
    """Call while `revising`, so that times rise with revisions."""
    record.revision = record.vessel.revision
    record.changed_by, record.changed_at = user, timezone.now()
    # Words that nobody can see must not pass for a reason.
    for name in filter(None, ("change_reason", record.EXPLAINED_IN)):
        if not trimmed(getattr(record, name)):
            setattr(record, name, "")


def _current(record: R) -> R:
    current = type(record)._default_manager.get(pk=record.pk)
    current.vessel = record.vessel
    return current


def require_unchanged(current: Record, version: int) -> None:
    if current.voided:
        message = _("%(name)s voided this at %(time)s UTC, so it cannot be changed.")
    elif current.version != version:
        message = _(
            "%(name)s changed this at %(time)s UTC, after you opened it. Nothing was saved."
        )
    else:
        return
    when = current.changed_at.strftime("%Y-%m-%d %H:%M")
    raise Conflict(message % {"name": current.changed_by.name, "time": when}, code="conflict")


def _save_next_version(user: User, record: Record, reason: str, verb: str) -> None:
    record.version += 1
    record.change_reason = trimmed(reason)
    with revising(record.vessel):
        _save(user, record, verb)


def _save(user: User, record: Record, verb: str) -> None:
    stamp(user, record)
    record.save()
    action = f"{record._meta.model_name}.{verb}"
    audit(user, action, f"{record.vessel}: {record}", record.vessel.company_id, id=record.pk)
