from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import DayField, ModelForm, NumberField
from core.limits import MOST_ITEMS, require_at_most
from transfers.models import ShoreFigure
from vessels.forms import NamesField
from vessels.models import Unit, Vessel
from voyages.forms.entries import quantity
from voyages.forms.queries import method_choices
from voyages.models import Direction
from voyages.models.entries import PLAUSIBLE_DAY, QUANTITY


class QuantitiesField(forms.CharField):
    """One quantity on each line."""

    widget = forms.Textarea(attrs={"rows": 3})

    def clean(self, value: Any) -> list[Decimal]:
        lines = list(filter(str.strip, super().clean(value).splitlines()))
        require_at_most(MOST_ITEMS, lines)
        return [quantity("").clean(line) for line in lines]


class TransferForm(forms.Form):
    direction = forms.ChoiceField(label=_("Operation"), choices=Direction)
    date = DayField(label=_("Date"), validators=PLAUSIBLE_DAY)
    voyage = forms.CharField(label=_("Voyage number"), max_length=40, required=False)
    unit = forms.ChoiceField(label=_("Unit"), choices=Unit)
    vessel_tcv = quantity(_("Vessel TCV"))
    obq_rob = NumberField(label=_("OBQ or ROB"), min_value=0, required=False, **QUANTITY)
    tanks = NamesField(label=_("Tanks used"), required=False)
    capacity_pct = NumberField(
        label=_("Share of capacity, %"), min_value=0, max_value=100, required=False
    )
    method = forms.ChoiceField(label=_("Method"), choices=method_choices, required=False)
    use_load_factor = forms.BooleanField(label=_("Use VEFL at a discharge"), required=False)

    takes_barges = True

    def __init__(self, *args: Any, vessel: Vessel, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.barges = list(vessel.barges.all()) if self.takes_barges else []
        for barge in self.barges:
            label = _("Net of %(barge)s") % {"barge": barge}
            hint = _("Used if the tow has no VEF.")
            self.fields[f"barge-{barge.pk}"] = quantity(label, required=False, help_text=hint)

    def clean(self) -> dict[str, Any]:
        nets = {barge.pk: self.cleaned_data.get(f"barge-{barge.pk}") for barge in self.barges}
        return {**self.cleaned_data, "barges": {pk: net for pk, net in nets.items() if net}}


_FIRST = ["direction", "date", "voyage", "unit", "vessel_tcv", "obq_rob"]


class CheckForm(TransferForm):
    shore_tcv = quantity(_("Shore TCV"))
    field_order = [*_FIRST, "shore_tcv"]


class ShipToShipForm(TransferForm):
    role = forms.ChoiceField(
        label=_("This vessel is the"),
        choices=[("daughter", _("Daughter (shuttle)")), ("mother", _("Mother"))],
    )
    other_vessel = forms.CharField(label=_("Other vessel"), max_length=120)
    other_net = quantity(_("Its net quantity"))
    other_vef = NumberField(
        label=_("Its VEF, vessel/shore"),
        min_value=Decimal("0.9"),
        max_value=Decimal("1.1"),
        decimal_places=4,
        required=False,
    )
    mother_governs = forms.BooleanField(
        label=_("All agree that the mother's figure governs"), required=False
    )
    field_order = [*_FIRST, "role", "other_vessel", "other_net", "other_vef"]
    takes_barges = False


class ActiveTankForm(TransferForm):
    static = QuantitiesField(
        label=_("Static shore quantities"), help_text=_("One berth or grade on each line.")
    )
    field_order = [*_FIRST, "static"]


class SummaryForm(forms.Form):
    voyage = forms.CharField(label=_("Voyage number"), max_length=40)
    date = DayField(
        label=_("Around the date"), required=False, help_text=_("If the number was reused.")
    )


class ShoreFigureForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = ShoreFigure
        fields = ShoreFigure.STATED


class AcceptanceForm(forms.Form):
    entry = forms.IntegerField(widget=forms.HiddenInput)
    replaces = forms.IntegerField(widget=forms.HiddenInput, required=False)
