"""The pages that correct and void any kind of record."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from typing import Any, Generic, TypeVar, cast

from django.http import HttpResponse, QueryDict
from django.utils.translation import gettext as _

from accounts.requests import Request
from core.errors import Conflict
from core.views import bind, done, form_page, refusals_on, show_form
from vessels import records
from vessels.forms import RecordForm, VoidForm
from vessels.history import Difference, differences
from vessels.models import Record

FORM = "vessels/form.html"
R = TypeVar("R", bound=Record)
F = TypeVar("F", bound=RecordForm)


class CorrectionPage(Generic[R, F]):
    """A record's form. After a conflict it also shows what the other person changed."""

    def __init__(self, request: Request, record: R, form_class: type[F], back: str) -> None:
        self.request, self.record, self.back = request, record, back
        self.form = bind(form_class, request, instance=copy(record))
        self._theirs: list[Difference] = []

    @property
    def version(self) -> int:
        """The one that the user saw."""
        return int(self.form.cleaned_data["version"])

    @property
    def reason(self) -> str:
        return str(self.form.cleaned_data["reason"])

    @contextmanager
    def refusals(self) -> Iterator[None]:
        with refusals_on(self.form):
            try:
                yield
            except Conflict:
                self.record.refresh_from_db()
                mine = _rebase(self.form, self.record, self.version)
                self._theirs = differences(self.record, mine)
                raise

    def done(self) -> HttpResponse:
        return done(self.request, _("The correction is saved."), self.back)

    def show(self, template: str = FORM, **context: Any) -> HttpResponse:
        context |= {"vessel": self.record.vessel, "cancel": self.back, "conflict": self._theirs}
        context["title"] = _("Correct: %(record)s") % {"record": self.record}
        return show_form(self.request, self.form, template, **context)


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
