from functools import cached_property

import pgtrigger
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from calibration.models.fields import figure
from core.frozen import from_json
from metrology.tanks.tables import Table
from vessels.history import shown
from vessels.models import Tank

# What 17.9 §5.2 and NC 1068 §6.3.8.8 want at the head of a table.
HEADER = (
    *(
        "gauge_location",
        "reference_point",
        "reference_height",
        "gauging_method",
        "reference_temperature",
    ),
    *("method", "datum_elevation", "class_validation", "calibrated_on", "valid_until"),
    *("uncertainty_pct", "instruments", "notes", "customer"),
)
# For the wedge formula, where the ship has no wedge table.
WEDGE_DATA = ("tank_length_m", "gauge_from_aft_m", "ship_length_m")
_FIXED = "(to_jsonb({}) - 'state' - 'in_force_from')"


class CapacityTable(models.Model):
    """One version of a tank's table. Once certified or put in force it is frozen."""

    class State(models.TextChoices):
        DRAFT = "draft", _("Not in force")
        IN_FORCE = "in-force", _("In force")
        SUPERSEDED = "superseded", _("Superseded")

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="tables")
    number = models.PositiveIntegerField()
    version = models.PositiveIntegerField(default=1)
    # `metrology` dataclasses as JSON: the table, and the record it was calculated from, if any.
    data = models.JSONField()
    liquid = models.JSONField(null=True)
    spheroid = models.JSONField(null=True)
    # The run that `liquid` was copied from. Tables of release 0.1.0 do not name theirs.
    liquid_run = models.ForeignKey(
        "LiquidRun", models.PROTECT, null=True, blank=True, related_name="+"
    )
    # Copied out of `data`, so that lists need not load it.
    capacity = figure(_("capacity"), 0, 10**10 - 1, blank=False)
    volume_unit = models.CharField(max_length=3)
    height_unit = models.CharField(max_length=2)
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(default=timezone.now)

    gauge_location = models.CharField(_("gauge location"), max_length=120, blank=True)
    reference_point = models.CharField(_("reference point"), max_length=120, blank=True)
    reference_height = figure(
        _("reference height"), "0.001", help_text=_("In the table's unit of height.")
    )
    gauging_method = models.CharField(
        _("gauging method"),
        max_length=120,
        blank=True,
        help_text=_("Open or closed, manual or automatic."),
    )
    reference_temperature = models.CharField(_("reference temperature"), max_length=20, blank=True)
    method = models.CharField(_("method and standard"), max_length=160, blank=True)
    datum_elevation = figure(
        _("datum elevation"), -(10**6), help_text=_("Above the bottom, in the same unit.")
    )
    class_validation = models.CharField(_("class validation"), max_length=160, blank=True)
    calibrated_on = models.DateField(_("calibrated on"), null=True, blank=True)
    valid_until = models.DateField(_("valid until"), null=True, blank=True)
    uncertainty_pct = figure(_("stated uncertainty, %"), 0, 100)
    instruments = models.TextField(_("instruments"), max_length=1000, blank=True)
    notes = models.TextField(_("notes"), max_length=1000, blank=True)
    customer = models.CharField(
        _("customer"), max_length=200, blank=True, help_text=_("If not the operator.")
    )
    tank_length_m = figure(_("tank's length, m"), "0.1", 500, help_text=_("For the wedge formula."))
    gauge_from_aft_m = figure(_("gauge point from the aft bulkhead, m"), 0, 500)
    ship_length_m = figure(_("length between perpendiculars, m"), 1, 500)

    is_frozen = models.BooleanField(default=False)
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    in_force_from = models.DateField(null=True)

    STATED = (*HEADER, *WEDGE_DATA)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["tank", "number"], name="tables_numbered_per_tank"),
            models.UniqueConstraint(
                fields=["tank"], condition=models.Q(state="in-force"), name="one_table_in_force"
            ),
        ]
        triggers = [
            pgtrigger.Protect(
                name="frozen",
                operation=pgtrigger.Update,
                condition=pgtrigger.Condition(
                    f"OLD.is_frozen AND {_FIXED.format('OLD')} <> {_FIXED.format('NEW')}"
                ),
            ),
            pgtrigger.Protect(
                name="kept", operation=pgtrigger.Delete, condition=pgtrigger.Q(old__is_frozen=True)
            ),
        ]

    def __str__(self) -> str:
        return gettext("Tank %(tank)s, table %(number)d") % {
            "tank": self.tank,
            "number": self.number,
        }

    def get_absolute_url(self) -> str:
        return reverse("calibration:table", args=[self.tank.vessel_id, self.pk])

    def shown_with_unit(self, name: str) -> str:
        """An item of the header. Its lengths are in the table's own unit."""
        text, is_length = shown(self, name), name in ("reference_height", "datum_elevation")
        return f"{text} {self.height_unit}" if text and is_length else text

    def clean(self) -> None:
        if self.valid_until and self.calibrated_on and self.valid_until < self.calibrated_on:
            raise ValidationError({"valid_until": gettext("The period ends before it starts.")})

    @cached_property
    def table(self) -> Table:
        return from_json(Table, self.data)
