from django.db import models
from django.utils import timezone

from accounts.models import User
from core.triggers import append_only
from voyages.models.entries import Entry


class EntrySignature(models.Model):
    """Item 14 or 15 of the log. It holds for one version of the entry, and no later one."""

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="signatures")
    version = models.PositiveIntegerField()
    by_inspector = models.BooleanField()
    signer = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=120)
    company = models.CharField(max_length=120)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]
        triggers = append_only()
        constraints = [
            models.UniqueConstraint(
                fields=["entry", "version", "by_inspector"], name="entry_signed_once_per_side"
            )
        ]

    def __str__(self) -> str:
        return f"{self.name}, {self.company}, {self.at:%Y-%m-%d}"
