from typing import Any

from axes.models import AccessAttempt
from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from accounts.models import AuditEvent, Company, PasswordLink, User
from core.secrets import digest


def require_admin(user: User) -> None:
    if not user.is_admin:
        raise PermissionDenied


def require_operator(user: User) -> None:
    if not (user.is_admin and user.is_operator):
        raise PermissionDenied


def people(admin: User) -> QuerySet[User]:
    require_admin(admin)
    lock_outs = AccessAttempt.objects.filter(
        username=OuterRef("username"),
        failures_since_start__gte=settings.AXES_FAILURE_LIMIT,
        attempt_time__gt=timezone.now() - settings.AXES_COOLOFF_TIME,
    )
    return User.objects.filter(company=admin.company_id).annotate(is_locked=Exists(lock_outs))


def let_in_by(admin: User, person: User) -> QuerySet[Any]:
    """The grants of access that this person made and that someone took up."""
    require_admin(admin)
    made = person.invitations.filter(vessel__company=admin.company_id, holder__isnull=False)
    return made.select_related("vessel", "holder__company")


def companies(operator: User) -> QuerySet[Company]:
    require_operator(operator)
    return Company.objects.order_by("name")


def audit_trail(admin: User) -> QuerySet[AuditEvent]:
    require_admin(admin)
    return AuditEvent.objects.filter(company=admin.company_id).select_related("actor")


def live_links(secret: str) -> QuerySet[PasswordLink]:
    links = PasswordLink.objects.filter(digest=digest(secret), expires_at__gt=timezone.now())
    return links.exclude(user__is_active=False)
