from typing import Any, TypeVar

from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calibration.models.fields import figure, names_in
from calibration.models.instruments import InstrumentFacts
from metrology.tanks.liquid import record
from metrology.tanks.liquid.procedure import OPERATIONS
from vessels.models import Tank

T = TypeVar("T")
MATERIALS = [
    ("mild-steel", _("Mild steel")),
    ("stainless", _("Stainless steel")),
    ("aluminium", _("Aluminium")),
]


def _operations(label: Any) -> Any:
    code = models.CharField(max_length=20, choices=[(code, code) for code in OPERATIONS])
    return ArrayField(code, size=len(OPERATIONS), verbose_name=label, default=list, blank=True)


def _words(label: Any, length: int = 120, **options: Any) -> Any:
    return models.CharField(label, max_length=length, blank=True, **options)


class LiquidRun(models.Model):
    """The head of NC 1068's field record. Its fields are those of `record.Run`."""

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="liquid_runs")
    version = models.PositiveIntegerField(default=1)
    date = models.DateField(_("date"), default=timezone.localdate)
    technician = models.CharField(_("technician"), max_length=120, blank=True)
    standard = models.CharField(
        _("standard"),
        max_length=7,
        default="meter",
        choices=[("meter", _("Reference meter")), ("measure", _("Proving measures"))],
    )
    shape = models.CharField(
        _("shape of the tank"),
        max_length=10,
        default="horizontal",
        choices=[
            ("horizontal", _("Horizontal cylinder")),
            ("upright", _("Upright cylinder")),
            ("other", _("Other")),
        ],
    )
    liquid = models.CharField(
        _("liquid"),
        max_length=5,
        default="water",
        choices=[
            ("water", _("Water")),
            ("A", _("Crude oil (table 54A)")),
            ("B", _("Product (table 54B)")),
            ("D", _("Lubricant (table 54D)")),
        ],
    )
    density_15 = figure(_("oil's density at 15 °C, kg/m³"), 600, 1200)
    nominal_capacity_l = figure(_("nominal capacity, L"), 1, help_text=_("Gives the dose plan."))
    reference_temp_c = figure(_("table's temperature, °C"), -50, 150, default=20)
    reference_height_mm = figure(_("reference height, mm"), 1, 100_000)
    start_volume_l = figure(
        _("volume at the start, L"), default=0, help_text=_("When emptying, only a cross-check.")
    )
    start_height_mm = figure(_("level at the start, mm"), 0, 100_000)
    start_temp_c = figure(
        _("liquid at the start, °C"), -50, 150, help_text=_("Used until one is read.")
    )
    meter_start_l = figure(_("meter at the start, L"), default=0)
    meter_factor = figure(_("meter factor"), "0.9", "1.1", default=1)
    measure_material = models.CharField(
        _("measures' metal"), max_length=10, choices=MATERIALS, default="stainless"
    )
    measure_temp_c = figure(_("measures calibrated at, °C"), 0, 40, default=20)
    tank_material = models.CharField(
        _("tank's metal"), max_length=10, choices=MATERIALS, default="mild-steel"
    )
    tank_expansion = figure(_("or its linear expansion per °C"), "0.000001", "0.001")
    tape_material = models.CharField(
        _("tape's metal"), max_length=10, choices=MATERIALS, default="mild-steel"
    )
    step_mm = models.PositiveSmallIntegerField(
        _("table's step, mm"), default=10, validators=[MinValueValidator(1), MaxValueValidator(50)]
    )
    emptying = models.BooleanField(_("emptying, not filling"), default=False)
    insulated = models.BooleanField(_("the tank is insulated"), default=False)
    linear = models.BooleanField(_("interpolate linearly"), default=False)
    in_barrels = models.BooleanField(_("in inches and barrels"), default=False)
    tape_temp_c = figure(_("tape calibrated at, °C"), 0, 40, default=20)
    closing_reference_height_mm = figure(_("reference height at the end, mm"), 1, 100_000)
    remainder_l = figure(_("left at the last level, L"), help_text=_("0 if the tank was drained."))
    unmetered_u_l = figure(
        _("uncertainty of the unmetered volume, L"),
        help_text=_("At k = 2. Only if there was a starting volume or a remainder."),
    )
    known_at_zero = models.BooleanField(
        _("the volume at level 0 is known"),
        null=True,
        blank=True,
        help_text=_("No liquid lies below the dip point, or the tank was filled just up to it."),
    )
    met = _operations(_("operations that were met"))
    not_met = _operations(_("operations that were not met"))
    record_number = _words(_("record number"), 40)
    owner = _words(_("tank's owner"))
    location = _words(_("location"))
    province = _words(_("province"))
    siting = _words(
        _("siting"), 12, choices=[("above-ground", _("Above ground")), ("buried", _("Buried"))]
    )
    inclined = models.BooleanField(_("the tank is inclined"), default=False)
    liquid_name = _words(_("name of the liquid used"))
    dimensions = _words(_("dimensions"))
    site_conditions = _words(_("conditions at the site"), 300)
    service = _words(_("service"), 300, help_text=_("Its liquid, temperature and least volume."))
    service_gauges = _words(_("gauges used in service"), 300)
    remarks = models.TextField(_("remarks"), max_length=1000, blank=True)

    STATED = names_in(record.Run, "doses", "instruments")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return gettext("Liquid calibration of %(date)s") % {"date": self.date}

    def get_absolute_url(self) -> str:
        return reverse("calibration:liquid", args=[self.tank.vessel_id, self.pk])

    def clean(self) -> None:
        if self.liquid != "water" and not self.density_15:
            raise ValidationError({"density_15": gettext("Oil needs its density at 15 °C.")})
        if {*self.met} & {*self.not_met}:
            raise ValidationError({"not_met": gettext("An operation is either met or not.")})
        if (self.step_mm or 0) > 10 and self.shape != "upright":
            raise ValidationError(
                {"step_mm": gettext("Steps over 10 mm are for upright cylinders only.")}
            )

    def as_record(self) -> record.Run:
        doses = tuple(_as(record.Dose, dose) for dose in self.doses.all())
        instruments = tuple(_as(record.Instrument, one) for one in self.instruments.all())
        answers = {"met": tuple(self.met), "not_met": tuple(self.not_met)}
        return _as(record.Run, self, doses=doses, instruments=instruments, **answers)


