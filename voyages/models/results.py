from enum import IntFlag, auto

from django.contrib.postgres.fields import ArrayField
from django.db import models

from accounts.models import Company
from vessels.models import Vessel
from voyages.models.entries import Direction


class Need(IntFlag):
    """What a vessel's two factors call for."""

    NO_VEF = auto()
    RECALIBRATE = auto()
    OUTTURNS = auto()


class StoredVef(models.Model):
    """Today's whole-vessel VEF by the default method. Only a cache: see `voyages.factors`."""

    vessel = models.ForeignKey(Vessel, models.CASCADE, related_name="stored_vefs", db_index=False)
    direction = models.CharField(max_length=9, choices=Direction)
    # It holds while all three of these do.
    revision = models.PositiveBigIntegerField()
    release = models.CharField(max_length=40)
    valid_until = models.DateField()

    vef = models.DecimalField(max_digits=30, decimal_places=4, null=True)
    qualifying = models.PositiveSmallIntegerField()
    needed = models.PositiveSmallIntegerField()
    listed = models.PositiveSmallIntegerField()
    incomplete = models.PositiveIntegerField()
    warnings = ArrayField(models.CharField(max_length=30))
    payload = models.JSONField()
    # Of both logs together, so that a fleet is counted from one index. None for a shore site.
    company = models.ForeignKey(
        Company, models.CASCADE, null=True, related_name="+", db_index=False
    )
    needs = models.PositiveSmallIntegerField(null=True)

    class Meta:
        indexes = [
            models.Index(
                fields=["company", "needs"],
                condition=models.Q(direction="load"),
                name="needs_of_fleet",
            ),
            models.Index(fields=["valid_until"], name="stored_vef_until"),
            models.Index(fields=["release"], name="stored_vef_release"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["vessel", "direction"], name="one_stored_vef_per_log")
        ]

    def __str__(self) -> str:
        return f"{self.direction} {self.vef}"
