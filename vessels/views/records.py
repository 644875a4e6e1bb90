"""The pages that correct and void any kind of record."""

from collections.abc import Callable
from copy import copy
from typing import Any, cast

from django.http import HttpResponse, QueryDict
from django.utils.translation import gettext as _

from accounts.requests import Request
from core.errors import Conflict
from core.views import bind, done, form_page
from vessels import records
from vessels.forms import RecordForm, VoidForm
from vessels.history import differences
from vessels.models import Record

FORM = "vessels/form.html"


def correction_page(
    request: Request,
    record: Record,
    form_class: type[RecordForm],
    back: str,
    correct: Callable[..., Record] = records.correct,
    template: str = FORM,
    ready: Callable[[Any], bool] = lambda form: True,
    **context: Any,
) -> HttpResponse:
    """`ready` may hold back a valid form to ask the user something first."""
    theirs: list[Any] = []

    def save(form: RecordForm) -> HttpResponse | None:
        version, reason = form.cleaned_data["version"], form.cleaned_data["reason"]
        if version == record.version and not ready(form):
            return None
        try:
            correct(request.user, record, version, reason, form.values())
        except Conflict:
            record.refresh_from_db()
            theirs.extend(differences(record, _rebase(form, record, version)))
            raise
        return done(request, _("The correction is saved."), back)

    form = bind(form_class, request, instance=copy(record))
    context |= {"vessel": record.vessel, "cancel": back, "conflict": theirs}
    context["title"] = _("Correct: %(record)s") % {"record": record}
    return form_page(request, form, save, template, **context)


def _rebase(form: RecordForm, stored: Record, seen_version: int) -> Record:
    """Move the form onto the stored version: what this user did not touch takes the stored
    value, so that saving again cannot undo the other person's work unnoticed."""
    seen = stored.pgh_event_model.objects.filter(pgh_obj=stored, version=seen_version).first()
    fresh, mine = type(form)(instance=copy(stored)), copy(form.instance)
    data: Any = cast(QueryDict, form.data).copy()
    for name, typed in form.values().items():
        if seen and typed == getattr(seen, name):
            setattr(mine, name, getattr(stored, name))
            value = fresh[name].value()
            data.setlist(
                name, value if isinstance(value, list) else [] if value is None else [value]
            )
    data["version"] = stored.version
    form.data = data
    return mine


def void_page(request: Request, record: Record, back: str) -> HttpResponse:
    def save(form: VoidForm) -> HttpResponse:
        records.void(request.user, record, **form.cleaned_data)
        return done(request, _("Voided. It stays in the history."), back)

    return form_page(
        request,
        bind(VoidForm, request, initial={"version": record.version}),
        save,
        FORM,
        vessel=record.vessel,
        title=_("Void: %(record)s") % {"record": record},
        lead=_("It will no longer count, but stays in the history with your reason."),
        submit=_("Void"),
        cancel=back,
    )
