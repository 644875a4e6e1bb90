from decimal import Decimal
from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.serializers.json import DjangoJSONEncoder
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.triggers import append_only


class Role(models.TextChoices):
    ADMIN = "admin", _("Admin (fleet office)")
    OFFICER = "officer", _("Officer")
    INSPECTOR = "inspector", _("Inspector")
    CALIBRATOR = "calibrator", _("Calibrator")
    TERMINAL = "terminal", _("Terminal")
    VIEWER = "viewer", _("Viewer")


class Company(models.Model):
    name = models.CharField(_("company name"), max_length=120)
    paper = models.CharField(
        _("paper size"), max_length=6, choices=[("A4", "A4"), ("Letter", "Letter")], default="A4"
    )
    tolerance_pct = models.DecimalField(
        _("tolerance, %"),
        max_digits=4,
        decimal_places=2,
        default=Decimal("0.30"),
        validators=[MinValueValidator(0), MaxValueValidator(10)],
        help_text=_("The vessel/shore difference above which a transfer calls for a protest."),
    )

    def __str__(self) -> str:
        return self.name


class Letterhead(models.Model):
    """Apart from the company, whose row every request loads."""

    company = models.OneToOneField(Company, models.PROTECT, related_name="+")
    address = models.TextField(_("address"), max_length=300, blank=True)
    # A small PNG.
    logo = models.BinaryField(default=b"")

    def __str__(self) -> str:
        return self.address


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(username=User.normalize_username(username or ""))

    def create_superuser(self, username: str, password: str, **details: Any) -> "User":
        """For `manage.py createsuperuser`: an operator, in a new company to be renamed later."""
        user = User(username=User.normalize_username(username), role=Role.ADMIN, **details)
        user.company = Company.objects.create(name=user.name)
        user.is_operator = True
        user.set_password(password)
        user.save()
        return user


class User(AbstractBaseUser):
    company = models.ForeignKey(Company, models.PROTECT, related_name="people")
    username = models.CharField(
        _("username"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    name = models.CharField(
        _("full name"), max_length=120, help_text=_("As it should appear on signed documents.")
    )
    email = models.EmailField(_("email"), blank=True)
    role = models.CharField(_("role"), max_length=12, choices=Role, default=Role.OFFICER)
    is_active = models.BooleanField(_("may sign in"), default=True)
    # Runs the installation: may add companies, but sees no other company's data.
    is_operator = models.BooleanField(default=False)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "username"
    REQUIRED_FIELDS = ["name"]

    class Meta:
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def normalize_username(cls, username: Any) -> Any:
        """Tablets capitalise the first letter unasked."""
        return super().normalize_username(username).strip().lower()

    @property
    def is_admin(self) -> bool:
        return self.role == Role.ADMIN


class PasswordLink(models.Model):
    """A one-time link that sets a person's password or, with no person, makes the first admin."""

    user = models.OneToOneField(User, models.CASCADE, null=True, related_name="link")
    digest = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()
    made_by = models.ForeignKey(User, models.CASCADE, null=True, related_name="links_made")

    def __str__(self) -> str:
        return f"Link for {self.user or 'the first admin'}"


class ApiToken(models.Model):
    """Acts as its user, with that user's rights at the time of each request."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("what it is for"), max_length=80)
    can_write = models.BooleanField(_("may also change data"), default=False)
    expires_on = models.DateField(
        _("expires after"), null=True, blank=True, help_text=_("Empty: never.")
    )
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    last_used_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_live(self) -> bool:
        expired = self.expires_on and self.expires_on < timezone.localdate()
        return not (self.revoked_at or expired)


class StoredAnswer(models.Model):
    """The first answer to a request that carried an idempotency key."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+", db_index=False)
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField()
    body = models.TextField()
    etag = models.CharField(max_length=30, blank=True)
    at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_answer_per_key")]

    def __str__(self) -> str:
        return self.key


class AuditEvent(models.Model):
    company = models.ForeignKey(Company, models.PROTECT, related_name="+", db_index=False)
    actor = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    action = models.CharField(max_length=60)
    subject = models.TextField()
    details = models.JSONField(default=dict, encoder=DjangoJSONEncoder)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["company", "-id"])]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.action} {self.subject}"
