from django import forms
from django.utils.translation import gettext_lazy as _


class FirstAfterDockForm(forms.Form):
    was_first = forms.TypedChoiceField(
        label=_("Was it the first voyage after the dry dock?"),
        choices=[
            ("yes", _("Yes. It stays excluded.")),
            ("no", _("No, the log begins later. It counts like any other.")),
        ],
        coerce=lambda choice: choice == "yes",
        widget=forms.RadioSelect,
    )
    event = forms.IntegerField(widget=forms.HiddenInput)
    version = forms.IntegerField(widget=forms.HiddenInput)
