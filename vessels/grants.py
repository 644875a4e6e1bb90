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
from accounts.models import Role, User
from accounts.services import LINK_LIFE, register
from core.mail import try_to_mail
from core.secrets import digest, new_secret
from metrology.vef.voyages import name_key
from vessels.access import Right, require
from vessels.models import Grant, Vessel


@dataclass(frozen=True)
class Invitation:
    grant: Grant
    secret: str
    url: str
    mailed: bool = False


def grants(user: User, vessel: Vessel) -> QuerySet[Grant]:
    require(user, vessel, Right.INVITE)
    return vessel.grants.select_related("holder__company")


def partners(user: User, vessel: Vessel) -> QuerySet[User]:
    """Guests who have accepted one of the company's invitations before, and need no new link."""
    require(user, vessel, Right.INVITE)
    held = Grant.objects.filter(vessel__company=vessel.company_id, revoked_at=None)
    return User.objects.filter(pk__in=held.values("holder"), is_active=True).select_related(
        "company"
    )


def open_invitations(secret: str) -> QuerySet[Grant]:
    return Grant.objects.in_force().filter(
        digest=digest(secret), holder=None, link_expires_at__gt=timezone.now()
    )


def invite(user: User, vessel: Vessel, partner: User | None = None, **details: Any) -> Invitation:
    """With a `partner`, access starts at once and the link is of no use."""
    if partner is not None:
        if not partners(user, vessel).filter(pk=partner.pk).exists():
            raise PermissionDenied
        details |= {"holder": partner, "role": partner.role, "invitee": partner.name}
    secret = new_secret()
    expiry = timezone.now() + LINK_LIFE
    grant = Grant(vessel=vessel, digest=digest(secret), link_expires_at=expiry, **details)
    _require_say_over(user, grant)
    grant.full_clean(exclude=["holder", "revoked_at"])
    if grant.until and grant.until < timezone.localdate():
        raise ValidationError({"until": _("That day has passed.")})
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
    grant = _claim(secret)
    if user.role != grant.role:
        message = _(
            "This invitation needs an account with the role %(role)s. Sign out to make one."
        )
        raise ValidationError(message % {"role": grant.get_role_display()})
    if name_key(user.company.name) == name_key(grant.vessel.company.name) and (
        grant.role == Role.INSPECTOR
    ):
        raise ValidationError(_("An inspector must belong to another company than the vessel."))
    grant.holder = user
    grant.save(update_fields=["holder"])
    audit(user, "access.accepted", grant, grant.vessel.company_id)
    return grant


@transaction.atomic
def accept_as_newcomer(secret: str, **details: Any) -> User:
    user = register(role=_claim(secret).role, **details)
    accept(user, secret)
    return user


@transaction.atomic
def revoke(user: User, grant: Grant) -> None:
    _require_say_over(user, grant)
    if Grant.objects.filter(pk=grant.pk, revoked_at=None).update(revoked_at=timezone.now()):
        audit(user, "access.revoked", grant)


def _require_say_over(user: User, grant: Grant) -> None:
    """What a terminal may know is a commercial matter, and so the fleet office's."""
    require(user, grant.vessel, Right.MANAGE if grant.role == Role.TERMINAL else Right.INVITE)


def _claim(secret: str) -> Grant:
    grant = open_invitations(secret).select_for_update().first()
    if grant is None:
        raise ValidationError(_("This link has been used or has expired."))
    return grant
