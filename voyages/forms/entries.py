import json
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.forms import PasswordConfirmationForm
from core.forms import ModelForm, NumberField
from core.secrets import digest, new_secret
from metrology.vef.slips import Slip
from sheets.logs import COLUMNS
from vessels.forms import NamesField, RecordForm, reason_field
from vessels.models import Unit
from voyages.models import Direction, Entry
from voyages.models.entries import QUANTITY, above_zero

_LABELS = {
    Direction.LOAD: {
        "date": _("Bill of lading date"),
        "vessel_tcv": _("Vessel sailing TCV"),
        "obq_rob": _("OBQ"),
        "shore_tcv": _("Bill of lading TCV"),
    },
    Direction.DISCHARGE: {
        "date": _("Discharge date"),
        "vessel_tcv": _("Vessel arrival TCV"),
        "obq_rob": _("ROB"),
        "shore_tcv": _("Outturn TCV"),
    },
}
SUGGESTED = ("port", "cargo", "inspection_company")


def quantity(label: Any, **options: Any) -> NumberField:
    return NumberField(label=label, validators=[above_zero], **QUANTITY, **options)


def late_line_reason() -> forms.CharField:
    return reason_field(
        _("Reason for this line"), _("Kept in the history. Needed only if you are asked.")
    )


class EntryForm(RecordForm):
    """Give it an instance that has its vessel and direction."""

    tanks = NamesField(label=_("Tanks used"), required=False, help_text=_("Such as 1P, 1S, 3C."))
    unit = forms.ChoiceField(label=_("Unit"), choices=Unit)
    token = forms.CharField(widget=forms.HiddenInput, initial=new_secret, required=False)

    class Meta(ModelForm.Meta):
        model = Entry
        fields = COLUMNS
        help_texts = {
            "shore_tcv": _("Leave empty if it is still to come."),
            "basis": _("A metered FPSO counts as shore; a ship-to-ship transfer does not."),
            "capacity_pct": _("Of this entry's net quantity. Empty: from the vessel's capacity."),
        }
        widgets = {name: forms.TextInput({"list": f"known-{name}"}) for name in SUGGESTED}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.questions: list[Slip] = []
        if not self.instance.pk:
            self.fields["reason"] = late_line_reason()
        for name, label in _LABELS[self.instance.direction].items():
            self.fields[name].label = label
        self.fields["obq_rob"].required = False
        self.fields["obq_rob"].widget.attrs["placeholder"] = "0"
        if not self.instance.pk and not self.initial.get("obq_rob"):
            self.initial["obq_rob"] = self.fields["obq_rob"].initial = None
        if self.instance.direction == Direction.DISCHARGE:
            del self.fields["arrival_figures"]
        for name, empty in (("gauging", _("Not stated")), ("exclusion", _("None"))):
            field: Any = self.fields[name]
            field.choices = [("", empty), *field.choices[1:]]

    def clean_obq_rob(self) -> Decimal:
        return self.cleaned_data["obq_rob"] or Decimal(0)

    def clean_comments(self) -> str:
        return str(self.cleaned_data["comments"]).replace("\r\n", "\n")

    @property
    def asks_reason(self) -> bool:
        return bool(self.instance.pk or self.data.get("reason") or self.has_error("reason"))

    @property
    def submission(self) -> str:
        """Same form, same values. Going back and typing another voyage makes a new one."""
        token = self.cleaned_data["token"]
        return digest(json.dumps([token, self.values()], default=str)) if token else ""

    @property
    def questions_key(self) -> str:
        return digest("".join(slip.message for slip in self.questions))

    def is_confirmed(self, slips: list[Slip]) -> bool:
        """True once the user has seen exactly these questions and saved again."""
        self.questions = slips
        return not slips or self.data.get("confirmed") == self.questions_key


class AttachmentForm(forms.Form):
    file = forms.FileField(
        label=_("Attach a PDF or picture"),
        help_text=_("Up to 20 MB. It becomes part of the record and cannot be removed."),
    )


class EntrySignatureForm(PasswordConfirmationForm):
    version = forms.IntegerField(widget=forms.HiddenInput)
