from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.middleware.locale import LocaleMiddleware
from django.utils import translation
from django.utils.translation import gettext as _

from core.api.errors import error_response
from core.views import is_api
from sheets.grid import MOST_BYTES

# Room for the largest file, or for pasted cells once percent-encoded.
_MOST_BODY_BYTES = 64 * 2**20

Handler = Callable[[HttpRequest], HttpResponse]


def guard(get_response: Handler) -> Handler:
    """Refuse what no page takes, and keep browsers from showing a figure from their cache."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > _MOST_BODY_BYTES:
            text = _("The upload is larger than %(most)d MB.") % {"most": MOST_BYTES // 2**20}
            if is_api(request):
                return error_response(413, "too-large", text)
            return HttpResponse(text, status=413, content_type="text/plain; charset=utf-8")
        response = get_response(request)
        response.headers.setdefault("Cache-Control", "private, no-cache")
        return response

    return middleware


class Language(LocaleMiddleware):
    """Pages follow the reader's language. The API answers every program alike, in English."""

    def process_request(self, request: HttpRequest) -> None:
        if is_api(request):
            translation.activate("en")
            return
        super().process_request(request)
        # 1,500 must keep its meaning in a shared link, or when another tab changes the language.
        typed_in = request.POST.get("typed_in") or request.GET.get("typed_in")
        if typed_in in dict(settings.LANGUAGES):
            translation.activate(typed_in)
