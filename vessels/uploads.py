import datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from accounts.requests import Request
from core.views import bind, form_page
from sheets.files import require_size
from sheets.grid import text_of
from sheets.problems import Unreadable
from sheets.tables import Table
from vessels.models import Upload

_MOST_COLUMNS_SHOWN = 80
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

    @property
    def reading(self) -> dict[str, Any]:
        return {name: self.cleaned_data.get(name, "") for name in ("decimal", "sheet", "encoding")}

    def offer_sheets(self, names: list[str]) -> None:
        choices = [("", gettext("The best match")), *((name, name) for name in names)]
        self.fields["sheet"].widget = forms.Select(choices=choices)


class MappingForm(ReadingForm):
    """With the meaning of each column, which comes as `column-N`."""

    # The sheet and encoding under which the columns on the page were found.
    mapped = forms.CharField(required=False, strip=False)

    @property
    def meanings(self) -> dict[str, Any]:
        raise NotImplementedError

    @property
    def source(self) -> str:
        return "{sheet}/{encoding}".format(**self.reading)

    @property
    def columns(self) -> dict[str, int] | None:
        chosen = self.numbered("column-")
        return {name: n for n, name in chosen.items() if name in self.meanings} if chosen else None

    def clashes(self) -> list[str]:
        chosen = list(self.numbered("column-").values())
        twice = (text for name, text in self.meanings.items() if chosen.count(name) > 1)
        return [gettext("Two columns are both “%(name)s”.") % {"name": text} for text in twice]

    def numbered(self, prefix: str) -> dict[int, str]:
        if self.cleaned_data.get("mapped") != self.source:
            return {}
        numbers = {key: key.removeprefix(prefix) for key in self.data if key.startswith(prefix)}
        return {int(n[:9]): self.data[key] for key, n in numbers.items() if n.isdecimal()}


def columns_shown(table: Table, mapping: dict[str, int]) -> list[tuple[int, str, str, list[str]]]:
    """For the mapping's table: each column's number, heading, meaning and first values."""
    chosen = {column: name for name, column in mapping.items()}
    samples = list(table.rows.values())[:3]
    return [
        (n, heading, chosen.get(n, ""), [text_of(row[n])[:30] for row in samples])
        for n, heading in enumerate(table.headings)
        if heading or any(row[n] != "" for row in samples)
    ][:_MOST_COLUMNS_SHOWN]


def upload_page(request: Request, **context: Any) -> HttpResponse:
    """Takes a file, and goes on to its preview, one step further down the address."""
    return form_page(
        request,
        bind(UploadForm, request, initial={"pasted": _pasted_before(request)}),
        lambda form: redirect(f"{request.path}{form.keep(request.user).pk}/"),
        "vessels/form.html",
        lead=_("Any layout will do. You see how it was understood before anything is saved."),
        submit=_("Preview"),
        **context,
    )


def _pasted_before(request: Request) -> str:
    again = request.GET.get("again", "")[:18]
    found = Upload.objects.filter(owner=request.user, name=gettext("pasted cells"))
    upload = found.filter(pk=again).first() if again.isdecimal() else None
    return bytes(upload.content).decode(errors="replace") if upload else ""


def upload_of(user: User, upload_id: int) -> Upload:
    return get_object_or_404(Upload, owner=user, pk=upload_id)
