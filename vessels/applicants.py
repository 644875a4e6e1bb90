"""An invited newcomer joins a company that is here already, with that company's consent."""

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.audit import audit
from accounts.models import Company, Role, User
from core.errors import Conflict
from core.mail import try_to_mail
from vessels import grants
from vessels.access import GUESTS
from vessels.inspectors import require_outsider
from vessels.models import Applicant


def waiting_for(user: User) -> QuerySet[Applicant]:
    """Those whom this user may let into their company."""
    if not user.is_admin and user.role not in GUESTS:
        return Applicant.objects.none()
    # Every page counts these, so the query is kept plain.
    lasts = Q(grant__until=None) | Q(grant__until__gte=timezone.localdate())
    found = Applicant.objects.filter(lasts, company=user.company_id, grant__revoked_at=None)
    if user.is_admin:
        return found
    # A company that began with an invitation has no admin, so its members decide.
    admins = User.objects.filter(role=Role.ADMIN, is_active=True)
    return found.exclude(company__in=admins.values("company"))


def apply(
    secret: str, company: Company, *, name: str, username: str, email: str, password: str
) -> Applicant:
    """Uses up the link. There is no account until the company agrees."""
    username = User.normalize_username(username)
    with transaction.atomic():
        grant = grants.claim(secret)
        if grant.role == Role.INSPECTOR:
            require_outsider(grant.vessel, name, email, username, employer=company.name)
        # A request whose invitation has lapsed must not hold its username for ever.
        Applicant.objects.filter(username=username).exclude(grant__in=grants.unclaimed()).delete()
        if Applicant.objects.filter(username=username).exists():
            raise ValidationError({"username": _("Someone has asked for that username already.")})
        details = {"name": name, "username": username, "email": email}
        applicant = Applicant.objects.create(
            grant=grant, company=company, password=make_password(password), **details
        )
    body = _("%(name)s asks to join %(company)s in VEF Ledger. Answer in your inbox:\n\n%(url)s")
    url = settings.PUBLIC_URL + reverse("reports:inbox")
    for person in company.people.filter(is_active=True):
        if waiting_for(person).filter(pk=applicant.pk).exists():
            shown = {"name": name, "company": company, "url": url}
            try_to_mail(person.email, _("Request to join"), body % shown)
    return applicant


def admit(user: User, applicant: Applicant) -> User:
    with transaction.atomic():
        _take(user, applicant)
        if User.objects.filter(username=applicant.username).exists():
            raise Conflict(_("Their username has been taken meanwhile. They need a new link."))
        person = User.objects.create(
            company=applicant.company,
            role=applicant.grant.role,
            name=applicant.name,
            username=applicant.username,
            email=applicant.email,
            password=applicant.password,
        )
        grants.hand_over(applicant.grant, person)
        audit(user, "applicant.accepted", applicant, username=person.username)
    body = _("%(company)s has agreed. You can sign in as %(username)s:\n\n%(url)s") % {
        "company": applicant.company,
        "username": person.username,
        "url": settings.PUBLIC_URL,
    }
    try_to_mail(person.email, _("Your VEF Ledger account"), body)
    return person


@transaction.atomic
def decline(user: User, applicant: Applicant) -> None:
    """The fleet office learns of it too: someone whom it invited claimed the wrong company."""
    _take(user, applicant)
    grant = applicant.grant
    grant.revoked_at = timezone.now()
    grant.save(update_fields=["revoked_at"])
    for company_id in {user.company_id, grant.vessel.company_id}:
        audit(user, "applicant.declined", applicant, company_id)


def _take(user: User, applicant: Applicant) -> None:
    if applicant.company_id != user.company_id:
        raise PermissionDenied
    deleted, _kinds = waiting_for(user).filter(pk=applicant.pk).delete()
    if not deleted:
        raise Conflict(_("This request is no longer open."))
