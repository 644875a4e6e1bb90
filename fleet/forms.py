from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.forms import DayField
from fleet.overview import NEEDS, SORTS
from voyages.models import Direction


class OverviewForm(forms.Form):
    search = forms.CharField(max_length=120, required=False)
    need = forms.ChoiceField(choices=NEEDS, required=False)
    sort = forms.ChoiceField(
        choices={sign + key: key for key in SORTS for sign in ("", "-")}, required=False
    )

    def choices(self) -> dict[str, str]:
        """Those that can be read: the page shows which are in force."""
        self.is_valid()
        return self.cleaned_data


class TerminalsForm(forms.Form):
    direction = forms.ChoiceField(label=_("Log"), choices=Direction, required=False)
    since = DayField(label=pgettext_lazy("range", "From"), required=False)
