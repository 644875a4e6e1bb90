"""Whether an inspector is independent of the vessel, and whose word there is for it."""

import datetime
from collections.abc import Collection
from dataclasses import dataclass

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.audit import audit
from accounts.models import Role, User
from accounts.namesakes import company_key, same_mailbox, same_person
from accounts.services import LINK_LIFE
from vessels.access import GUESTS, Right, require
from vessels.models import Confirmation, Grant, Vessel


@dataclass(frozen=True)
class Admission:
    """Who let an inspector in, and whether the fleet office has confirmed who they are."""

    invited_by: User | None
    confirmation: Confirmation | None

    def __str__(self) -> str:
        if self.invited_by:
            invited = _("Invited by %(name)s.") % {"name": self.invited_by.name}
        else:
            invited = _("Who invited this inspector is not on record.")
        if self.confirmation:
            confirmed = _("Confirmed by %(name)s of the fleet office on %(date)s.") % {
                "name": self.confirmation.confirmed_by.name,
                "date": self.confirmation.at.date(),
            }
        else:
            confirmed = _("Not confirmed by the fleet office.")
        return f"{invited} {confirmed}"


class Admissions:
    """Of all a vessel's inspectors, in two queries however many documents ask."""

    def __init__(self, vessel: Vessel) -> None:
        held = vessel.grants.filter(role=Role.INSPECTOR, holder__isnull=False)
        self._grants = held.select_related("invited_by").order_by("pk")
        self._confirmations = _confirmations(vessel)

    def of(
        self,
        inspector_id: int,
        names: tuple[str, str],
        at: datetime.datetime,
        cosigners: Collection[int] = (),
    ) -> Admission:
        """For one who signed then, under this name and company's. A later confirmation counts."""
        held = (g for g in self._grants if g.holder_id == inspector_id and _was_in_force(g, at))
        confirmed = (
            one
            for one in self._confirmations
            if one.inspector_id == inspector_id and (one.name, one.employer) == names
        )
        # The word of someone who did not sign the other box counts for more.
        best = min(confirmed, key=lambda one: one.confirmed_by_id in cosigners, default=None)
        return Admission(next((grant.invited_by for grant in held), None), best)


def _was_in_force(grant: Grant, at: datetime.datetime) -> bool:
    # A link's expiry tells when it was made.
    has_begun = (grant.accepted_at or grant.link_expires_at - LINK_LIFE) <= at
    return has_begun and at <= (grant.revoked_at or at) and at.date() <= (grant.until or at.date())


def names_in_boxes(vessel: Vessel) -> str:
    """All the names that the box of any of her present inspectors would print."""
    grants = vessel.grants.in_force().filter(role=Role.INSPECTOR, holder__isnull=False)
    invited = grants.values_list("holder__name", "holder__company__name", "invited_by__name")
    confirmed = _confirmations(vessel).filter(inspector__in=grants.values("holder"))
    rows = (*invited, *confirmed.values_list("confirmed_by__name"))
    return " ".join(name for row in rows for name in row if name)


def confirmations_by_inspector(vessel: Vessel) -> dict[int, Confirmation]:
    names = {"name": F("inspector__name"), "employer": F("inspector__company__name")}
    return {one.inspector_id: one for one in _confirmations(vessel).filter(**names)}


@transaction.atomic
def confirm(admin: User, grant: Grant) -> None:
    """It holds for all the company's vessels."""
    inspector = _inspector_of(admin, grant)
    require_independent(inspector, grant.vessel)
    latest = confirmations_by_inspector(grant.vessel).get(inspector.pk)
    if latest is None or latest.confirmed_by != admin:
        confirmation = Confirmation.objects.create(
            company_id=admin.company_id,
            inspector=inspector,
            name=inspector.name,
            employer=inspector.company.name,
            confirmed_by=admin,
        )
        audit(admin, "inspector.confirmed", confirmation)


@transaction.atomic
def withdraw_confirmation(admin: User, grant: Grant) -> None:
    inspector = _inspector_of(admin, grant)
    standing = _confirmations(grant.vessel).filter(inspector=inspector)
    if standing.update(withdrawn_at=timezone.now()):
        audit(admin, "inspector.unconfirmed", f"{inspector}, {inspector.company}")


def require_independent(inspector: User, vessel: Vessel) -> None:
    addresses = (inspector.email, inspector.username)
    require_outsider(vessel, inspector.name, *addresses, employer=inspector.company.name)


def require_outsider(vessel: Vessel, name: str, *addresses: str, employer: str = "") -> None:
    """Refuses an inspector who can be seen to be one of the vessel's own people."""
    if employer and company_key(employer) == company_key(vessel.company.name):
        raise ValidationError(_("An inspector must belong to another company than the vessel."))
    staff = vessel.company.people.exclude(role__in=GUESTS)
    theirs = [one for pair in staff.values_list("email", "username") for one in pair]
    if any(same_mailbox(address, one) for address in addresses for one in theirs):
        message = _(
            "That e-mail address belongs to someone in the vessel's own company. An inspector "
            "must be another person, with an address of their own."
        )
        raise ValidationError(message, code="own-address")
    # A large fleet has namesakes, so only those who could sign the other box are compared.
    signers = staff.filter(Q(assigned_vessels=vessel) | Q(role__in=(Role.ADMIN, Role.CALIBRATOR)))
    if any(same_person(name, other) for other in signers.values_list("name", flat=True)):
        message = _(
            "Someone who keeps this vessel's record has that name. An inspector must be another "
            "person. If the two only share a name, give the inspector's in full."
        )
        raise ValidationError(message, code="own-name")


def _confirmations(vessel: Vessel) -> QuerySet[Confirmation]:
    standing = Confirmation.objects.filter(company=vessel.company_id, withdrawn_at=None)
    return standing.select_related("confirmed_by")


def _inspector_of(admin: User, grant: Grant) -> User:
    require(admin, grant.vessel, Right.MANAGE)
    if grant.holder is None or grant.role != Role.INSPECTOR:
        raise PermissionDenied
    return grant.holder
