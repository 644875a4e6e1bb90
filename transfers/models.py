from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from core.triggers import never_deleted
from vessels.models import Unit, Vessel
from voyages.models.entries import PLAUSIBLE_DAY, QUANTITY, Direction, Entry, above_zero


class ShoreFigure(models.Model):
    """A terminal's figure for a voyage. It enters the log only when the vessel accepts it."""

    class Status(models.TextChoices):
        PENDING = "pending", _("Waiting for the vessel")
        ACCEPTED = "accepted", _("Accepted")
        DECLINED = "declined", _("Declined")

    vessel = models.ForeignKey(Vessel, models.PROTECT, related_name="shore_figures")
    direction = models.CharField(
        _("operation"), max_length=9, choices=Direction, default=Direction.DISCHARGE
    )
    voyage = models.CharField(_("voyage number"), max_length=40)
    date = models.DateField(_("date"), validators=PLAUSIBLE_DAY)
    unit = models.CharField(_("unit"), max_length=3, choices=Unit)
    shore_tcv = models.DecimalField(_("shore TCV"), validators=[above_zero], **QUANTITY)
    basis = models.CharField(
        _("basis of the shore figure"), max_length=4, choices=Entry.Basis, default=Entry.Basis.SHORE
    )
    cargo = models.CharField(_("cargo"), max_length=120, blank=True)
    reference = models.CharField(_("your reference"), max_length=120, blank=True)

    posted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    posted_at = models.DateTimeField(default=timezone.now)
    status = models.CharField(max_length=8, choices=Status, default=Status.PENDING)
    answer = models.CharField(max_length=500, blank=True)

    STATED = ("direction", "voyage", "date", "unit", "shore_tcv", "basis", "cargo", "reference")

    class Meta:
        # The name that it was released with.
        db_table = "voyages_shorefigure"
        ordering = ["-id"]
        triggers = never_deleted()

    def __str__(self) -> str:
        return f"{self.direction} {self.voyage}: {self.shore_tcv.normalize():f} {self.unit}"
