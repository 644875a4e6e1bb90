import re
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import format_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calibration.models import Deadwood, SpheroidRun
from core.forms import ModelForm, NumberField
from core.tags import num
from vessels.forms import VersionedForm


class RowsField(forms.CharField):
    """A small table of figures, typed with spaces between them or pasted from a spreadsheet."""

    def __init__(self, **options: Any) -> None:
        spaced = _("Put spaces between the figures.")
        shown = {
            "label": options["label"],
            "help_text": format_lazy("{} {}", options["help_text"], spaced),
        }
        super().__init__(required=False, widget=forms.Textarea({"rows": 6, "wrap": "off"}), **shown)

    def clean(self, value: Any) -> list[list[Decimal]]:
        rows = []
        for count, line in enumerate(super().clean(value).splitlines(), start=1):
            try:
                cells = filter(None, re.split(r"[\s;]+|,\s", line))
                rows.append([NumberField().clean(cell) for cell in cells])
            except ValidationError as error:
                raise ValidationError(
                    gettext("Row %(row)d") % {"row": count} + f": {error.messages[0]}"
                ) from None
        return [row for row in rows if row]

    def prepare_value(self, value: Any) -> Any:
        return (
            "\n".join("  ".join(map(num, row)) for row in value)
            if isinstance(value, list)
            else value
        )


class SpheroidRunForm(VersionedForm):
    class Meta(ModelForm.Meta):
        model = SpheroidRun
        fields = SpheroidRun.STATED
        field_classes = {"arcs": RowsField, "diameters": RowsField}


class DeadwoodForm(VersionedForm):
    class Meta(ModelForm.Meta):
        model = Deadwood
        fields = Deadwood.STATED
