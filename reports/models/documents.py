import pgtrigger
from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Company, User
from core.secrets import new_secret
from core.triggers import append_only, never_deleted
from reports.statements import Statement
from vessels.models import Vessel


class Capacity(models.TextChoices):
    """In what capacity someone signs. The values name the PDF's signature fields."""

    VESSEL = "vessel", _("For the vessel")
    CALIBRATOR = "calibrator", _("Calibrator")
    INSPECTOR = "inspector", _("Independent inspector")


class Standing(models.TextChoices):
    """How a document stands against the record, the rules and the calendar."""

    CURRENT = "current", _("Current")
    # More has happened since, but it was right for its date.
    OVERTAKEN = "overtaken", _("No longer the latest")
    DISPLACED = "displaced", _("No longer the latest")
    UNEXPLAINED = "unexplained", _("The log has a change with no reason")
    ENDED = "ended", _("Its VEF has ended")
    ENDING = "ending", _("The vessel is in dry dock")
    ALTERED = "altered", _("The vessel has changed since")
    REBUILT = "rebuilt", _("The vessel has changed since")
    LEAKED = "leaked", _("A leak is on record")
    FAILED = "run-failed", _("Its run has failed")
    AMENDED = "record-changed", _("Its field record has changed")
    PASSED_OVER = "passed-over", _("Another table is in force")
    EXPIRED = "expired", _("Expired")
    RULES_CORRECTED = "rules-corrected", _("Today's rules give another figure")
    DATED_AHEAD = "dated-ahead", _("Issued for a day that had not come")
    CHANGED = "changed", _("Its data has changed")
    AGREED = "agreed", _("An agreement has been recorded since")
    REPLACED = "replaced", _("Another table is in force")
    MISIDENTIFIED = "misidentified", _("The IMO number has changed")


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
    # So too the edition of the rules, and the day on which time alone may change the status.
    checked_rules = models.PositiveSmallIntegerField(default=0)
    recheck_on = models.DateField(null=True)
    # Empty until it is first checked.
    standing = models.CharField(max_length=20, choices=Standing, blank=True)
    # Only while the standing is "rules-corrected". Empty for no valid VEF.
    figure_today = models.CharField(max_length=60, blank=True)
    # What else holds of it, that is less grave.
    standing_besides = ArrayField(models.CharField(max_length=20), default=list, blank=True)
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
                    *("checked_rules", "recheck_on", "standing", "figure_today"),
                    "standing_besides",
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
    def has_failed_since(self) -> bool:
        """Then nobody signs it. It is not superseded, since a slip can be taken back."""
        return bool({Standing.LEAKED, Standing.FAILED} & {self.standing, *self.standing_besides})

    @property
    def is_open(self) -> bool:
        return self.status in (self.Status.RENDERING, self.Status.FAILED, self.Status.PENDING)

    @property
    def has_pdf(self) -> bool:
        return self.progress == 100

    @property
    def reservation(self) -> "Signature | None":
        return next((one for one in self.signatures.all() if one.with_reservation), None)

    @property
    def status_words(self) -> str:
        if self.status == self.Status.SIGNED and self.reservation:
            return gettext("Signed with reservation")
        return self.get_status_display()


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
    with_reservation = models.BooleanField(default=False)
    own_figure = models.CharField(max_length=10, blank=True)
    # Who invited an inspector and who had confirmed them, as their box says it.
    admission = models.TextField(blank=True)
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
    def said(self) -> Statement:
        return Statement(self.remark, self.with_reservation, self.own_figure)


class Notice(models.Model):
    """Tells one person that a document has reached a status that concerns them."""

    class About(models.TextChoices):
        RULES_CORRECTED = "rules-corrected", _("Today's rules give another figure")
        RESERVATION = "reservation", _("Signed with reservation")
        PROPOSAL = "proposal", _("The inspector proposes another calculation")
        PROPOSAL_ACCEPTED = "accepted", _("Your proposal was accepted")
        PROPOSAL_DECLINED = "declined", _("Your proposal was declined")

    user = models.ForeignKey(User, models.CASCADE, related_name="notices")
    document = models.ForeignKey(Document, models.CASCADE, related_name="+")
    status = models.CharField(max_length=10, choices=Document.Status)
    # Where the status alone does not tell the news.
    about = models.CharField(max_length=20, choices=About, blank=True)
    at = models.DateTimeField(default=timezone.now)
    is_read = models.BooleanField(default=False)
    awaits_mail = models.BooleanField(default=False, db_index=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.document.number}, {self.document.vessel}: {self.news}"

    @property
    def news(self) -> str:
        return self.get_about_display() if self.about else self.get_status_display()
