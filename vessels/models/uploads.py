from django.db import models
from django.utils import timezone

from accounts.models import User


class Upload(models.Model):
    """A file waiting in a preview, so that a slow link need not send it twice."""

    owner = models.ForeignKey(User, models.CASCADE, related_name="+")
    name = models.CharField(max_length=200)
    content = models.BinaryField()
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name
