"""A spheroid's forms, in inches and barrels or in metric."""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import format_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calibration.models import Deadwood, SpheroidRun
from calibration.spheroid_units import TWINS, each, metric_bounds
from core.forms import ModelForm, NumberField
from core.tags import num, unit
from metrology.tanks.spheroid.units import METRIC_FOR, from_metric, to_metric
from vessels.forms import VersionedForm


class RowsField(forms.CharField):
    """A small table of figures, typed with spaces between them or pasted from a spreadsheet."""

    def __init__(self, **options: Any) -> None:
        spaced = _("Put spaces between the figures.")
        shown = {
            "label": options["label"],
            "help_text": format_lazy("{} {}", options["help_text"], spaced),
        }
        super().__init__(required=False, widget=forms.Textarea({"rows": 6, "wrap": "off"}), **shown)

    def clean(self, value: Any) -> list[list[Decimal]]:
        rows = []
        for count, line in enumerate(super().clean(value).splitlines(), start=1):
            try:
                cells = filter(None, re.split(r"[\s;]+|,\s", line))
                rows.append([NumberField().clean(cell) for cell in cells])
            except ValidationError as error:
                raise ValidationError(
                    gettext("Row %(row)d") % {"row": count} + f": {error.messages[0]}"
                ) from None
        return [row for row in rows if row]

    def prepare_value(self, value: Any) -> Any:
        return (
            "\n".join("  ".join(map(num, row)) for row in value)
            if isinstance(value, list)
            else value
        )


class InEitherUnits(VersionedForm):
    """The units travel with the form, so that its figures are read as they were labelled."""

    units = forms.ChoiceField(choices=SpheroidRun.Units, widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        stored = getattr(self.instance, "run", self.instance).units
        asked = self.data.get("units") if self.is_bound else self.initial.get("units")
        self.initial["units"] = asked if asked in SpheroidRun.Units.values else stored
        self.is_metric = self.initial["units"] == SpheroidRun.Units.METRIC
        self._converted = [name for name in self.fields if self.is_metric and name in TWINS]
        for name in self._converted:
            self._make_metric(name)

    def clean_units(self) -> str:
        return str(self.initial["units"])

    def clean(self) -> dict[str, Any]:
        for name in self._converted:
            if name in self.cleaned_data:
                self.cleaned_data[name] = each(from_metric, self.cleaned_data[name], TWINS[name][0])
        return super().clean() or self.cleaned_data

    def _make_metric(self, name: str) -> None:
        field, own = self.fields[name], TWINS[name][0]
        # A label ends in its unit, after a comma.
        words = str(field.label).rsplit(", ", 1)[0]
        field.label = f"{words}, {unit(METRIC_FOR[own])}"
        self.initial[name] = each(to_metric, self.initial.get(name), own)
        if isinstance(field, NumberField):
            self.fields[name] = NumberField(
                label=field.label,
                help_text=field.help_text,
                required=field.required,
                **metric_bounds(self.instance._meta.get_field(name)),
            )


class SpheroidRunForm(InEitherUnits):
    class Meta(ModelForm.Meta):
        model = SpheroidRun
        fields = SpheroidRun.STATED
        field_classes = {"arcs": RowsField, "diameters": RowsField}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        del self.fields["steps_per_inch" if self.is_metric else "step_mm"]
        if self.is_metric and not self.instance.pk:
            self.initial["shell_temp_f"] = Decimal(15)


class DeadwoodForm(InEitherUnits):
    class Meta(ModelForm.Meta):
        model = Deadwood
        fields = Deadwood.STATED
