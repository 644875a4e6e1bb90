from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.forms import DayField


class PeriodForm(forms.Form):
    start = DayField(label=_("From"), required=False, help_text=_("Empty: from the first entry."))
    end = DayField(label=_("To"), required=False, help_text=_("Empty: up to today."))

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        data["end"] = data.get("end") or timezone.localdate()
        if data.get("start") and data["start"] > data["end"]:
            raise ValidationError({"start": gettext("The period ends before it starts.")})
        return data
