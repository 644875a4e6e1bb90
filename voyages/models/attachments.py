from django.db import models
from django.utils import timezone

from accounts.models import User
from core.triggers import append_only
from voyages.models.entries import Entry


class Attachment(models.Model):
    """A document that supports an entry (§7.2.6). Like the entry, it is there for good."""

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="attachments")
    name = models.CharField(max_length=200)
    content_type = models.CharField(max_length=40)
    size = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64)
    content = models.BinaryField()
    added_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    added_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]
        triggers = append_only()
        constraints = [models.UniqueConstraint(fields=["entry", "sha256"], name="attached_once")]

    def __str__(self) -> str:
        return self.name
