from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Company
from calibration.models.fields import figure, names_in
from metrology.tanks.liquid import record


class InstrumentFacts(models.Model):
    """Its fields are those of `record.Instrument`."""

    version = models.PositiveIntegerField(default=1)
    kind = models.CharField(
        _("type"),
        max_length=11,
        choices=[
            ("meter", _("Reference meter")),
            ("measure", _("Proving measure")),
            ("tape", _("Tape")),
            ("thermometer", _("Thermometer")),
        ],
    )
    description = models.CharField(_("make and size"), max_length=120)
    serial = models.CharField(_("serial number"), max_length=60, blank=True)
    certificate = models.CharField(_("certificate"), max_length=60, blank=True)
    laboratory = models.CharField(_("issued by"), max_length=120, blank=True)
    valid_until = models.DateField(_("valid until"), null=True, blank=True)
    uncertainty = figure(
        _("uncertainty at k = 2"),
        "0.0001",
        10,
        help_text=_("In percent for a meter or measure, mm for a tape, °C for a thermometer."),
    )
    error_pct = figure(_("error, %"), -10, 10)
    factor = figure(_("meter factor"), "0.9", "1.1")
    min_flow = figure(_("least flow, L/min"))
    max_flow = figure(_("most flow, L/min"))
    nominal_l = figure(_("measure's nominal volume, L"), "0.001")
    division_l = figure(_("smallest division, L"), "0.0001", 1000)
    length_m = figure(_("tape's length, m"), "0.1", 200)

    STATED = names_in(record.Instrument)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.description

    def clean(self) -> None:
        if self.factor and self.kind != "meter":
            message = _(
                "Only a meter has a factor. For a measure, type its true volume as the dose."
            )
            raise ValidationError({"factor": message})

    @property
    def uncertainty_unit(self) -> str:
        return {"tape": "mm", "thermometer": "°C"}.get(self.kind, "%")

    def facts(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in InstrumentFacts.STATED}


class RegisteredInstrument(InstrumentFacts):
    """A company's own. A run takes a copy, so that a new certificate changes no record."""

    company = models.ForeignKey(Company, models.PROTECT, related_name="instruments")
    in_service = models.BooleanField(_("in service"), default=True)
    certificate_pdf = models.BinaryField(null=True)

    STATED = (*InstrumentFacts.STATED, "in_service")

    class Meta:
        ordering = ["-in_service", "kind", "description", "id"]

    def get_absolute_url(self) -> str:
        return reverse("calibration:registered", args=[self.pk])

    @property
    def has_expired(self) -> bool:
        return bool(self.valid_until and self.valid_until < timezone.localdate())
