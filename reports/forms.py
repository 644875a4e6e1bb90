import datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.forms import PasswordConfirmationForm
from core.forms import DayField, NumberField
from reports.pdf.fonts import unprintable


class PeriodForm(forms.Form):
    start = DayField(
        label=pgettext_lazy("range", "From"),
        required=False,
        help_text=_("Empty: from the first entry."),
    )
    end = DayField(
        label=pgettext_lazy("range", "To"), required=False, help_text=_("Empty: up to today.")
    )

    def clean_end(self) -> datetime.date:
        return self.cleaned_data["end"] or timezone.localdate()


class SignatureForm(PasswordConfirmationForm):
    seen = forms.CharField(widget=forms.HiddenInput)
    remark = forms.CharField(
        label=_("Remark, printed in your signature's box"),
        max_length=240,
        required=False,
        help_text=_("It is also shown on the public verification page."),
    )
    with_reservation = forms.BooleanField(label=_("I sign with reservation"), required=False)
    own_figure = NumberField(
        label=_("My own VEF, vessel/shore"),
        required=False,
        decimal_places=4,
        min_value=Decimal("0.9"),
        max_value=Decimal("1.1"),
        help_text=_("Only if it differs. It is shown beside the ship's, as a reservation."),
    )
    field_order = ["with_reservation", "own_figure", "remark", "password"]

    def __init__(self, *args: Any, is_inspector: bool, is_vef_form: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not is_inspector:
            del self.fields["remark"], self.fields["with_reservation"]
        if not is_inspector or not is_vef_form:
            del self.fields["own_figure"]

    def clean_remark(self) -> str:
        remark: str = self.cleaned_data["remark"]
        if letters := unprintable(remark):
            message = _("This server cannot print these letters: %(letters)s. Say it without them.")
            raise forms.ValidationError(message % {"letters": " ".join(letters[:20])})
        return remark

    @property
    def statement(self) -> dict[str, Any]:
        names = ("remark", "with_reservation", "own_figure")
        return {name: self.cleaned_data[name] for name in names if name in self.fields}


class ProtestForm(forms.Form):
    addressee = forms.CharField(
        label=_("To"), max_length=200, help_text=_("The terminal or shipper.")
    )
    port = forms.CharField(label=_("Terminal or port"), max_length=120, required=False)
    cargo = forms.CharField(label=_("Cargo"), max_length=120, required=False)
    remarks = forms.CharField(
        label=_("Remarks"), max_length=1500, required=False, widget=forms.Textarea({"rows": 4})
    )


class IssueVefForm(forms.Form):
    withhold = forms.BooleanField(
        label=_("Leave out cargoes, ports, comments and the words of agreements"),
        required=False,
        help_text=_("A terminal that may not read your log can download the form only then."),
    )


class VerifyForm(forms.Form):
    file = forms.FileField(label=_("The PDF you were given"))


class DeparturesForm(forms.Form):
    reason = forms.CharField(
        label=_("Why the table can be certified all the same"),
        help_text=_("The departures and this reason stand on page 1, and on the public page."),
        max_length=500,
        widget=forms.Textarea({"rows": 3}),
    )
