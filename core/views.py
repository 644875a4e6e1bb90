from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from django import forms
from django.contrib import messages
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views import defaults

from core.api.errors import error_response
from core.errors import Conflict

F = TypeVar("F", bound=forms.BaseForm)


def bind(form_class: type[F], request: HttpRequest, **options: Any) -> F:
    if request.method == "POST":
        return form_class(data=request.POST, files=request.FILES, **options)
    return form_class(**options)


@contextmanager
def refusals_on(form: forms.BaseForm) -> Iterator[None]:
    """What a service refuses goes onto the form, and the view carries on after the block."""
    try:
        yield
    except ValidationError as error:
        for name, errors in error.update_error_dict({}).items():
            form.add_error(name if name in form.fields else NON_FIELD_ERRORS, errors)


@contextmanager
def refusals_as_message(request: HttpRequest) -> Iterator[None]:
    """The same, for a button with no form to show a refusal on."""
    try:
        yield
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))


def show_form(
    request: HttpRequest, form: forms.BaseForm, template: str = "core/form.html", **context: Any
) -> HttpResponse:
    """With all that was typed."""
    faults = (fault for errors in form.errors.as_data().values() for fault in errors)
    status = 409 if any(isinstance(fault, Conflict) for fault in faults) else 200
    return render(request, template, {"form": form, **context}, status=status)


def form_page(
    request: HttpRequest,
    form: F,
    save: Callable[[F], HttpResponse | None],
    template: str = "core/form.html",
    **context: Any,
) -> HttpResponse:
    """Short for the usual page: `save` a valid form, else show it. None shows it too."""
    if form.is_valid():
        with refusals_on(form):
            if response := save(form):
                return response
    return show_form(request, form, template, **context)


def done(request: HttpRequest, message: str, to: Any, *args: Any) -> HttpResponse:
    messages.success(request, message)
    return redirect(to, *args)


def attempt(request: HttpRequest, act: Callable[[], object], to: Any, *args: Any) -> HttpResponse:
    with refusals_as_message(request):
        act()
        return done(request, _("Saved."), to, *args)
    return redirect(to, *args)


def page_of(request: HttpRequest, items: Any, size: int = 50) -> "Page[Any]":
    return Paginator(items, size).get_page(request.GET.get("page"))


def download(content: bytes, name: str, content_type: str, *, inline: bool = False) -> HttpResponse:
    safe_name = "".join(c if c.isalnum() or c in " ._-()" else "-" for c in name)
    disposition = content_disposition_header(not inline, safe_name) or "attachment"
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    return render(request, "403_csrf.html", status=403)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if is_api(request):
        return error_response(400, "bad-request", _("Request not understood"))
    return defaults.bad_request(request, exception)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if is_api(request):
        return error_response(
            404,
            "not-found",
            _(
                "There is no such route. They are listed at /api/v1/docs/, and each ends with a "
                "slash."
            ),
        )
    return defaults.page_not_found(request, exception)


def is_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")
