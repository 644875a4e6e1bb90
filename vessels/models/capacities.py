from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from core.triggers import append_only
from lingo import number
from vessels.models.vessels import Unit, Vessel


class CapacityChange(models.Model):
    """The capacity decides which voyages are part cargoes, so its changes belong to the record."""

    vessel = models.ForeignKey(Vessel, models.PROTECT, related_name="capacity_changes")
    revision = models.PositiveBigIntegerField()
    capacity_before = models.DecimalField(max_digits=15, decimal_places=3, null=True)
    unit_before = models.CharField(max_length=3, choices=Unit)
    capacity = models.DecimalField(max_digits=15, decimal_places=3, null=True)
    unit = models.CharField(max_length=3, choices=Unit)
    changed_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    changed_at = models.DateTimeField(default=timezone.now)
    change_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["revision"]
        triggers = append_only()

    def __str__(self) -> str:
        return _("Cargo capacity")

    @property
    def before(self) -> str:
        return f"{number(self.capacity_before)} {self.unit_before}" if self.capacity_before else ""

    @property
    def after(self) -> str:
        return f"{number(self.capacity)} {self.unit}" if self.capacity else ""

    @property
    def is_first_statement(self) -> bool:
        earlier = self.vessel.capacity_changes.filter(revision__lt=self.revision)
        return self.capacity_before is None and not earlier.exists()

    @property
    def is_unexplained(self) -> bool:
        return not self.is_first_statement and not self.change_reason
