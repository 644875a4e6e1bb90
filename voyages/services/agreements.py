from typing import Unpack

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import User
from metrology.vef.voyages import gather
from vessels import records
from vessels.access import Right, require
from vessels.models import Vessel
from voyages.inputs import AgreementFacts
from voyages.logs import log_of
from voyages.models import Agreement


def add_agreement(user: User, vessel: Vessel, **facts: Unpack[AgreementFacts]) -> Agreement:
    require(user, vessel, Right.WRITE_LOG)
    with records.locked(vessel):
        agreement = Agreement(vessel=vessel, **facts)
        _pin_voyage(agreement)
        same = vessel.agreement_set.filter(voided=False, **agreement.facts()).first()
        return same or records.add(user, agreement)


def correct_agreement(
    user: User, agreement: Agreement, version: int, reason: str, facts: AgreementFacts
) -> Agreement:
    require(user, agreement.vessel, Right.WRITE_LOG)
    corrected = Agreement(vessel=agreement.vessel, **{**agreement.facts(), **facts})
    _pin_voyage(corrected)
    facts_now = corrected.facts()
    return records.correct(user, agreement, version, reason, facts_now, insist_on_reason=True)


def _pin_voyage(agreement: Agreement) -> None:
    """Note the voyage's date, so that the agreement cannot strike a later one of that number."""
    if agreement.kind != Agreement.Kind.EXCLUDE_VOYAGE or not agreement.voyage:
        return
    entries = (e for e in log_of(agreement.vessel).entries if e.direction == agreement.direction)
    found = [v for v in gather(entries) if v.is_numbered(agreement.voyage, agreement.voyage_date)]
    if not found:
        message = _("That log has no such voyage. Type its number as the log has it.")
        raise ValidationError({"voyage": message})
    if len(found) > 1:
        dates = ", ".join(str(voyage.date) for voyage in found)
        message = _("Several voyages have that number. Give one of these dates: %(dates)s.")
        raise ValidationError({"voyage_date": message % {"dates": dates}})
    agreement.voyage_date = found[0].date
