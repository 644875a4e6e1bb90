from django import forms
from django.utils.translation import gettext_lazy as _

from sheets.logs import LogOptions
from sheets.logs.headings import FIELDS
from vessels.history import label
from vessels.models import Unit
from vessels.uploads import ReadingForm
from voyages.models import Entry
from voyages.services.imports import COUNT, EXCLUDE, Choices

DECISIONS = [("", _("Decide…")), (COUNT, _("It counts")), (EXCLUDE, _("Exclude it"))]
_CHECK_COLUMNS = {
    "vessel_name": _("Vessel"),
    "net": _("Net (vessel less OBQ or ROB)"),
    "ratio": _("Ratio (checked only)"),
}


def meanings() -> list[tuple[str, object]]:
    return [(name, _CHECK_COLUMNS.get(name) or label(Entry(), name)) for name in FIELDS]


class ImportForm(ReadingForm):
    """The preview's controls. Columns and decisions come as `column-N` and `decide-N`."""

    unit = forms.ChoiceField(
        label=_("Unit"), required=False, choices=[("", _("From the file")), *Unit.choices]
    )
    date_order = forms.ChoiceField(
        label=_("03/04/2026 means"),
        required=False,
        choices=[("", _("From the file")), ("dmy", _("3 April")), ("mdy", _("March 4"))],
    )
    vessel = forms.CharField(label=_("Vessel"), required=False, widget=forms.HiddenInput)
    other_rows = forms.ChoiceField(
        label=_("For all rows not decided above"), required=False, choices=DECISIONS
    )
    revive = forms.BooleanField(label=_("Import rows that were voided earlier"), required=False)
    # The sheet and encoding under which the columns on the page were found.
    mapped = forms.CharField(required=False, strip=False)

    @property
    def source(self) -> str:
        return f"{self.cleaned_data.get('sheet', '')}/{self.cleaned_data.get('encoding', '')}"

    def repeated_meanings(self) -> list[object]:
        chosen = list(self._numbered("column-").values())
        return [text for name, text in meanings() if chosen.count(name) > 1]

    def choices(self, direction: str) -> Choices:
        data = self.cleaned_data
        columns = {name: n for n, name in self._numbered("column-").items() if name in FIELDS}
        reading = LogOptions(
            direction=direction,
            columns=columns if data.get("mapped") == self.source else None,
            **{
                n: data.get(n, "")
                for n in ("unit", "decimal", "date_order", "sheet", "encoding", "vessel")
            },
        )
        decisions = self._numbered("decide-")
        return Choices(reading, decisions, data.get("other_rows", ""), data.get("revive", False))

    def _numbered(self, prefix: str) -> dict[int, str]:
        if self.cleaned_data.get("mapped") != self.source:
            return {}
        numbers = {key: key.removeprefix(prefix) for key in self.data if key.startswith(prefix)}
        return {int(n[:9]): self.data[key] for key, n in numbers.items() if n.isdecimal()}
