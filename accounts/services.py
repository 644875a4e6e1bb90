import datetime
from dataclasses import dataclass
from typing import Any

from axes.utils import reset as reset_attempts
from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import two_step
from accounts.audit import audit
from accounts.models import Company, PasswordLink, Role, User
from accounts.namesakes import company_key, company_named
from accounts.selectors import live_links, require_admin, require_operator
from core.mail import try_to_mail
from core.secrets import digest, new_secret

LINK_LIFE = datetime.timedelta(days=7)


@dataclass(frozen=True)
class SentLink:
    person: User
    url: str
    mailed: bool


def first_admin_link() -> str | None:
    """A new link at each start, for as long as nobody has an account."""
    return None if User.objects.exists() else _new_link(None)


@transaction.atomic
def create_first_admin(secret: str, company_name: str, password: str, **details: Any) -> User:
    _use_link(secret, None)
    return register(company_name, password, role=Role.ADMIN, is_operator=True, **details)


@transaction.atomic
def register(company_name: str, password: str, **details: Any) -> User:
    """A person in a new company. Callers must have checked the invitation that allows it."""
    user = _new_person(Company.objects.create(name=company_name), password, details)
    audit(user, "company.created", company_name)
    return user


@transaction.atomic
def set_password_by_link(secret: str, user: User, password: str) -> None:
    _use_link(secret, user)
    change_password(user, password)
    two_step.turn_off(user)
    reset_attempts(username=user.username)


@transaction.atomic
def change_password(user: User, password: str) -> None:
    user.set_password(password)
    user.save(update_fields=["password"])
    PasswordLink.objects.filter(user=user).delete()
    audit(user, "person.password-set", user.username)


def invite(admin: User, **details: Any) -> SentLink:
    require_admin(admin)
    with transaction.atomic():
        person = _new_person(admin.company, None, details)
        audit(admin, "person.invited", person.username, role=person.role)
        url = _new_link(person, admin)
    return _send(person, url)


def add_company(operator: User, company_name: str, **details: Any) -> SentLink:
    require_operator(operator)
    with transaction.atomic():
        company = Company.objects.create(name=company_name)
        person = _new_person(company, None, {**details, "role": Role.ADMIN})
        audit(operator, "company.created", company)
        url = _new_link(person, operator)
    return _send(person, url)


def reset_link(admin: User, person: User) -> SentLink:
    _require_charge_of(admin, person)
    with transaction.atomic():
        audit(admin, "person.link-made", person.username)
        url = _new_link(person, admin)
    return _send(person, url)


def recovery_link(person: User) -> str:
    """For the command line, where having the server is the authority."""
    with transaction.atomic():
        audit(person, "person.link-made", person.username, on="command line")
        return _new_link(person)


@transaction.atomic
def update_person(admin: User, person: User, **details: Any) -> None:
    _require_charge_of(admin, person)
    # Taken so that two admins cannot demote each other at once.
    Company.objects.select_for_update(no_key=True).get(pk=admin.company_id)
    before = User.objects.get(pk=person.pk)
    User.objects.filter(pk=person.pk).update(**details)
    if not admin.company.people.filter(role=Role.ADMIN, is_active=True).exists():
        raise ValidationError(_("The company needs at least one admin who may sign in."))
    audit(admin, "person.changed", person.username, **details)
    if before.is_active and not details.get("is_active", True):
        _shut_out(admin, before)
    elif details.get("role", before.role) != before.role:
        _end_what_outranks(before, details["role"])


@transaction.atomic
def unlock(admin: User, person: User) -> None:
    _require_charge_of(admin, person)
    reset_attempts(username=person.username)
    audit(admin, "person.unlocked", person.username)


@transaction.atomic
def update_company(admin: User, **details: Any) -> None:
    require_admin(admin)
    name = details.get("name", admin.company.name)
    is_renamed = company_key(name) != company_key(admin.company.name)
    if is_renamed and company_named(name, but=admin.company_id):
        raise ValidationError({"name": _("Another company here has that name.")})
    Company.objects.filter(pk=admin.company_id).update(**details)
    audit(admin, "company.changed", admin.company, **details)


def _end_what_outranks(person: User, role: str) -> None:
    """The links and open invitations that they could not have made in their new role."""
    if role == Role.ADMIN:
        return
    person.links_made.all().delete()
    invitations = person.invitations.filter(holder=None, revoked_at=None)
    if role in (Role.OFFICER, Role.CALIBRATOR):
        invitations = invitations.filter(role=Role.TERMINAL)
    invitations.update(revoked_at=timezone.now())


def _shut_out(admin: User, person: User) -> None:
    """For good: none of these comes back if the person may sign in again."""
    now = timezone.now()
    tokens = person.tokens.filter(revoked_at=None).update(revoked_at=now)
    invitations = person.invitations.filter(holder=None, revoked_at=None).update(revoked_at=now)
    links, _kinds = PasswordLink.objects.filter(Q(user=person) | Q(made_by=person)).delete()
    audit(
        admin,
        "person.shut-out",
        person.username,
        tokens=tokens,
        invitations=invitations,
        links=links,
    )


def _require_charge_of(admin: User, person: User) -> None:
    require_admin(admin)
    if person.company_id != admin.company_id or (person.is_operator and not admin.is_operator):
        raise PermissionDenied


def _new_person(company: Company, password: str | None, details: dict[str, Any]) -> User:
    person = User(company=company, **details)
    person.set_password(password)
    person.full_clean()
    person.save()
    return person


def _new_link(person: User | None, made_by: User | None = None) -> str:
    secret = new_secret()
    PasswordLink.objects.filter(user=person).delete()
    PasswordLink.objects.create(
        user=person, made_by=made_by, digest=digest(secret), expires_at=timezone.now() + LINK_LIFE
    )
    return settings.PUBLIC_URL + reverse("accounts:join", args=[secret])


def _use_link(secret: str, user: User | None) -> None:
    link = live_links(secret).filter(user=user).select_for_update(of=["self"]).first()
    if link is None:
        raise ValidationError(_("This link has been used or has expired."))
    link.delete()


def _send(person: User, url: str) -> SentLink:
    body = _(
        "Open this link to choose your password for VEF Ledger. It works once, for seven days.\n\n"
        "%(url)s\n\nYour username is %(username)s."
    ) % {"url": url, "username": person.username}
    return SentLink(person, url, try_to_mail(person.email, _("Your VEF Ledger account"), body))
