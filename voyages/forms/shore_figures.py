from django import forms

from core.forms import ModelForm
from voyages.models import ShoreFigure


class ShoreFigureForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = ShoreFigure
        fields = ShoreFigure.STATED


class AcceptanceForm(forms.Form):
    entry = forms.IntegerField(widget=forms.HiddenInput)
    replaces = forms.IntegerField(widget=forms.HiddenInput, required=False)