class Instrument(InstrumentFacts):
    run = models.ForeignKey(LiquidRun, models.CASCADE, related_name="instruments")

    class Meta:
        ordering = ["id"]


class Dose(models.Model):
    run = models.ForeignKey(LiquidRun, models.CASCADE, related_name="doses")
    version = models.PositiveIntegerField(default=1)
    amount = figure(_("amount, L"), help_text=_("Empty for the reading after an interruption."))
    height_mm = figure(_("height, mm"), 0, 100_000, blank=False)
    second_height_mm = figure(_("height again, mm"), 0, 100_000)
    standard_temp_c = figure(_("at the standard, °C"), -50, 150)
    tank_temp_c = figure(_("in the tank, °C"), -50, 150)
    ambient_temp_c = figure(_("ambient, °C"), -70, 70)
    reference_height_mm = figure(_("reference height, mm"), 1, 100_000)
    flow_l_min = figure(_("flow, L/min"))

    STATED = names_in(record.Dose)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.height_mm.normalize():f} mm"

    def clean(self) -> None:
        if self.amount is None and self.tank_temp_c is None:
            message = gettext(
                "Give the amount; or, after an interruption, the temperature in the tank."
            )
            raise ValidationError({"amount": message})


def _as(kind: type[T], row: models.Model, **given: Any) -> T:
    return kind(**{name: getattr(row, name) for name in names_in(kind, *given)}, **given)
