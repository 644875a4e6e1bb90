import pgtrigger
from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Company, User
from core.secrets import new_secret
from core.triggers import append_only, never_deleted
from vessels.models import Vessel


class Capacity(models.TextChoices):
    """In what capacity someone signs. The values name the PDF's signature fields."""

    VESSEL = "vessel", _("For the vessel")
    CALIBRATOR = "calibrator", _("Calibrator")
    INSPECTOR = "inspector", _("Independent inspector")


class Document(models.Model):
    class Status(models.TextChoices):
        RENDERING = "rendering", _("Being prepared")
        FAILED = "failed", _("Could not be prepared")
        PENDING = "pending", _("Waiting for signature")
        SIGNED = "signed", _("Signed")
        RETURNED = "returned", _("Returned")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        SUPERSEDED = "superseded", _("Superseded")

    # Frozen at issue.
    company = models.ForeignKey(Company, models.PROTECT, related_name="+", db_index=False)
    vessel = models.ForeignKey(Vessel, models.PROTECT, related_name="documents")
    kind = models.CharField(max_length=20)
    # Documents of one series say the same thing at different times.
    series = models.TextField()
    number = models.CharField(max_length=30)
    title = models.TextField()
    figure = models.CharField(max_length=60, blank=True)
    contents = models.JSONField()
    names_cargoes = models.BooleanField()
    secret = models.CharField(max_length=64, unique=True, default=new_secret)
    language = models.CharField(max_length=10)
    revision = models.PositiveBigIntegerField()
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    issued_at = models.DateTimeField(default=timezone.now)

    status = models.CharField(
        max_length=10, choices=Status, default=Status.RENDERING, db_index=True
    )
    status_reason = models.TextField(blank=True)
    awaits = models.CharField(max_length=10, choices=Capacity, blank=True)
    is_latest = models.BooleanField(default=True)
    # The vessel's revision against which the status was last checked.
    checked_revision = models.PositiveBigIntegerField()
    attempts = models.PositiveSmallIntegerField(default=0)
    progress = models.PositiveSmallIntegerField(default=0)

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["company", "number"], name="numbered_once")]
        triggers = [
            *never_deleted(),
            pgtrigger.ReadOnly(
                name="frozen",
                exclude=[
                    *("status", "status_reason", "awaits", "is_latest"),
                    *("checked_revision", "attempts", "progress"),
                ],
            ),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("reports:document", args=[self.vessel_id, self.pk])

    @property
    def public_url(self) -> str:
        return settings.PUBLIC_URL + reverse("reports:verify", args=[self.secret])

    @property
    def is_open(self) -> bool:
        return self.status in (self.Status.RENDERING, self.Status.FAILED, self.Status.PENDING)

    @property
    def has_pdf(self) -> bool:
        return self.progress == 100


class DocumentFile(models.Model):
    """The PDF as issued, and again after each signature. Each extends the one before."""

    document = models.ForeignKey(Document, models.PROTECT, related_name="files")
    sha256 = models.CharField(max_length=64, unique=True)
    content = models.BinaryField()

    class Meta:
        ordering = ["id"]
        triggers = append_only()

    def __str__(self) -> str:
        return self.sha256


class Signature(models.Model):
    document = models.ForeignKey(Document, models.PROTECT, related_name="signatures")
    capacity = models.CharField(max_length=10, choices=Capacity)
    signer = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=120)
    company = models.CharField(max_length=120)
    remark = models.CharField(max_length=240, blank=True)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]
        triggers = append_only()
        constraints = [
            models.UniqueConstraint(fields=["document", "capacity"], name="one_signer_per_box"),
            models.UniqueConstraint(fields=["document", "signer"], name="one_box_per_signer"),
        ]

    def __str__(self) -> str:
        return f"{self.name}, {self.company}"

    @property
    def statement(self) -> str:
        return self.remark

    @property
    def admission(self) -> str:
        return ""


class Notice(models.Model):
    """Tells one person that a document has reached a status that concerns them."""

    user = models.ForeignKey(User, models.CASCADE, related_name="notices")
    document = models.ForeignKey(Document, models.CASCADE, related_name="+")
    status = models.CharField(max_length=10, choices=Document.Status)
    at = models.DateTimeField(default=timezone.now)
    is_read = models.BooleanField(default=False)
    awaits_mail = models.BooleanField(default=False, db_index=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.document.number}, {self.document.vessel}: {self.get_status_display()}"
