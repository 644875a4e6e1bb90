from django.db import models
from django.utils import timezone

from accounts.models import Company, User


class Upload(models.Model):
    """A file waiting in a preview, so that a slow link need not send it twice."""

    owner = models.ForeignKey(User, models.CASCADE, related_name="+")
    name = models.CharField(max_length=200)
    content = models.BinaryField()
    at = models.DateTimeField(default=timezone.now)
    # How far its import has come, for the page that waits.
    percent_done = models.PositiveSmallIntegerField(default=0)

    def __str__(self) -> str:
        return self.name


class Layout(models.Model):
    """What a company has answered about files with these headings."""

    company = models.ForeignKey(Company, models.CASCADE, related_name="+")
    key = models.CharField(max_length=64)
    answers = models.JSONField()
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["company", "key"], name="one_per_layout")]

    def __str__(self) -> str:
        return self.key
