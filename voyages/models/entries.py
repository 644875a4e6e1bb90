from decimal import Decimal
from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.limits import MOST_NAMES, require_at_most
from core.triggers import never_deleted
from metrology.rounding import ratio, rounded
from sheets.dates import EARLIEST, LATEST
from sheets.logs import COLUMNS
from sheets.numbers import PLACES
from vessels.models import Record, Unit
from vessels.models.records import with_history

QUANTITY: dict[str, Any] = {"max_digits": 12 + PLACES, "decimal_places": PLACES}
# How the `submission` of an entry begins, if it came in with others.
IMPORTED, BATCH = "import:", "batch:"
PLAUSIBLE_DAY = [MinValueValidator(EARLIEST), MaxValueValidator(LATEST)]


def above_zero(value: Decimal) -> None:
    if value <= 0:
        raise ValidationError(gettext("This must be above zero."), code="min_value")


class Direction(models.TextChoices):
    LOAD = "load", _("Load")
    DISCHARGE = "discharge", _("Discharge")


@with_history("EntryVersion", comes_in_bulk=True, sought_by="date")
class Entry(Record):
    """One line of a sequential log: the fifteen items of 17.9 §7.2.2 and §7.2.3."""

    class Gauging(models.TextChoices):
        MANUAL = "M", _("Manual")
        AUTOMATIC = "A", _("Automatic")

    class Basis(models.TextChoices):
        SHORE = "S", _("Shore measurement (S)")
        VESSEL = "V", _("Vessel without VEF (V)")
        VESSEL_WITH_VEF = "VVEF", _("Vessel with VEF (VVEF)")

    class Exclusion(models.TextChoices):
        MAIDEN = "maiden", _("Maiden voyage")
        AFTER_DRY_DOCK = "after-dry-dock", _("First voyage after dry dock")
        INACCURATE = "inaccurate", _("Figures known to be inaccurate")
        AGREED = "agreed", _("Excluded by agreement of all parties")

    direction = models.CharField(_("log"), max_length=9, choices=Direction)
    voyage = models.CharField(_("voyage number"), max_length=40)
    date = models.DateField(_("date"), validators=PLAUSIBLE_DAY)
    port = models.CharField(_("terminal or port"), max_length=120, blank=True)
    cargo = models.CharField(_("cargo"), max_length=120, blank=True)
    gauging = models.CharField(_("gauging"), max_length=1, choices=Gauging, blank=True)
    unit = models.CharField(_("unit"), max_length=3, choices=Unit)
    vessel_tcv = models.DecimalField(_("vessel TCV"), validators=[above_zero], **QUANTITY)
    obq_rob = models.DecimalField(
        _("OBQ or ROB"), default=Decimal(0), validators=[MinValueValidator(0)], **QUANTITY
    )
    capacity_pct = models.DecimalField(
        _("share of capacity, %"),
        max_digits=3 + PLACES,
        decimal_places=PLACES,
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(100)],
    )
    shore_tcv = models.DecimalField(
        _("shore TCV"), null=True, blank=True, validators=[above_zero], **QUANTITY
    )
    basis = models.CharField(
        _("basis of the shore figure"), max_length=4, choices=Basis, default=Basis.SHORE
    )
    same_vcf = models.BooleanField(_("same VCF tables"), null=True, blank=True)
    tanks = ArrayField(
        models.CharField(max_length=40), verbose_name=_("tanks used"), default=list, blank=True
    )
    exclusion = models.CharField(
        _("ground for exclusion"), max_length=14, choices=Exclusion, blank=True
    )
    comments = models.TextField(_("comments"), max_length=2000, blank=True)
    officer = models.CharField(_("responsible officer"), max_length=120, blank=True)
    inspection_company = models.CharField(_("inspection company"), max_length=120, blank=True)
    arrival_figures = models.BooleanField(_("arrival figures used for this loading"), default=False)
    active_shore_tank = models.BooleanField(_("the shore tank was active"), default=False)
    # Identifies the filled-in form that made this entry, so that sending it twice adds nothing.
    submission = models.CharField(max_length=64, blank=True, editable=False)

    FACTS = ("direction", *COLUMNS)
    DECIDING = ("exclusion", "capacity_pct", "tanks")
    EXPLAINED_IN = "comments"

    class Meta:
        ordering = ["-date", "-id"]
        indexes = [
            # With all that `voyages.recent` reads of every entry, so that it needs no other page.
            models.Index(
                fields=["vessel", "date"],
                include=["voyage", "direction", "exclusion", "id", "voided"],
                name="log_by_date",
            ),
            models.Index(fields=["vessel"], condition=Q(version__gt=1), name="log_changed"),
        ]
        triggers = never_deleted()
        constraints = [
            models.CheckConstraint(
                name="entry_has_possible_quantities",
                condition=Q(obq_rob__gte=0, vessel_tcv__gt=F("obq_rob")) & ~Q(shore_tcv__lte=0),
            )
        ]

    def __str__(self) -> str:
        return gettext("%(direction)s, voyage %(voyage)s, %(date)s") % {
            "direction": self.get_direction_display(),
            "voyage": self.voyage,
            "date": self.date,
        }

    def get_absolute_url(self) -> str:
        return reverse("voyages:entry", args=[self.vessel_id, self.pk])

    def clean(self) -> None:
        require_at_most(MOST_NAMES, self.tanks, "tanks")
        if any({",", ";"} & set(name) for name in self.tanks):
            message = gettext("A tank's name cannot hold a comma or semicolon.")
            raise ValidationError({"tanks": message})
        if self.vessel_tcv and self.obq_rob and 0 < self.vessel_tcv <= self.obq_rob:
            message = gettext("OBQ or ROB must be less than the vessel TCV.")
            raise ValidationError({"obq_rob": message})

    @property
    def net(self) -> Decimal:
        return self.vessel_tcv - self.obq_rob

    @property
    def ratio(self) -> Decimal | None:
        return ratio(self.net, self.shore_tcv) if self.shore_tcv else None

    @property
    def share(self) -> Decimal | None:
        return share_of_capacity(self.capacity_pct, self.net, self.vessel.capacity_in(self.unit))


def share_of_capacity(
    stated: Decimal | None, net: Decimal, capacity: Decimal | None
) -> Decimal | None:
    """Item 9 as stated, else worked out from the vessel's capacity."""
    return rounded(net / capacity * 100, 1) if stated is None and capacity else stated
