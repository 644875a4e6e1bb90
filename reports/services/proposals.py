"""An inspector's own calculation of a form, and the vessel's answer to it."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.core.exceptions import ValidationError
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts.audit import audit
from accounts.models import User
from core import frozen
from core.errors import Conflict
from metrology import vef
from reports.kinds import VefForm
from reports.models import Capacity, Document, Notice, Proposal
from reports.pdf.documents import contents_of
from reports.services import notices
from reports.services.issuing import freeze
from reports.services.signing import require_turn
from reports.services.standing import close_proposals, review
from vessels.access import Right, require
from vessels.inspectors import require_independent
from vessels.records import locked
from voyages.logs import log_of
from voyages.services.agreements import add_agreement

MOST_REASON_LETTERS = 300


@dataclass(frozen=True)
class Exclusion:
    voyage: str
    date: datetime.date
    reason: str = ""


def form_of(document: Document) -> VefForm:
    contents = contents_of(document)
    if not isinstance(contents, VefForm):
        raise ValidationError(_("Only a VEF form can be calculated again."))
    return contents


def own_calculation(user: User, document: Document, unticked: Sequence[Exclusion]) -> vef.Result:
    """What the form would say if these voyages were excluded by agreement. Nothing is stored."""
    require(user, document.vessel, Right.READ_LOG)
    query, log = form_of(document).query, log_of(document.vessel)
    agreements = (
        vef.Agreement(
            vef.AgreementKind.EXCLUDE_VOYAGE,
            query.direction,
            query.as_of,
            user.name,
            one.reason,
            one.voyage,
            one.date,
        )
        for one in unticked
    )
    return vef.calculate(replace(log, agreements=(*log.agreements, *agreements)), query)


def propose(user: User, document: Document, unticked: Sequence[Exclusion]) -> Proposal:
    """It replaces an earlier proposal. The form stays open, so the inspector can still sign it."""
    require(user, document.vessel, Right.INSPECT)
    require_independent(user, document.vessel)
    review(document.vessel)
    with locked(document.vessel):
        require_turn(document, Capacity.INSPECTOR)
        result = own_calculation(user, document, unticked)
        require_sound(unticked, result)
        stated = {"proposed_by": user, "exclusions": [frozen.to_json(one) for one in unticked]}
        if same := document.proposals.filter(status=Proposal.Status.PENDING, **stated).first():
            return same
        close_proposals(document)
        proposal = document.proposals.create(figure=str(result.vef or ""), **stated)
        audit(user, "proposal.posted", f"{document.vessel}: {proposal}", document.company_id)
        notices.tell_those_involved(document, but=user, about=Notice.About.PROPOSAL)
    return proposal


def accept(user: User, proposal: Proposal) -> Document:
    """Records an agreement for each voyage, and issues the form that follows from them."""
    document, vessel = proposal.document, proposal.document.vessel
    require(user, vessel, Right.WRITE_LOG)
    review(vessel)
    with locked(vessel), translation.override(document.language):
        _refresh(proposal)
        if proposal.new_document:
            return proposal.new_document
        _require_open(proposal)
        form, today = form_of(document), timezone.localdate()
        _answer(user, proposal, Proposal.Status.ACCEPTED)
        parties = "; ".join(f"{p.name}, {p.company}" for p in (user, proposal.proposed_by))
        for one in exclusions_of(proposal):
            add_agreement(
                user,
                vessel,
                kind=vef.AgreementKind.EXCLUDE_VOYAGE.value,
                direction=form.query.direction.value,
                date=today,
                applies_from=form.query.as_of if form.query.as_of < today else None,
                parties=parties[:200],
                grounds=one.reason,
                voyage=one.voyage,
                voyage_date=one.date,
            )
        agreed = VefForm.of_vessel(vessel, form.query, form.withholds_cargoes)
        if agreed.results()["figure"] != proposal.figure:
            raise Conflict(_("The log has changed, so the proposal would give another figure."))
        proposal.new_document = freeze(user, vessel, agreed)
        proposal.save(update_fields=["new_document"])
        notices.tell([proposal.proposed_by], document, Notice.About.PROPOSAL_ACCEPTED)
    return proposal.new_document


def decline(user: User, proposal: Proposal, reason: str) -> None:
    document = proposal.document
    require(user, document.vessel, Right.WRITE_LOG)
    if not reason.strip():
        raise ValidationError({"reason": _("Give the reason.")})
    with locked(document.vessel):
        _refresh(proposal)
        _require_open(proposal)
        _answer(user, proposal, Proposal.Status.DECLINED, reason.strip())
        notices.tell([proposal.proposed_by], document, Notice.About.PROPOSAL_DECLINED)


def exclusions_of(proposal: Proposal) -> list[Exclusion]:
    return [frozen.from_json(Exclusion, one) for one in proposal.exclusions]


def require_sound(unticked: Sequence[Exclusion], result: vef.Result) -> None:
    if not unticked:
        raise ValidationError(_("Untick at least one voyage."))
    listed = {(row.voyage.number, row.voyage.date) for row in result.rows}
    for one in unticked:
        if (one.voyage, one.date) not in listed:
            message = _("Voyage %(voyage)s is not on the form.")
        elif not one.reason.strip():
            message = _("Give the reason for voyage %(voyage)s.")
        elif len(one.reason) > MOST_REASON_LETTERS:
            message = _("Shorten the reason for voyage %(voyage)s.")
        else:
            continue
        raise ValidationError(message % {"voyage": one.voyage})


def _refresh(proposal: Proposal) -> None:
    review(proposal.document.vessel)
    proposal.refresh_from_db(fields=["status", "new_document"])


def _require_open(proposal: Proposal) -> None:
    if proposal.status != Proposal.Status.PENDING:
        raise Conflict(_("This proposal is no longer open."))


def _answer(user: User, proposal: Proposal, status: str, reason: str = "") -> None:
    proposal.status, proposal.answered_by, proposal.answer = status, user, reason
    proposal.save(update_fields=["status", "answered_by", "answer"])
    audit(user, f"proposal.{status}", f"{proposal.document.vessel}: {proposal}")
