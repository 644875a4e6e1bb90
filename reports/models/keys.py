from django.db import models

from accounts.models import User


class Authority(models.Model):
    """A certificate that issues, or has issued, signers' certificates. All stay trusted."""

    certificate = models.TextField()
    # Empty for an operator's own authority, whose key stays in their file.
    sealed_key = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Authority {self.pk}"


class SignerKey(models.Model):
    user = models.OneToOneField(User, models.PROTECT, related_name="+")
    authority = models.ForeignKey(Authority, models.PROTECT, related_name="+")
    certificate = models.TextField()
    sealed_key = models.TextField()

    def __str__(self) -> str:
        return f"Key of {self.user}"
