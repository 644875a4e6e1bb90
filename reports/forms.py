import datetime

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.forms import PasswordConfirmationForm
from core.forms import DayField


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
        label=_("Remark, printed in your signature's box"), max_length=240, required=False
    )
    field_order = ["remark", "password"]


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
        label=_("Leave out cargoes, ports and comments"),
        required=False,
        help_text=_("A terminal that may not read your log can download the form only then."),
    )


class VerifyForm(forms.Form):
    file = forms.FileField(label=_("The PDF you were given"))
