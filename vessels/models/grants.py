from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Company, Role, User
from vessels.models.vessels import Vessel


class GrantQuerySet(models.QuerySet["Grant"]):
    def in_force(self) -> "GrantQuerySet":
        lasts = Q(until=None) | Q(until__gte=timezone.localdate())
        return self.filter(lasts, revoked_at=None)

    def held_by(self, user: User) -> "GrantQuerySet":
        return self.in_force().filter(holder=user.pk, role=user.role)


class Grant(models.Model):
    """Access to one vessel for an inspector or a terminal. Until accepted, it is an invitation."""

    vessel = models.ForeignKey(Vessel, models.PROTECT, related_name="grants")
    role = models.CharField(
        _("role"),
        max_length=12,
        choices=[(role.value, role.label) for role in (Role.INSPECTOR, Role.TERMINAL)],
        default=Role.INSPECTOR,
    )
    invitee = models.CharField(_("name of the person or company"), max_length=120)
    email = models.EmailField(_("email"), blank=True)
    until = models.DateField(
        _("access ends after"), null=True, blank=True, help_text=_("Empty: until it is revoked.")
    )
    shares_log = models.BooleanField(
        _("a terminal may also read the log, with its cargoes and ports"), default=False
    )
    holder = models.ForeignKey(User, models.PROTECT, null=True, related_name="grants")
    # Empty where the audit trail of an earlier release did not tell.
    invited_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="invitations")
    digest = models.CharField(max_length=64, unique=True)
    link_expires_at = models.DateTimeField()
    # Release 0.1.0 did not keep it.
    accepted_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True)

    objects = GrantQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.vessel}: {self.holder or self.invitee} ({self.role})"

    @property
    def state(self) -> str:
        lapsed = self.holder_id is None and self.link_expires_at <= timezone.now()
        if self.revoked_at:
            return "revoked"
        if self.holder_id is None and hasattr(self, "applicant"):
            return "applied"
        if lapsed or (self.until and self.until < timezone.localdate()):
            return "expired"
        return "active" if self.holder_id else "invited"


class Applicant(models.Model):
    """An invited newcomer who says they work for a company that is here already.

    They get an account, and the access, once that company agrees.
    """

    grant = models.OneToOneField(Grant, models.CASCADE, related_name="applicant")
    company = models.ForeignKey(Company, models.PROTECT, related_name="+")
    name = models.CharField(max_length=120)
    username = models.CharField(max_length=150, unique=True)
    email = models.EmailField(blank=True)
    # Hashed, as a user's is.
    password = models.CharField(max_length=128)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.name}, {self.company}"


class Confirmation(models.Model):
    """A fleet office's word that an inspector is who they say. It holds for these names only."""

    company = models.ForeignKey(Company, models.PROTECT, related_name="+")
    inspector = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=120)
    employer = models.CharField(max_length=120)
    confirmed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    withdrawn_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.name}, {self.employer}"
