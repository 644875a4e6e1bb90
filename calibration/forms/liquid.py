"""The forms of a liquid calibration, in the units of its run."""

from decimal import Decimal
from typing import Any

from django import forms
from django.core.validators import DecimalValidator
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from calibration import selectors
from calibration.models import Dose, Instrument, LiquidRun, RegisteredInstrument
from core.forms import ModelForm, NumberField, limit_choices
from metrology.tanks.liquid.procedure import Stage, operations_of
from metrology.tanks.liquid.units import BARRELS, Scale
from vessels.forms import VersionedForm

# By the unit that ends a field's label.
_SCALES = {
    "L": BARRELS.volume,
    "mm": BARRELS.height,
    "°C": BARRELS.temperature,
    "L/min": BARRELS.flow,
}
_FIELDS_OF = {
    Stage.CONDITIONS: (
        *("record_number", "owner", "location", "province", "siting", "inclined", "liquid_name"),
        *("dimensions", "site_conditions", "service", "service_gauges"),
    ),
    Stage.INSTRUMENTS: ("tape_temp_c",),
    Stage.CLOSING: (
        *("closing_reference_height_mm", "remainder_l", "unmetered_u_l", "known_at_zero"),
        "remarks",
    ),
}
_LATER = {
    "met",
    "not_met",
    "in_barrels",
    *(name for names in _FIELDS_OF.values() for name in names),
}


class ScaledField(NumberField):
    """Typed in another unit, and cleaned to the metric one."""

    def __init__(self, metric: NumberField, label: str, scale: Scale) -> None:
        low, high = (scale.shown(Decimal(str(one))) for one in (metric.min_value, metric.max_value))
        kept: dict[str, Any] = {"required": metric.required, "help_text": metric.help_text}
        super().__init__(label=label, min_value=low, max_value=high, **kept)
        self.validators.append(DecimalValidator(None, scale.places))
        self.scale = scale

    def clean(self, value: Any) -> Decimal | None:
        typed = super().clean(value)
        return None if typed is None else self.scale.to_metric(typed)

    def prepare_value(self, value: Any) -> Any:
        return super().prepare_value(
            self.scale.shown(value) if isinstance(value, Decimal) else value
        )


class OfRunForm(VersionedForm):
    def use_units_of(self, run: LiquidRun) -> None:
        for name, field in self.fields.items() if run.in_barrels else ():
            words, _comma, unit = str(field.label).rpartition(", ")
            if isinstance(field, NumberField) and unit in _SCALES:
                self.fields[name] = ScaledField(
                    field, f"{words}, {_SCALES[unit].name}", _SCALES[unit]
                )


class LiquidRunForm(OfRunForm):
    class Meta(ModelForm.Meta):
        model = LiquidRun
        # In the model's order, which keeps the ticks together.
        fields = [f.name for f in LiquidRun._meta.fields if f.name in {*LiquidRun.STATED} - _LATER]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.in_barrels:
            del self.fields["step_mm"]
        self.use_units_of(self.instance)

    def clean(self) -> dict[str, Any]:
        values = super().clean() or {}
        if values.get("emptying") and values.get("start_height_mm", 0) is None:
            self.add_error("start_height_mm", _("Emptying needs the level at the start."))
        return values

    def values(self) -> Any:
        """An upright tank has no row at level 0 until its calibrator states that volume."""
        values = super().values()
        if self.instance.pk and "shape" not in self.changed_data:
            return values
        return values | {"known_at_zero": False if values["shape"] == "upright" else None}


class StageForm(OfRunForm):
    """The operations of one stage, each met or not, and the facts that belong to it."""

    class Meta(ModelForm.Meta):
        model = LiquidRun
        fields = [name for names in _FIELDS_OF.values() for name in names]

    def __init__(self, *args: Any, stage: Stage, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        run = self.instance
        shown = {"version", *_FIELDS_OF.get(stage, ())} - (
            set() if run.emptying else {"remainder_l"}
        )
        self.fields = {name: field for name, field in self.fields.items() if name in shown}
        self.use_units_of(run)
        if "known_at_zero" in self.fields:
            self.fields["known_at_zero"].widget = forms.RadioSelect(
                choices=[(True, _("Yes")), (False, _("No"))]
            )
        self.operations = operations_of(run.standard, stage)
        for one in self.operations:
            self.fields[one.code] = forms.ChoiceField(
                label=f"{one.text} (§{one.clause})",
                choices=[("yes", _("Yes")), ("no", _("No"))],
                widget=forms.RadioSelect,
                required=False,
                initial="no" if one.code in run.not_met else "yes" if one.code in run.met else None,
            )
        if stage == Stage.INSTRUMENTS:
            self.fields["registered"] = RegisterChoice(user, run)

    @property
    def questions(self) -> list[forms.BoundField]:
        return [self[one.code] for one in self.operations]

    @property
    def facts(self) -> list[forms.BoundField]:
        return [self[name] for name in self.Meta.fields if name in self.fields]

    def values(self) -> Any:
        answers = dict.fromkeys(self.instance.met, "yes") | dict.fromkeys(
            self.instance.not_met, "no"
        )
        answers |= {one.code: self.cleaned_data[one.code] for one in self.operations}
        return super().values() | {
            name: [code for code, given in answers.items() if given == answer]
            for name, answer in (("met", "yes"), ("not_met", "no"))
        }


class RegisterChoice(forms.ModelMultipleChoiceField):
    def __init__(self, user: User, run: LiquidRun) -> None:
        super().__init__(
            None,
            label=_("Take from the register"),
            required=False,
            widget=forms.CheckboxSelectMultiple,
        )
        fitting = selectors.register(user).filter(
            in_service=True, kind__in=(run.standard, "tape", "thermometer")
        )
        taken = [one.facts() for one in run.instruments.all()]
        limit_choices(
            self, fitting.filter(pk__in=[o.pk for o in fitting if o.facts() not in taken])
        )

    def label_from_instance(self, one: Any) -> str:
        expired = f" ({_('certificate expired')})" if one.has_expired else ""
        return f"{one.get_kind_display()}: {one} {one.serial}{expired}"


class InstrumentForm(VersionedForm):
    class Meta(ModelForm.Meta):
        model = Instrument
        fields = [
            field.name for field in Instrument._meta.fields if field.name in Instrument.STATED
        ]


class RegisteredInstrumentForm(VersionedForm):
    pdf = forms.FileField(label=_("The certificate, as a PDF"), required=False)

    class Meta(ModelForm.Meta):
        model = RegisteredInstrument
        fields = [*InstrumentForm.Meta.fields, "in_service"]


class DoseForm(OfRunForm):
    follows = forms.IntegerField(widget=forms.HiddenInput, required=False)
    field_order = ["amount", "height_mm", "second_height_mm"]

    class Meta(ModelForm.Meta):
        model = Dose
        fields = Dose.STATED

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        by_meter = self.instance.run.standard == "meter"
        self.fields["amount"].label = _("Meter reading, L") if by_meter else _("Nominal volume, L")
        if not by_meter and self.instance.flow_l_min is None:
            del self.fields["flow_l_min"]
        self.use_units_of(self.instance.run)
