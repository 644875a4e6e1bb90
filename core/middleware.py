from collections.abc import Callable
from functools import partial

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.middleware.locale import LocaleMiddleware
from django.utils import translation

from core import bodies, disk
from core.api.errors import error_response
from core.outages import database
from core.views import is_api

Handler = Callable[[HttpRequest], HttpResponse]


def guard(get_response: Handler) -> Handler:
    """Refuse what cannot be taken, and keep browsers from showing a figure from their cache."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if refusal := bodies.refusal(request):
            status, code, text = refusal
            if is_api(request):
                return error_response(status, code, text)
            return HttpResponse(text, status=status, content_type="text/plain; charset=utf-8")
        if request.method in ("GET", "HEAD"):
            response = get_response(request)
        else:
            connection = database()
            connection.begin_request()
            with connection.execute_wrapper(partial(disk.refuse_additions, request)):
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
