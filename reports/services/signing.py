"""Signing, returning and withdrawing. Each holds the vessel, so no correction slips between."""

from dataclasses import asdict
from decimal import Decimal

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.audit import audit
from accounts.models import User
from accounts.namesakes import same_person
from core.errors import Conflict
from metrology.rounding import rounded
from reports.authority import credentials_of
from reports.kinds import KINDS, VefForm
from reports.models import Capacity, Document, Notice, Signature, Standing
from reports.selectors import capacity_of, require_issuer
from reports.services import notices
from reports.services.rendering import add_file
from reports.services.standing import close_proposals, displace_earlier, review
from reports.statements import Statement
from reports.verdicts import admission_of
from vessels.access import Right, require
from vessels.inspectors import require_independent
from vessels.records import locked

Status = Document.Status


def sign(
    user: User,
    document: Document,
    seen_sha256: str,
    remark: str = "",
    *,
    with_reservation: bool = False,
    own_figure: Decimal | None = None,
) -> None:
    """Sign the file that the user saw. The caller has confirmed their password.

    An inspector's own figure is a reservation in itself.
    """
    from reports.pdf.signatures import signed

    capacity = capacity_of(user, document)
    if capacity is None:
        raise PermissionDenied
    said = _statement(document, capacity, remark, with_reservation, own_figure)
    if capacity == Capacity.INSPECTOR:
        require_independent(user, document.vessel)
    review(document.vessel)
    credentials = credentials_of(user)
    with locked(document.vessel):
        _refresh(document)
        if earlier := document.signatures.filter(signer=user).first():
            if earlier.capacity != capacity:
                raise ValidationError(_("One person cannot sign for both sides."))
            if earlier.said != said:
                message = _(
                    "You have signed it already, with other words. A signature cannot be "
                    "changed: ask the vessel for a new document."
                )
                raise Conflict(message)
            return
        require_turn(document, capacity)
        # The first signer may have left the vessel since.
        if any(same_person(user.name, one.name) for one in document.signatures.all()):
            raise ValidationError(_("One person cannot sign for both sides."))
        file = document.files.latest("id")
        if file.sha256 != seen_sha256:
            raise Conflict(_("The PDF has changed since you opened it. Look at it again."))
        signature = Signature(document=document, capacity=capacity, signer=user, **asdict(said))
        signature.name, signature.company = user.name, user.company.name
        signature.full_clean(validate_constraints=False)
        with translation.override(document.language):
            if capacity == Capacity.INSPECTOR:
                signature.admission = str(admission_of(signature))
            add_file(document, signed(bytes(file.content), signature, credentials))
        signature.save()
        audit(user, "document.signed", f"{document.vessel}: {document}", document.company_id)
        _pass_on(document, signature)


def send_back(user: User, document: Document, reason: str) -> None:
    require(user, document.vessel, Right.INSPECT)
    with locked(document.vessel):
        require_turn(document, Capacity.INSPECTOR)
        _close(user, document, Status.RETURNED, reason)


def withdraw(user: User, document: Document, reason: str) -> None:
    require_issuer(user, document)
    with locked(document.vessel):
        _refresh(document)
        if not document.is_open:
            raise Conflict(_("Only a document that is not fully signed can be withdrawn."))
        _close(user, document, Status.WITHDRAWN, reason)


def require_turn(document: Document, capacity: Capacity) -> None:
    """Call it while holding the vessel."""
    _refresh(document)
    if document.standing in (Standing.RULES_CORRECTED, Standing.DATED_AHEAD) and (
        document.status == Status.SUPERSEDED
    ):
        message = _("%(cause)s. Issue a new document.")
        raise Conflict(message % {"cause": document.get_standing_display()})
    if document.status == Status.SUPERSEDED:
        raise Conflict(_("Its data has changed since it was issued. Issue a new document."))
    if document.status != Status.PENDING or document.awaits != capacity:
        raise Conflict(_("This document is not waiting for your signature."))
    if document.has_failed_since:
        raise Conflict(_("Its run has failed since it was issued, so it cannot be signed."))
    kind = KINDS[document.kind]
    if kind.HAS_CAUTIONS and (faults := kind.for_verdict(document).faults):
        raise Conflict(faults[0])


def _refresh(document: Document) -> None:
    review(document.vessel)
    document.refresh_from_db(
        fields=["status", "awaits", "is_latest", "standing", "standing_besides"]
    )


def _statement(
    document: Document,
    capacity: Capacity,
    remark: str,
    with_reservation: bool,
    own_figure: Decimal | None,
) -> Statement:
    if not with_reservation and own_figure is None:
        # A remark that opens like a reservation is read as one by every checker.
        return Statement.read(remark)
    if capacity != Capacity.INSPECTOR:
        raise PermissionDenied
    if not remark.strip():
        raise ValidationError({"remark": _("Say what your reservation is.")})
    if own_figure is None:
        return Statement(remark, True)
    if not issubclass(KINDS[document.kind], VefForm):
        raise ValidationError({"own_figure": _("Give your figure in the remark.")})
    return Statement(remark, True, str(rounded(own_figure, 4)))


def _pass_on(document: Document, signature: Signature) -> None:
    signers = KINDS[document.kind].SIGNERS
    following = signers[signers.index(Capacity(signature.capacity)) + 1 :]
    document.awaits = following[0] if following else ""
    document.status = Status.PENDING if following else Status.SIGNED
    document.save(update_fields=["awaits", "status"])
    if following:
        notices.tell_next_signers(document)
    else:
        displace_earlier(document)
        # After a reservation the vessel may still come round to the inspector's proposal.
        if not signature.with_reservation:
            close_proposals(document)
        about = Notice.About.RESERVATION if signature.with_reservation else ""
        notices.tell_those_involved(document, but=signature.signer, about=about)


def _close(user: User, document: Document, status: str, reason: str) -> None:
    if not reason.strip():
        raise ValidationError({"reason": _("Give the reason.")})
    document.status, document.awaits = status, ""
    document.status_reason = f"{user.name}: {reason.strip()}"
    document.save(update_fields=["status", "awaits", "status_reason"])
    close_proposals(document)
    audit(user, f"document.{status}", f"{document.vessel}: {document}", document.company_id)
    notices.tell_those_involved(document, but=user)
