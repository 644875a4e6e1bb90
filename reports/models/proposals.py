from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from core.triggers import never_deleted
from reports.models.documents import Document


class Proposal(models.Model):
    """An inspector's own calculation of a form: the voyages to exclude, and what that gives."""

    class Status(models.TextChoices):
        PENDING = "pending", _("Waiting for the vessel's answer")
        ACCEPTED = "accepted", _("Accepted")
        DECLINED = "declined", _("Declined")
        LAPSED = "lapsed", _("No longer open")

    document = models.ForeignKey(Document, models.PROTECT, related_name="proposals")
    proposed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    # Each is {"voyage", "date", "reason"}.
    exclusions = models.JSONField()
    # Empty where they leave no valid VEF.
    figure = models.CharField(max_length=60, blank=True)

    status = models.CharField(max_length=10, choices=Status, default=Status.PENDING)
    answered_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    answer = models.CharField(max_length=500, blank=True)
    new_document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-id"]
        triggers = never_deleted()

    def __str__(self) -> str:
        return f"{self.document}, {self.figure or '–'}"
