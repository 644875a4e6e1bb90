import re
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.models import Company, Role, User
from core.forms import ModelForm, ReasonForm, limit_choices
from core.limits import MOST_NAMES, require_at_most
from sheets.files import require_size
from sheets.logs.rows import split_tanks
from sheets.problems import Unreadable
from vessels.models import Event, Grant, Tank, TankGroup, Vessel
from vessels.models.events import Change

PASTED = _("pasted cells")


class NamesField(forms.CharField):
    """A list of names, typed with commas between them."""

    def clean(self, value: Any) -> list[str]:
        names = list(split_tanks(super().clean(value)))
        require_at_most(MOST_NAMES, names)
        return names

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list | tuple) else value


def reason_field(label: Any, help_text: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=500, required=False, help_text=help_text)


class VersionedForm(ModelForm):
    """When it edits, it remembers which version the user saw."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.fields["version"] = forms.IntegerField(
                initial=self.instance.version, widget=forms.HiddenInput
            )


class RecordForm(VersionedForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.fields["reason"] = reason_field(
                _("Reason for the correction"),
                _("Kept in the history. Not needed for a shore figure or a name that was missing."),
            )


class VoidForm(ReasonForm):
    version = forms.IntegerField(widget=forms.HiddenInput)


class VesselForm(VersionedForm):
    imo = forms.CharField(
        label=_("IMO number"), required=False, help_text=_("Barges may have none.")
    )
    former_names = NamesField(
        label=_("Former names"),
        required=False,
        help_text=_("With commas between. Renaming the vessel adds its old name here."),
    )

    class Meta(ModelForm.Meta):
        model = Vessel
        fields = ["name", "kind", "imo", "unit", "capacity", "former_names", "officers", "barges"]
        widgets = {"officers": forms.CheckboxSelectMultiple, "barges": forms.CheckboxSelectMultiple}
        help_texts = {
            "officers": _("Officers see only the vessels assigned to them."),
            "barges": _("For a combination tow only: the barges that make it up."),
        }

    def __init__(self, *args: Any, company: Company, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        kinds = [kind for kind in Vessel.Kind.choices if kind[0] != Vessel.Kind.SITE]
        self.fields["kind"] = forms.ChoiceField(label=_("Type"), choices=kinds)
        assigned = self.instance.officers.all() if self.instance.pk else []
        choices = {
            "officers": company.people.filter(
                Q(is_active=True) | Q(pk__in=assigned), role=Role.OFFICER
            ),
            "barges": company.vessels.filter(kind=Vessel.Kind.BARGE).exclude(pk=self.instance.pk),
        }
        for name, queryset in choices.items():
            limit_choices(self.fields[name], queryset)
            if not queryset.exists():
                del self.fields[name]
        # The capacity decides which of the logged voyages are part cargoes.
        if self.instance.pk and self.instance.entry_set.exists():
            self.fields["reason"] = reason_field(
                _("Reason for a change of capacity or unit"),
                _("Kept in the history, since it decides which voyages are part cargoes."),
            )

    def clean_imo(self) -> str:
        return re.sub(r"(?i)imo|\s", "", self.cleaned_data["imo"])


class SiteForm(VersionedForm):
    class Meta(ModelForm.Meta):
        model = Vessel
        fields = ["name"]


class NewTanksForm(forms.Form):
    name = NamesField(
        label=_("Names"), help_text=_("One or many, with commas between: 1P, 1S, 2P, 2S, Slop P")
    )


class TankForm(VersionedForm):
    class Meta(ModelForm.Meta):
        model = Tank
        fields = ["name", "capacity", "in_service"]


class TankGroupForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = TankGroup
        fields = ["name", "tanks"]
        widgets = {"tanks": forms.CheckboxSelectMultiple}
        help_texts = {"name": _("Type it as an entry's tanks, in place of listing them.")}

    def __init__(self, *args: Any, vessel: Vessel, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        limit_choices(self.fields["tanks"], vessel.tanks.all())


class EventForm(RecordForm):
    changes = forms.MultipleChoiceField(
        label=_("What changed"),
        choices=Change,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_(
            "Any of these restarts the VEF history under API 17.9: earlier voyages drop out."
        ),
    )

    class Meta(ModelForm.Meta):
        model = Event
        fields = [name for name in Event.FACTS if name != "next_voyage_unlogged_in_tows"]


class BargeEventForm(EventForm):
    next_voyage_unlogged_in_tows = forms.BooleanField(
        label=_("The first voyage after this dry dock is not in a tow's log"), required=False
    )

    class Meta(EventForm.Meta):
        fields = list(Event.FACTS)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.next_voyage_unlogged_in_tows is None:
            self.initial["next_voyage_unlogged_in_tows"] = self.instance.next_voyage_unlogged


class GrantForm(ModelForm):
    partner: "forms.ModelChoiceField[User]" = forms.ModelChoiceField(
        label=_("Who"), queryset=None, required=False, empty_label=_("Someone new, by a link")
    )
    field_order = ["partner"]

    class Meta(ModelForm.Meta):
        model = Grant
        fields = ["role", "invitee", "email", "until", "shares_log"]

    def __init__(
        self, *args: Any, partners: QuerySet[User], terminals: bool, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        if not terminals:
            partners = partners.filter(role=Role.INSPECTOR)
            del self.fields["role"], self.fields["shares_log"]
        field: Any = self.fields["partner"]
        field.queryset = partners
        field.label_from_instance = lambda p: f"{p}, {p.company} ({p.get_role_display()})"
        if partners.exists():
            self.fields["invitee"].required = False
        else:
            del self.fields["partner"]


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        required=False,
        max_length=200,
        help_text=_("xlsx, xls, ods, CSV or TSV, as you keep it. Up to 20 MB."),
    )
    pasted = forms.CharField(
        label=_("Or paste cells, with their headings"),
        required=False,
        strip=False,
        widget=forms.Textarea(attrs={"rows": 6, "wrap": "off"}),
    )

    def clean(self) -> dict[str, Any]:
        file, pasted = self.cleaned_data.get("file"), self.cleaned_data.get("pasted", "")
        if not self.errors and bool(file) == bool(pasted.strip()):
            raise forms.ValidationError(_("Choose a file or paste cells, one of the two."))
        try:
            require_size(file.size if file else len(pasted))
        except Unreadable as error:
            raise forms.ValidationError(str(error)) from None
        return self.cleaned_data

    @property
    def name_and_content(self) -> tuple[str, bytes]:
        if file := self.cleaned_data["file"]:
            return file.name, file.read()
        return str(PASTED), self.cleaned_data["pasted"].encode()
