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


def preview_context(request: Request, upload: Upload, **context: Any) -> dict[str, Any]:
    """What every preview needs. Its upload page is one step up the address."""
    return {"upload": upload, "upload_page": request.path.rsplit("/", 2)[0] + "/", **context}


def upload_of(user: User, upload_id: int) -> Upload:
    return get_object_or_404(Upload, owner=user, pk=upload_id)
