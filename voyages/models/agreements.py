from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.triggers import never_deleted
from metrology import vef
from vessels.models import Record
from vessels.models.records import with_history
from voyages.models.entries import PLAUSIBLE_DAY, Direction


@with_history("AgreementVersion")
class Agreement(Record):
    """Something the interested parties have agreed, where 17.9 leaves it to them."""

    class Kind(models.TextChoices):
        EXCLUDE_VOYAGE = "exclude-voyage", _("Exclude a voyage (§8.3)")
        ADMIT_GROSS_ERRORS = "admit-gross-errors", _("Admit consistent gross errors (§8.2)")
        ALTERNATE_METHOD = "alternate-method", _("Use the alternate method (Annex D)")
        RATIO = "ratio", _("Use a ratio while there is no VEF (§10.2.3)")

    kind = models.CharField(_("agreed to"), max_length=18, choices=Kind)
    direction = models.CharField(_("log"), max_length=9, choices=Direction, default=Direction.LOAD)
    date = models.DateField(_("agreed on"), validators=PLAUSIBLE_DAY)
    parties = models.CharField(_("parties"), max_length=200)
    grounds = models.CharField(_("reason"), max_length=300)
    voyage = models.CharField(
        _("voyage number"), max_length=40, blank=True, help_text=_("Only to exclude a voyage.")
    )
    voyage_date = models.DateField(
        _("voyage's date"),
        null=True,
        blank=True,
        help_text=_("Needed only where the vessel has used that number more than once."),
    )
    ratio = models.DecimalField(
        _("ratio, vessel/shore"),
        max_digits=5,
        decimal_places=4,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.9")), MaxValueValidator(Decimal("1.1"))],
        help_text=_("Only to agree on a ratio."),
    )
    applies_from = models.DateField(
        _("applies from"),
        null=True,
        blank=True,
        validators=PLAUSIBLE_DAY,
        help_text=_("Only for a form that is as of a day before the agreement."),
    )

    FACTS = (
        *("kind", "direction", "date", "parties", "grounds"),
        *("voyage", "voyage_date", "ratio", "applies_from"),
    )
    DECIDING = ("applies_from",)

    class Meta:
        ordering = ["date", "id"]
        triggers = never_deleted()

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {self.date}"

    def clean(self) -> None:
        self._check_dates()
        for name, kind in (("voyage", self.Kind.EXCLUDE_VOYAGE), ("ratio", self.Kind.RATIO)):
            if self.kind == kind and not getattr(self, name):
                raise ValidationError({name: gettext("This kind of agreement needs it.")})
            if self.kind != kind and getattr(self, name):
                raise ValidationError({name: gettext("Leave it empty for this kind of agreement.")})

    def _check_dates(self) -> None:
        if not self.applies_from or not self.date:
            return
        if self.applies_from > self.date:
            message = gettext("Leave it empty, or give a day before the agreement.")
            raise ValidationError({"applies_from": message})
        if (self.date - timezone.localdate()).days > 1:
            raise ValidationError(
                {"date": gettext("That day has not come, so nothing is agreed yet.")}
            )

    def as_fact(self) -> vef.Agreement:
        return vef.Agreement(
            vef.AgreementKind(self.kind),
            vef.Direction(self.direction),
            self.date,
            self.parties,
            self.grounds,
            self.voyage,
            self.voyage_date,
            self.ratio,
            self.applies_from,
        )
