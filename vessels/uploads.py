import datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from sheets.files import require_size
from sheets.problems import Unreadable
from vessels.models import Upload

_KEPT = datetime.timedelta(days=2)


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
            raise ValidationError(gettext("Choose a file or paste cells, one of the two."))
        try:
            require_size(file.size if file else len(pasted))
        except Unreadable as error:
            raise ValidationError(str(error)) from None
        return self.cleaned_data

    def keep(self, user: User) -> Upload:
        Upload.objects.filter(at__lt=timezone.now() - _KEPT).delete()
        file = self.cleaned_data["file"]
        return Upload.objects.create(
            owner=user,
            name=file.name if file else gettext("pasted cells"),
            content=file.read() if file else self.cleaned_data["pasted"].encode(),
        )


class ReadingForm(forms.Form):
    """How to read an upload, where the file itself does not say."""

    sheet = forms.CharField(label=_("Sheet"), required=False, widget=forms.Select)
    decimal = forms.ChoiceField(
        label=_("Decimal mark"),
        required=False,
        choices=[("", _("From the file")), ("point", "1,234.5"), ("comma", "1.234,5")],
    )
    encoding = forms.ChoiceField(
        label=_("Text encoding"),
        required=False,
        choices=[
            ("", _("From the file")),
            ("cp1252", _("Western")),
            ("cp1250", _("Central European")),
            ("cp1251", _("Cyrillic")),
            ("cp1253", _("Greek")),
            ("cp1254", _("Turkish")),
            ("gb18030", _("Chinese")),
        ],
    )

    def offer_sheets(self, names: list[str]) -> None:
        choices = [("", gettext("The best match")), *((name, name) for name in names)]
        self.fields["sheet"].widget = forms.Select(choices=choices)


def upload_of(user: User, upload_id: int) -> Upload:
    return get_object_or_404(Upload, owner=user, pk=upload_id)
