"""Signing, returning and withdrawing. Each holds the vessel, so no correction slips between."""

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.audit import audit
from accounts.models import User
from core.errors import Conflict
from reports.authority import credentials_of
from reports.kinds import KINDS
from reports.models import Capacity, Document, Signature
from reports.selectors import capacity_of, require_issuer
from reports.services import notices
from reports.services.rendering import add_file
from reports.services.standing import displace_earlier, review
from vessels.access import Right, require
from vessels.records import locked

Status = Document.Status


def sign(user: User, document: Document, seen_sha256: str, remark: str = "") -> None:
    """Sign the file that the user saw. The caller has confirmed their password."""
    from reports.pdf.signatures import signed

    capacity = capacity_of(user, document)
    if capacity is None:
        raise PermissionDenied
    review(document.vessel)
    credentials = credentials_of(user)
    with locked(document.vessel):
        _refresh(document)
        if earlier := document.signatures.filter(signer=user).first():
            if earlier.capacity == capacity:
                return
            raise ValidationError(_("One person cannot sign for both sides."))
        _require_turn(document, capacity)
        file = document.files.latest("id")
        if file.sha256 != seen_sha256:
            raise Conflict(_("The PDF has changed since you opened it. Look at it again."))
        signature = Signature(document=document, capacity=capacity, signer=user, remark=remark)
        signature.name, signature.company = user.name, user.company.name
        signature.full_clean(validate_constraints=False)
        with translation.override(document.language):
            add_file(document, signed(bytes(file.content), signature, credentials))
        signature.save()
        audit(user, "document.signed", f"{document.vessel}: {document}", document.company_id)
        _pass_on(document, capacity)


def send_back(user: User, document: Document, reason: str) -> None:
    require(user, document.vessel, Right.INSPECT)
    with locked(document.vessel):
        _refresh(document)
        _require_turn(document, Capacity.INSPECTOR)
        _close(user, document, Status.RETURNED, reason)


def withdraw(user: User, document: Document, reason: str) -> None:
    require_issuer(user, document)
    with locked(document.vessel):
        _refresh(document)
        if not document.is_open:
            raise Conflict(_("Only a document that is not fully signed can be withdrawn."))
        _close(user, document, Status.WITHDRAWN, reason)


def _refresh(document: Document) -> None:
    review(document.vessel)
    document.refresh_from_db(fields=["status", "awaits", "is_latest"])


def _require_turn(document: Document, capacity: Capacity) -> None:
    if document.status == Status.SUPERSEDED:
        raise Conflict(_("Its data has changed since it was issued. Issue a new document."))
    if document.status != Status.PENDING or document.awaits != capacity:
        raise Conflict(_("This document is not waiting for your signature."))


def _pass_on(document: Document, capacity: Capacity) -> None:
    signers = KINDS[document.kind].SIGNERS
    following = signers[signers.index(capacity) + 1 :]
    document.awaits = following[0] if following else ""
    document.status = Status.PENDING if following else Status.SIGNED
    document.save(update_fields=["awaits", "status"])
    if following:
        notices.tell_next_signers(document)
    else:
        displace_earlier(document)
        notices.tell_those_involved(document, but=document.signatures.latest("id").signer)


def _close(user: User, document: Document, status: str, reason: str) -> None:
    if not reason.strip():
        raise ValidationError({"reason": _("Give the reason.")})
    document.status, document.awaits = status, ""
    document.status_reason = f"{user.name}: {reason.strip()}"
    document.save(update_fields=["status", "awaits", "status_reason"])
    audit(user, f"document.{status}", f"{document.vessel}: {document}", document.company_id)
    notices.tell_those_involved(document, but=user)
