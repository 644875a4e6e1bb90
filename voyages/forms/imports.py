from django import forms
from django.utils.translation import gettext_lazy as _

from sheets.logs import LogOptions
from vessels.models import Unit
from vessels.previews import PreviewForm
from voyages.services.imports import Choices


class ImportForm(PreviewForm):
    unit = forms.ChoiceField(
        label=_("Unit"), required=False, choices=[("", _("From the file")), *Unit.choices]
    )
    date_order = forms.ChoiceField(
        label=_("A date such as 03/04 means"),
        required=False,
        choices=[("", _("From the file")), ("dmy", _("3 April")), ("mdy", _("March 4"))],
    )
    one_log = forms.BooleanField(label=_("Leave out the other log's rows"), required=False)
    revive = forms.BooleanField(label=_("Import rows that were voided earlier"), required=False)

    def choices(self, direction: str) -> Choices:
        data = self.cleaned_data
        reading = LogOptions(
            direction=direction,
            unit=data.get("unit", ""),
            date_order=data.get("date_order", ""),
            both_logs=not data.get("one_log"),
            **self.reading,
        )
        return Choices(reading, revive=data.get("revive", False))
