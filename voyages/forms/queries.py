from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.forms import DayField, NumberField
from metrology import vef
from metrology.vef.selection import PART_CARGO_BELOW
from vessels.forms import NamesField
from vessels.models import Unit, Vessel
from voyages.logs import query_today
from voyages.models import Direction
from voyages.scopes import scope_for


def method_choices() -> list[tuple[str, str]]:
    return [(key, method.label) for key, method in vef.METHODS.items()]


class QueryForm(forms.Form):
    """Which VEF a page or form shows. Every field is optional."""

    direction = forms.ChoiceField(label=_("Log"), choices=Direction, required=False)
    method = forms.ChoiceField(label=_("Method"), choices=method_choices, required=False)
    as_of = DayField(label=_("As of"), required=False)
    partial = forms.BooleanField(label=_("Part cargoes only"), required=False)
    from_pct = NumberField(
        label=_("From, % of capacity"), required=False, min_value=0, max_value=PART_CARGO_BELOW
    )
    to_pct = NumberField(
        label=_("To, % of capacity"), required=False, min_value=1, max_value=PART_CARGO_BELOW
    )
    tanks = NamesField(label=_("Tank, tanks or group"), required=False)
    restate_in = forms.ChoiceField(
        label=_("Unit"), choices=[("", _("As logged")), *Unit.choices], required=False
    )

    def clean(self) -> dict[str, Any]:
        low, high = self.cleaned_data.get("from_pct"), self.cleaned_data.get("to_pct")
        if low and high and low > high:
            raise ValidationError({"to_pct": gettext("The band ends below its start.")})
        return self.cleaned_data

    @property
    def is_scoped(self) -> bool:
        return any(self.data.get(name) for name in ("partial", "from_pct", "to_pct", "tanks"))

    @property
    def chosen_direction(self) -> str:
        return str(self.cleaned_data.get("direction") or Direction.LOAD)

    def options(self, vessel: Vessel) -> dict[str, Any]:
        data = self.cleaned_data
        scope = scope_for(vessel, data["partial"], data["from_pct"], data["to_pct"], data["tanks"])
        return {"scope": scope} | {name: data[name] for name in ("method", "as_of", "restate_in")}

    def query(self, vessel: Vessel) -> vef.Query:
        return query_today(vessel, self.chosen_direction, **self.options(vessel))
