from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from sheets.logs import LogOptions
from sheets.logs.headings import FIELDS
from vessels.history import label
from vessels.models import Unit
from vessels.uploads import MappingForm
from voyages.models import Entry
from voyages.services.imports import COUNT, EXCLUDE, Choices

DECISIONS = [("", _("Decide…")), (COUNT, _("It counts")), (EXCLUDE, _("Exclude it"))]
_CHECK_COLUMNS = {
    "vessel_name": _("Vessel"),
    "net": _("Net (vessel less OBQ or ROB)"),
    "ratio": _("Ratio (checked only)"),
}


class ImportForm(MappingForm):
    """The preview's controls. Decisions on doubtful rows come as `decide-N`."""

    unit = forms.ChoiceField(
        label=_("Unit"), required=False, choices=[("", _("From the file")), *Unit.choices]
    )
    date_order = forms.ChoiceField(
        label=_("A date such as 03/04 means"),
        required=False,
        choices=[("", _("From the file")), ("dmy", _("3 April")), ("mdy", _("March 4"))],
    )
    vessel = forms.CharField(label=_("Vessel"), required=False, widget=forms.HiddenInput)
    other_rows = forms.ChoiceField(
        label=_("For all rows not decided above"), required=False, choices=DECISIONS
    )
    revive = forms.BooleanField(label=_("Import rows that were voided earlier"), required=False)

    @property
    def meanings(self) -> dict[str, Any]:
        return {name: _CHECK_COLUMNS.get(name) or label(Entry(), name) for name in FIELDS}

    def choices(self, direction: str) -> Choices:
        data = self.cleaned_data
        stated = {name: data.get(name, "") for name in ("unit", "date_order", "vessel")}
        reading = LogOptions(direction=direction, columns=self.columns, **self.reading, **stated)
        decisions = self.numbered("decide-")
        return Choices(reading, decisions, data.get("other_rows", ""), data.get("revive", False))
