"""Users' text in HTML. It is treated after rendering, so that no template can forget to."""

import html
import re
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from core.api.errors import error_response
from core.views import is_api
from lingo.characters import UNSHOWABLE, encodable
from lingo.direction import RIGHT_TO_LEFT, contained

Handler = Callable[[HttpRequest], HttpResponse]

_PLAIN_BYTES = bytes(range(0x20, 0x7F)) + b"\t\n\r"
# What a form sends back must stay as it is, so attributes and text areas are passed over.
_PARTS = re.compile(r"<(textarea|script|style)\b.*?</\1>|<[^>]*>|(?P<text>[^<]+)", re.DOTALL)
_END_OF_LINE = re.compile(
    r"(?:</(?:a|b|code|small|span|strong)>\s*)*</(?:d[dt]|div|h\d|li|option|p|t[dh]|title)>"
)


def contained_html(markup: str) -> str:
    """Our own templates' output, in which every `<` and `>` of users' is escaped."""

    def treated(part: re.Match[str]) -> str:
        if not part["text"] or not _needs_care(part["text"]):
            return part[0]
        is_followed = not _END_OF_LINE.match(markup, part.end())
        return html.escape(contained(html.unescape(part[0]), is_followed=is_followed))

    return _PARTS.sub(treated, markup) if _needs_care(markup) else markup


def safe_text(get_response: Handler) -> Handler:
    """Middleware. It belongs inside GZip, and before anything that reads a request's fields."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.encoding and not _is_text(request):
            text = _("The request cannot be read as %(encoding)s text. Send it as UTF-8.")
            text %= {"encoding": request.encoding}
            if is_api(request):
                return error_response(400, "bad-request", text)
            return HttpResponse(text, status=400, content_type="text/plain; charset=utf-8")
        response = get_response(request)
        is_page = not response.streaming and response.get("Content-Type", "").startswith(
            "text/html"
        )
        # Dropping the plain bytes first makes the look at a usual page far cheaper.
        if is_page and _needs_care(response.content.translate(None, _PLAIN_BYTES).decode()):
            response.content = contained_html(response.content.decode())
            if response.has_header("Content-Length"):
                response["Content-Length"] = len(response.content)
        return response

    return middleware


def _needs_care(text: str) -> bool:
    return bool(RIGHT_TO_LEFT.search(text) or UNSHOWABLE.search(text))


def _is_text(request: HttpRequest) -> bool:
    """Django decodes by any codec that Content-Type names, and UTF-7 can give half a character."""
    try:
        b"a".decode(request.encoding or "utf-8", "replace")
        # The API reads its own bodies, and its fields refuse such text.
        sent = (request.GET,) if is_api(request) else (request.GET, request.POST)
        texts = [text for one in sent for name, values in one.lists() for text in (name, *values)]
    except (LookupError, UnicodeError):
        return False
    return all(encodable(text) == text for text in texts)
