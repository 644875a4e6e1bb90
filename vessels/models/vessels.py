from decimal import Decimal

from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Company, User
from metrology.rounding import rounded
from metrology.vef.restating import conversion
from vessels.rights import Right


class Unit(models.TextChoices):
    BARRELS = "bbl", _("Barrels")
    CUBIC_METRES = "m3", _("Cubic metres")
    TONNES = "mt", _("Metric tons")
    LONG_TONS = "lt", _("Long tons")


def validate_imo(number: str) -> None:
    """The seventh digit is the last of 7×d1 + 6×d2 + ... + 2×d6."""
    if len(number) != 7 or not (number.isascii() and number.isdigit()):
        raise ValidationError(gettext("An IMO number has seven digits."), code="invalid")
    if sum(int(digit) * (7 - i) for i, digit in enumerate(number[:6])) % 10 != int(number[6]):
        raise ValidationError(
            gettext("The check digit of this IMO number does not fit. Is a digit wrong?"),
            code="check-digit",
        )


class Vessel(models.Model):
    """A shore site is kept here too, as a holder of tanks that has no log. It thereby shares
    everything about access, invitations and documents."""

    class Kind(models.TextChoices):
        SHIP = "ship", _("Ship")
        BARGE = "barge", _("Barge")
        TOW = "tow", _("Combination tow")
        SITE = "site", _("Shore site")

    company = models.ForeignKey(Company, models.PROTECT, related_name="vessels")
    name = models.CharField(_("name"), max_length=120)
    kind = models.CharField(_("type"), max_length=5, choices=Kind, default=Kind.SHIP)
    imo = models.CharField(
        _("IMO number"), max_length=7, blank=True, db_index=True, validators=[validate_imo]
    )
    unit = models.CharField(_("usual unit"), max_length=3, choices=Unit, default=Unit.BARRELS)
    capacity = models.DecimalField(
        _("cargo capacity at 100 %"),
        max_digits=15,
        decimal_places=3,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.001"))],
        help_text=_("In the usual unit. Gives each entry its share of capacity."),
    )
    former_names = ArrayField(
        models.CharField(max_length=120), verbose_name=_("former names"), default=list, blank=True
    )
    officers = models.ManyToManyField(
        User, verbose_name=_("officers"), related_name="assigned_vessels", blank=True
    )
    barges = models.ManyToManyField(
        "self", verbose_name=_("barges"), symmetrical=False, related_name="tows", blank=True
    )
    # Counts changes to the particulars, so that an edit cannot overwrite an unseen one.
    version = models.PositiveIntegerField(default=1)
    # Counts every change that can bear on a VEF.
    revision = models.PositiveBigIntegerField(default=0)
    # Until the factors of this revision are stored. It spares a large fleet the comparing.
    has_news = models.BooleanField(default=True, editable=False)

    # The rights of the user for whom this instance was fetched; see `vessels.access`.
    rights_of: tuple[int, frozenset[Right]] | None = None

    class Meta:
        ordering = ["name", "id"]
        indexes = [
            models.Index(fields=["company", "name", "id"], name="fleet_by_name"),
            models.Index(fields=["company"], condition=models.Q(has_news=True), name="with_news"),
            models.Index(fields=["company"], condition=models.Q(kind="site"), name="shore_sites"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["company", "imo"], condition=~models.Q(imo=""), name="one_vessel_per_imo"
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("calibration:tanks" if self.is_site else "voyages:vessel", args=[self.pk])

    @property
    def can(self) -> dict[str, bool]:
        """For templates: `{% if vessel.can.write_log %}`."""
        return {right.value: True for right in (self.rights_of[1] if self.rights_of else ())}

    @property
    def is_barge(self) -> bool:
        return self.kind in (self.Kind.BARGE, self.Kind.TOW)

    @property
    def is_site(self) -> bool:
        return self.kind == self.Kind.SITE

    def capacity_in(self, unit: str) -> Decimal | None:
        """None between a volume and a weight."""
        if self.capacity is None or unit == self.unit:
            return self.capacity
        times = conversion(self.unit, unit)
        return rounded(self.capacity * times, 3) if times else None


class Tank(models.Model):
    vessel = models.ForeignKey(Vessel, models.PROTECT, related_name="tanks")
    name = models.CharField(_("name"), max_length=40)
    capacity = models.DecimalField(
        _("capacity at 100 %, m³"),
        max_digits=12,
        decimal_places=3,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.001"))],
    )
    in_service = models.BooleanField(_("in service"), default=True)
    version = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["vessel", "name"], name="one_tank_per_name")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("calibration:tank", args=[self.vessel_id, self.pk])


class TankGroup(models.Model):
    """A name for tanks that are used together (§10.4). Entries store the tanks, not the name."""

    vessel = models.ForeignKey(Vessel, models.PROTECT, related_name="tank_groups")
    name = models.CharField(_("name of the group"), max_length=40)
    tanks = models.ManyToManyField(Tank, verbose_name=_("tanks"), related_name="+")

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name
