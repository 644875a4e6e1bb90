from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import DayField
from metrology.vef import METHODS
from voyages.models import Direction


def method_choices() -> list[tuple[str, str]]:
    return [(key, method.label) for key, method in METHODS.items()]


class QueryForm(forms.Form):
    """Which VEF a page or form shows. Every field is optional."""

    direction = forms.ChoiceField(label=_("Log"), choices=Direction, required=False)
    method = forms.ChoiceField(label=_("Method"), choices=method_choices, required=False)
    as_of = DayField(label=_("As of"), required=False)

    @property
    def chosen_direction(self) -> str:
        return str(self.cleaned_data.get("direction") or Direction.LOAD)

    @property
    def options(self) -> dict[str, Any]:
        return {name: self.cleaned_data.get(name) for name in ("method", "as_of")}
