from typing import Unpack

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.audit import audit
from accounts.models import User
from core.errors import Conflict
from core.tags import unit
from lingo import number
from metrology.vef.voyages import SAME_VOYAGE, name_key
from transfers.inputs import StatedFigure
from transfers.models import ShoreFigure
from vessels import records
from vessels.access import Right, require
from vessels.models import Vessel
from voyages.models import Entry
from voyages.services.entries import shore_facts

_NEAR_DAYS = 5


def post(user: User, vessel: Vessel, **stated: Unpack[StatedFigure]) -> ShoreFigure:
    """The answer is the same whatever the log holds, so posting discloses none of it."""
    require(user, vessel, Right.POST_SHORE_FIGURE)
    figure = ShoreFigure(vessel=vessel, posted_by=user, **stated)
    figure.full_clean()
    with records.locked(vessel):
        waiting = vessel.shore_figures.filter(posted_by=user, status=ShoreFigure.Status.PENDING)
        if same := waiting.filter(
            **{name: getattr(figure, name) for name in figure.STATED}
        ).first():
            return same
        figure.save()
        audit(user, "shore-figure.posted", f"{vessel}: {figure}", vessel.company_id)
    return figure


def candidates(figure: ShoreFigure) -> list[Entry]:
    """The entries it may be meant for: by voyage number, else by date."""
    period = (figure.date - SAME_VOYAGE, figure.date + SAME_VOYAGE)
    near = figure.vessel.entry_set.filter(
        direction=figure.direction, voided=False, date__range=period
    )
    numbered = [entry for entry in near if name_key(entry.voyage) == name_key(figure.voyage)]
    return numbered or [e for e in near if abs(e.date - figure.date).days <= _NEAR_DAYS]


def accept(
    user: User, figure: ShoreFigure, entry_id: int | None, replaces: int | None = None
) -> None:
    """To replace a shore figure, `replaces` must be the version of the entry that holds it."""
    require(user, figure.vessel, Right.WRITE_LOG)
    with records.locked(figure.vessel):
        if _is_answered(figure, ShoreFigure.Status.ACCEPTED):
            return
        found = [entry for entry in candidates(figure) if entry_id in (None, entry.pk)]
        if len(found) != 1:
            raise ValidationError({"entry": _("Choose the one log entry that this figure is for.")})
        [entry] = found
        if entry.unit != figure.unit:
            message = _("The figure is in %(unit)s and the entry in %(other)s. Ask for it again.")
            raise ValidationError(message % {"unit": unit(figure.unit), "other": unit(entry.unit)})
        if entry.shore_tcv not in (None, figure.shore_tcv) and replaces != entry.version:
            message = _("The entry already has the shore figure %(figure)s. Nothing was replaced.")
            raise Conflict(message % {"figure": number(entry.shore_tcv or 0)}, code="would-replace")
        reason = _("Shore figure from %(company)s") % {"company": figure.posted_by.company}
        facts = shore_facts(figure.shore_tcv, figure.basis)
        records.correct(user, entry, entry.version, f"{reason} {figure.reference}", facts)
        _answer(user, figure, ShoreFigure.Status.ACCEPTED)


def decline(user: User, figure: ShoreFigure, reason: str) -> None:
    require(user, figure.vessel, Right.WRITE_LOG)
    with records.locked(figure.vessel):
        if not _is_answered(figure, ShoreFigure.Status.DECLINED):
            _answer(user, figure, ShoreFigure.Status.DECLINED, reason)


def _is_answered(figure: ShoreFigure, intended: str) -> bool:
    figure.refresh_from_db(fields=["status"])
    if figure.status not in (ShoreFigure.Status.PENDING, intended):
        raise Conflict(_("Someone has already answered this figure."), code="conflict")
    return figure.status == intended


def _answer(user: User, figure: ShoreFigure, status: str, reason: str = "") -> None:
    figure.status, figure.answer = status, reason
    figure.save(update_fields=["status", "answer"])
    audit(user, f"shore-figure.{status}", f"{figure.vessel}: {figure}")
