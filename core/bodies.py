"""Handing Django a request's whole body and its length, or nothing.

Django takes a body of unstated length for an empty one, and granian ends a body that was cut
off just as it ends a whole one. Half a form can still be valid, with half a figure in it.
"""

from collections.abc import Iterable
from io import BytesIO
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from django.http import HttpRequest
from django.utils.http import parse_header_parameters
from django.utils.translation import gettext as _

from sheets.grid import MOST_BYTES

_FAULT = "vefsite.body_fault"


def with_whole_bodies(application: WSGIApplication) -> WSGIApplication:
    def wrapped(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if environ["REQUEST_METHOD"] not in ("GET", "HEAD"):
            environ[_FAULT] = _take_in(environ)
        return application(environ, start_response)

    return wrapped


def refusal(request: HttpRequest) -> tuple[int, str, str] | None:
    """The status, code and message, if the body cannot be used."""
    if (_length(request.META) or 0) > settings.MOST_BODY_BYTES:
        most = MOST_BYTES // 2**20
        return 413, "too-large", _("The upload is larger than %(most)d MB.") % {"most": most}
    match request.META.get(_FAULT):
        case "incomplete":
            return 400, "incomplete", _("Only part of the request arrived. Nothing was saved.")
        case "length-required":
            text = _("Send this request with a Content-Length. Nothing was saved.")
            return 411, "length-required", text
    return None


def _length(environ: WSGIEnvironment) -> int | None:
    stated = str(environ.get("CONTENT_LENGTH", ""))
    return int(stated) if stated.isdecimal() else None


def _take_in(environ: WSGIEnvironment) -> str | None:
    """Returns the fault, if there is one."""
    stated, most = _length(environ), settings.MOST_BODY_BYTES
    if stated is not None:
        return "incomplete" if stated <= most and len(_read(environ, stated)) < stated else None
    is_chunked = "HTTP_TRANSFER_ENCODING" in environ
    # HTTP/2 needs neither header.
    if not is_chunked and environ["SERVER_PROTOCOL"].startswith("HTTP/1"):
        return None
    # Django's development server does not decode chunks.
    if not environ.get("wsgi.input_terminated"):
        return "length-required"
    body = _read(environ, most + 1)
    environ["CONTENT_LENGTH"] = str(len(body))
    return _doubt(body, environ.get("CONTENT_TYPE", ""))


def _read(environ: WSGIEnvironment, most: int) -> bytes:
    stream, kept = environ["wsgi.input"], BytesIO()
    while (left := most - kept.tell()) and (piece := stream.read(min(left, 2**20))):
        kept.write(piece)
    kept.seek(0)
    environ["wsgi.input"] = kept
    return kept.getvalue()


def _doubt(body: bytes, content_type: str) -> str | None:
    """With no length, only the body itself can show that it is whole."""
    try:
        kind, parameters = parse_header_parameters(content_type)
    except (ValueError, LookupError):
        return "length-required"
    if kind == "application/x-www-form-urlencoded":
        return "length-required"
    if kind == "multipart/form-data":
        return None if f"--{parameters.get('boundary')}--".encode() in body else "incomplete"
    # The parser refuses any other part of a JSON object, but is not called for none of it.
    return "incomplete" if kind == "application/json" and not body else None
