from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from calibration.forms.tables import GaugeField
from calibration.models import CapacityTable
from core.forms import ModelForm, NumberField, limit_choices
from surveys.models import EDITIONS, GROUPS, Survey
from vessels.forms import RecordForm, reason_field
from vessels.models import Unit
from voyages.forms.entries import late_line_reason, quantity
from voyages.models import Entry


class SurveyForm(RecordForm):
    class Meta(ModelForm.Meta):
        model = Survey
        fields = Survey.HEADER


class ReadingForm(forms.Form):
    """One tank's row. A row left empty means that the tank was not gauged."""

    temperature = NumberField(label=_("Temperature"), required=False, decimal_places=6)
    density = NumberField(label=_("Density"), required=False, decimal_places=6)
    grade = forms.CharField(label=_("Grade"), max_length=40, required=False)
    group = forms.ChoiceField(
        label=_("Other kind"), choices=[("", "–"), *((g, g) for g, _name in GROUPS)], required=False
    )
    non_liquid = forms.BooleanField(label=_("Non-liquid"), required=False)

    def __init__(
        self, *args: Any, name: str, table: CapacityTable, is_residue: bool, **kwargs: Any
    ) -> None:
        kwargs["prefix"] = f"t{table.tank_id}"
        super().__init__(*args, **kwargs)
        self.name, self.table = name, table
        for field, label in (("gauge", _("Level")), ("water_gauge", _("Free water"))):
            self.fields[field] = GaugeField(
                table.height_unit, label=label, required=False, min_value=0, decimal_places=6
            )
        self.order_fields(["gauge", "water_gauge"])
        if not is_residue:
            del self.fields["non_liquid"]
        for one in self.fields.values():
            one.widget.attrs["aria-label"] = f"{name} {one.label}"

    @property
    def is_filled(self) -> bool:
        """Grade and density may have been filled down over tanks that are not in use."""
        return any(self.cleaned_data.get(name) is not None for name in ("gauge", "water_gauge"))

    @property
    def fault(self) -> str:
        return " ".join(f"{self[name].label}: {errors[0]}" for name, errors in self.errors.items())


class SurveyedEntryForm(forms.Form):
    residue: "forms.ModelChoiceField[Survey]" = forms.ModelChoiceField(
        None, label=_("OBQ or ROB report")
    )
    unit = forms.ChoiceField(
        label=_("Unit"),
        choices=Unit,
        help_text=_("Tons are the weight in air, without free water."),
    )
    shore_tcv = quantity(
        _("Shore TCV"), required=False, help_text=_("Leave empty if it is still to come.")
    )
    basis = forms.ChoiceField(label=_("Basis of the shore figure"), choices=Entry.Basis)
    shore_edition = forms.ChoiceField(
        label=_("VCF tables used ashore"),
        choices=[("", _("Not known")), *EDITIONS],
        required=False,
        help_text=_("If they differ from yours, the log gets your figures recomputed on them."),
    )
    gauging = forms.ChoiceField(label=_("Gauging"), choices=Entry.Gauging)
    inspection_company = forms.CharField(
        label=_("Inspection company"), max_length=120, required=False
    )

    def __init__(self, *args: Any, residues: QuerySet[Survey], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        limit_choices(self.fields["residue"], residues)
        if "voyage" not in self.initial:
            self.fields["reason"] = late_line_reason()
        else:
            self.fields["reason"] = reason_field(
                _("Reason for the correction"),
                _("Needed if you replace the shore figure or its basis."),
            )
