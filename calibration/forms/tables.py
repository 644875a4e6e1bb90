from dataclasses import fields
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from calibration import soundness
from calibration.models import CapacityTable
from calibration.pieces import Part, Statement
from core.forms import DayField, ModelForm, NumberField, limit_choices
from core.tags import unit
from metrology.tanks.tables import Table
from metrology.tanks.units import LITRES, MILLIMETRES
from sheets.gauges import parse_inches
from vessels.forms import VersionedForm


class HeaderForm(VersionedForm):
    class Meta(ModelForm.Meta):
        model = CapacityTable
        fields = CapacityTable.STATED

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        record = soundness.record_of(self.instance)
        wrong = soundness.disagreements(record, self.instance)
        for name in soundness.settled_by(record):
            field = self.fields[name]
            field.help_text = wrong.get(name) or _("From the field record.")
            if name not in wrong:
                field.widget.attrs["readonly"] = True
        if record and "method" not in wrong:
            self.fields["method"].widget.attrs["readonly"] = True


class GaugeField(NumberField):
    """For a table in inches, it also takes 12' 3 1/4"."""

    def __init__(self, height_unit: str, **options: Any) -> None:
        super().__init__(**options)
        self.in_inches = height_unit == "in"
        if self.in_inches:
            self.widget.attrs["inputmode"] = "text"

    def to_python(self, value: Any) -> Decimal | None:  # type: ignore[override]
        inches = parse_inches(value) if self.in_inches else None
        return super().to_python(value) if inches is None else inches


class DeliveryForm(forms.Form):
    def __init__(self, *args: Any, table: Table, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        limits = {"min_value": table.heights[0], "max_value": table.heights[-1]}
        for name, label in (("start", _("From level")), ("end", _("To level"))):
            unit = table.height_unit
            self.fields[name] = GaugeField(unit, label=f"{label}, {unit}", **limits)


class LookupForm(forms.Form):
    trim = NumberField(
        label=_("Trim, m (by the stern +)"), required=False, min_value=-30, max_value=30
    )
    heel = NumberField(
        label=_("List, ° (to starboard +)"), required=False, min_value=-30, max_value=30
    )

    def __init__(self, *args: Any, table: Table, afloat: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        gauge = _("Innage") if table.gauge == "innage" else _("Ullage")
        self.fields["gauge"] = GaugeField(
            table.height_unit, label=f"{gauge}, {table.height_unit}", required=False
        )
        label = gettext("or volume, %(unit)s") % {"unit": unit(table.volume_unit)}
        self.fields["volume"] = NumberField(label=label, required=False)
        self.order_fields(["gauge", "volume"])
        if not afloat:
            del self.fields["trim"], self.fields["heel"]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors and (data["gauge"] is None) == (data["volume"] is None):
            raise ValidationError(gettext("Give a gauge or a volume, one of the two."))
        return data


class InForceForm(forms.Form):
    tables: "forms.ModelMultipleChoiceField[CapacityTable]" = forms.ModelMultipleChoiceField(
        None, label=_("Tables"), widget=forms.CheckboxSelectMultiple
    )
    date = DayField(label=_("In use from"))
    origin = forms.ChoiceField(
        label=_("For a tank with no table in force here, these are"),
        widget=forms.RadioSelect,
        choices=[("existing", _("the tables the vessel has been using")), ("new", _("new tables"))],
    )

    def __init__(
        self, *args: Any, drafts: QuerySet[CapacityTable], asks_origin: bool, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        limit_choices(self.fields["tables"], drafts)
        if not asks_origin:
            del self.fields["origin"]


def _choice(label: Any, *choices: tuple[str, Any]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, required=False, choices=[("", "…"), *choices])


class StatementForm(forms.Form):
    """What one group of a file's tables is."""

    part = _choice(
        _("Contents"),
        (Part.VOLUMES, _("Volumes on an even keel")),
        (Part.TRIM_VOLUMES, _("A volume for each trim")),
        (Part.TRIM_LEVEL, _("Level corrections by trim")),
        (Part.TRIM_VOLUME, _("Volume corrections by trim")),
        (Part.LIST_VOLUMES, _("A volume for each list")),
        (Part.LIST_LEVEL, _("Level corrections by list")),
        (Part.LIST_VOLUME, _("Volume corrections by list")),
        (Part.WEDGE, _("Wedge volumes by trim")),
        (Part.SKIP, _("Leave it out")),
    )
    gauge = _choice(_("Gauges are"), ("innage", _("Innage")), ("ullage", _("Ullage")))
    height_unit = _choice(_("Unit of the gauges"), *((name, name) for name in MILLIMETRES))
    value_unit = _choice(
        _("Unit of the values"), *((name, unit(name)) for name in (*LITRES, *MILLIMETRES))
    )
    trim_unit = _choice(_("Unit of trim"), ("m", "m"), ("ft", "ft"))
    positive = _choice(
        _("Positive headings mean"),
        ("stern", _("Trim by the stern")),
        ("head", _("Trim by the head")),
        ("starboard", _("List to starboard")),
        ("port", _("List to port")),
    )
    applied = _choice(
        _("Corrections are"),
        ("added", pgettext_lazy("arithmetic", "Added")),
        ("subtracted", _("Subtracted")),
    )

    def show_as_read(self, read: Statement) -> None:
        """As the empty choice, so that only what the user changes counts as their word."""
        for name, field in self.fields.items():
            choices: Any = field.choices  # type: ignore[attr-defined]
            if not self[name].value() and (words := dict(choices).get(getattr(read, name))):
                field.choices = [("", words), *choices[1:]]  # type: ignore[attr-defined]

    def statement(self) -> Statement:
        self.is_valid()
        return Statement(
            **{field.name: self.cleaned_data.get(field.name, "") for field in fields(Statement)}
        )
