"""What the pages that import a file share."""

from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.models import User
from accounts.requests import Request
from core.views import bind, show_form
from vessels import selectors, services
from vessels.forms import PASTED, UploadForm
from vessels.models import Upload


def upload_page(request: Request, **context: Any) -> HttpResponse:
    """Takes a file, and goes on to its preview, one step further down the address."""
    form = bind(UploadForm, request, initial={"pasted": _pasted_before(request)})
    if form.is_valid():
        upload = services.keep_upload(request.user, *form.name_and_content)
        return redirect(f"{request.path}{upload.pk}/")
    lead = _("Any layout will do. You see how it was understood before anything is saved.")
    return show_form(request, form, "vessels/form.html", lead=lead, submit=_("Preview"), **context)


@require_safe
def progress(request: Request, upload_id: int) -> HttpResponse:
    upload = get_object_or_404(selectors.uploads(request.user).defer("content"), pk=upload_id)
    return JsonResponse({"percent": upload.percent_done})


def preview_context(request: Request, upload: Upload, **context: Any) -> dict[str, Any]:
    """What every preview needs. Its upload page is one step up the address."""
    return {"upload": upload, "upload_page": request.path.rsplit("/", 2)[0] + "/", **context}


def upload_of(user: User, upload_id: int) -> Upload:
    return get_object_or_404(selectors.uploads(user), pk=upload_id)


def _pasted_before(request: Request) -> str:
    again = request.GET.get("again", "")[:18]
    found = selectors.uploads(request.user).filter(name=PASTED)
    upload = found.filter(pk=again).first() if again.isdecimal() else None
    return bytes(upload.content).decode(errors="replace") if upload else ""
