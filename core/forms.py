import datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

import lingo
from sheets.dates import evident_order, parse_date
from sheets.numbers import parse_number


class Renderer(TemplatesSetting):
    form_template_name = "core/fields.html"
    field_template_name = "core/field.html"


class NumberField(forms.DecimalField):
    """Takes 849,442 and 849442 alike, with the decimal mark of the user's language."""

    widget = forms.TextInput(
        attrs={"inputmode": "decimal", "class": "figure", "autocomplete": "off"}
    )

    def to_python(self, value: Any) -> Decimal | None:  # type: ignore[override]
        if value is None or not str(value).strip():
            return None
        if isinstance(value, Decimal | int):
            return Decimal(value)
        try:
            return parse_number(str(value), lingo.decimal_mark())
        except ValueError as error:
            raise ValidationError(str(error), code="invalid") from None

    def validate(self, value: Any) -> None:
        """Says what was read, since a figure out of range often has the wrong mark."""
        super().validate(value)
        if value is None:
            return
        low, high = (Decimal(str(one or 0)) for one in (self.min_value, self.max_value))
        if self.min_value is not None and value < low:
            message, limit = _("This reads as %(value)s. It must be at least %(limit)s."), low
        elif self.max_value is not None and value > high:
            message, limit = _("This reads as %(value)s. It must be at most %(limit)s."), high
        else:
            return
        raise ValidationError(
            message % {"value": lingo.number(value), "limit": lingo.number(limit)}
        )

    def prepare_value(self, value: Any) -> Any:
        return lingo.number(value) if isinstance(value, Decimal) else value


class DayField(forms.DateField):
    """Takes any spelling that can mean only one day."""

    widget = forms.DateInput(
        format="%Y-%m-%d", attrs={"placeholder": gettext_lazy("YYYY-MM-DD"), "autocomplete": "off"}
    )

    def to_python(self, value: Any) -> datetime.date | None:
        if value is None or not str(value).strip():
            return None
        text = str(value).strip()
        order, doubtful = evident_order([text])
        if doubtful:
            raise ValidationError(
                _("“%(text)s” can mean two days. Type %(first)s or %(second)s.")
                % {
                    "text": text,
                    "first": parse_date(text, "dmy"),
                    "second": parse_date(text, "mdy"),
                },
                code="ambiguous",
            )
        try:
            if text.isdecimal() and len(text) != 8:
                raise ValueError(_("Type the date as year-month-day."))
            return parse_date(text, order or "dmy")
        except ValueError as error:
            raise ValidationError(str(error), code="invalid") from None


def form_field(field: "models.Field[Any, Any]", **options: Any) -> forms.Field | None:
    """A model form's `formfield_callback`: our numbers and dates, and short text areas."""
    if isinstance(field, models.DecimalField):
        options.setdefault("form_class", NumberField)
        for one in field.validators:
            if isinstance(one, MinValueValidator | MaxValueValidator):
                options.setdefault(one.code, one.limit_value)
    elif field.choices and "choices" not in options and (field.blank or not field.has_default()):
        options["choices"] = field.get_choices(blank_choice=[("", "–")])
    elif type(field) is models.DateField:
        options.setdefault("form_class", DayField)
    elif isinstance(field, models.TextField):
        options.setdefault("widget", forms.Textarea(attrs={"rows": 2}))
    return field.formfield(**options)


class ModelForm(forms.ModelForm):
    """Collects values for a service. It never saves."""

    class Meta:
        formfield_callback = form_field

    def values(self) -> Any:
        """By name. Each service's input type says which it takes."""
        return {
            name: self.cleaned_data[name] for name in self._meta.fields or () if name in self.fields
        }


def limit_choices(field: Any, queryset: "models.QuerySet[Any]") -> None:
    """A model choice field offers, and accepts, only these."""
    field.queryset = queryset


class ReasonForm(forms.Form):
    reason = forms.CharField(label=gettext_lazy("Reason"), max_length=500)
