"""What people, programs and monitors are told while the database is away or its disk is full."""

import sys
from contextlib import suppress
from typing import cast

from django.contrib.auth.decorators import login_not_required
from django.db import DEFAULT_DB_ALIAS, Error, InterfaceError, OperationalError, connections
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views import defaults
from django.views.decorators.http import require_safe

from core import disk
from core.api.errors import error_response
from core.database.base import DatabaseWrapper
from core.views import is_api

# SQLSTATEs: a broken connection, too many connections, a server that stops or starts.
_AWAY = ("08", "53300", "57P")


def database() -> DatabaseWrapper:
    return cast(DatabaseWrapper, connections[DEFAULT_DB_ALIAS])


@login_not_required
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    """The queue is left out on purpose: the application serves without it."""
    try:
        with database().cursor() as cursor:
            cursor.execute("SELECT 1")
    except Error:
        return JsonResponse({"status": "database unavailable"}, status=503)
    if disk.is_full():
        # Not 503, so that a balancer can tell a server that still serves reads.
        return JsonResponse({"status": "disk full"}, status=507)
    return JsonResponse({"status": "ok"})


def server_error(request: HttpRequest) -> HttpResponse:
    """Django's last resort, so it also sees what fails in middleware, such as reading a session."""
    error = sys.exc_info()[1]
    if disk.is_cause_of(error):
        cause = _("The server's disk is full. Tell whoever runs the server.")
        return _explain(request, 507, "disk-full", cause, in_doubt=database().has_committed)
    if _is_database_away(error):
        cause = _("The database is not available just now. Try again in a moment.")
        # A connection can break after the server has saved, and before it says so.
        in_doubt = database().was_reached
        response = _explain(request, 503, "database-unavailable", cause, in_doubt=in_doubt)
        response.headers["Retry-After"] = "5"
        return response
    if is_api(request):
        return error_response(500, "server-error", _("Something went wrong"))
    return defaults.server_error(request)


def _is_database_away(error: BaseException | None) -> bool:
    if not isinstance(error, OperationalError | InterfaceError):
        return False
    # With no state, the fault is not one that the server reported.
    state = getattr(error.__cause__, "sqlstate", None)
    return state is None or state.startswith(_AWAY)


def _explain(
    request: HttpRequest, status: int, code: str, cause: str, *, in_doubt: bool
) -> HttpResponse:
    outcome = ""
    if request.method not in ("GET", "HEAD", "OPTIONS"):
        doubt = _("What you sent may have been saved. Check before you send it again.")
        outcome = doubt if in_doubt else _("Nothing was saved.")
    if is_api(request):
        return error_response(status, code, f"{outcome} {cause}".strip())
    context = {"cause": cause, "outcome": outcome, "typed": _typed(request)}
    # Without the request, whose user and inbox would need the database.
    page = render_to_string("503.html", {**context, "csrf_token": get_token(request)})
    return HttpResponse(page, status=status)


def _typed(request: HttpRequest) -> list[tuple[str, str]]:
    """The form as it came, with its own CSRF token: a new one would vouch for a forged form.
    None if it held a file or a password, which a page must not carry."""
    with suppress(Exception):
        if not request.FILES and not any("password" in name for name in request.POST):
            return [(name, value) for name, values in request.POST.lists() for value in values]
    return []
