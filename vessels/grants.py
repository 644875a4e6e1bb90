"""Letting people from other companies in, one vessel at a time."""

from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.audit import audit
from accounts.models import Company, Role, User
from accounts.namesakes import company_named
from accounts.services import LINK_LIFE, register
from core.mail import try_to_mail
from core.secrets import digest, new_secret
from vessels.access import Right, require
from vessels.inspectors import require_independent, require_outsider
from vessels.models import Grant, Vessel


@dataclass(frozen=True)
class Invitation:
    grant: Grant
    secret: str
    url: str
    mailed: bool = False


class CompanyExists(ValidationError):
    def __init__(self, company: Company) -> None:
        super().__init__(_("Another company here has that name."), code="company-exists")
        self.company = company


def grants(user: User, vessel: Vessel) -> QuerySet[Grant]:
    require(user, vessel, Right.INVITE)
    return vessel.grants.select_related("holder__company", "invited_by", "applicant")


def partners(user: User, vessel: Vessel) -> QuerySet[User]:
    """Guests who have accepted one of the company's invitations before, and need no new link."""
    require(user, vessel, Right.INVITE)
    held = Grant.objects.filter(vessel__company=vessel.company_id, revoked_at=None)
    return User.objects.filter(pk__in=held.values("holder"), is_active=True).select_related(
        "company"
    )


def open_invitations(secret: str) -> QuerySet[Grant]:
    return unclaimed().filter(
        digest=digest(secret), applicant=None, link_expires_at__gt=timezone.now()
    )


def unclaimed() -> QuerySet[Grant]:
    return Grant.objects.in_force().filter(holder=None).exclude(invited_by__is_active=False)


def invite(user: User, vessel: Vessel, partner: User | None = None, **details: Any) -> Invitation:
    """With a `partner`, access starts at once and the link is of no use."""
    if partner is not None:
        if not partners(user, vessel).filter(pk=partner.pk).exists():
            raise PermissionDenied
        details |= {"holder": partner, "role": partner.role, "invitee": partner.name}
    secret = new_secret()
    expiry = timezone.now() + LINK_LIFE
    grant = Grant(
        vessel=vessel, digest=digest(secret), link_expires_at=expiry, invited_by=user, **details
    )
    _require_say_over(user, grant)
    grant.full_clean(exclude=["holder", "revoked_at"])
    if grant.until and grant.until < timezone.localdate():
        raise ValidationError({"until": _("That day has passed.")})
    if grant.role == Role.INSPECTOR:
        require_outsider(vessel, grant.invitee, grant.email)
        if partner:
            require_independent(partner, vessel)
    with transaction.atomic():
        grant.save()
        audit(user, "access.granted", grant, until=grant.until, shares_log=grant.shares_log)
    url = settings.PUBLIC_URL + reverse("vessels:accept", args=[secret])
    body = _(
        "%(name)s of %(company)s invites you to %(vessel)s in VEF Ledger. This link works once, "
        "for seven days.\n\n%(url)s"
    ) % {"name": user.name, "company": user.company, "vessel": vessel, "url": url}
    subject = _("Invitation to %(vessel)s") % {"vessel": vessel}
    return Invitation(grant, secret, url, not partner and try_to_mail(grant.email, subject, body))


@transaction.atomic
def accept(user: User, secret: str) -> Grant:
    grant = claim(secret)
    if user.role != grant.role:
        message = _(
            "This invitation needs an account with the role %(role)s. Sign out to make one."
        )
        raise ValidationError(message % {"role": grant.get_role_display()})
    hand_over(grant, user)
    return grant


def hand_over(grant: Grant, user: User) -> None:
    """Callers have checked that the invitation is this person's to take."""
    if grant.role == Role.INSPECTOR:
        require_independent(user, grant.vessel)
    grant.holder, grant.accepted_at = user, timezone.now()
    grant.save(update_fields=["holder", "accepted_at"])
    audit(user, "access.accepted", grant, grant.vessel.company_id)


@transaction.atomic
def accept_as_newcomer(secret: str, **details: Any) -> User:
    """Raises `CompanyExists` rather than make a namesake of a company."""
    grant = claim(secret)
    if company := company_named(details["company_name"]):
        raise CompanyExists(company)
    user = register(role=grant.role, **details)
    hand_over(grant, user)
    return user


@transaction.atomic
def revoke(user: User, grant: Grant) -> None:
    _require_say_over(user, grant)
    if Grant.objects.filter(pk=grant.pk, revoked_at=None).update(revoked_at=timezone.now()):
        audit(user, "access.revoked", grant)


def _require_say_over(user: User, grant: Grant) -> None:
    """What a terminal may know is a commercial matter, and so the fleet office's."""
    require(user, grant.vessel, Right.MANAGE if grant.role == Role.TERMINAL else Right.INVITE)


def claim(secret: str) -> Grant:
    grant = open_invitations(secret).select_for_update(of=["self"]).first()
    if grant is None:
        raise ValidationError(_("This link has been used or has expired."))
    return grant
