from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from accounts.requests import Request
from core.views import bind, done, form_page, page_of
from lingo import number
from vessels.access import Right, rights, vessel_view
from vessels.history import label, shown
from vessels.models import Vessel
from vessels.views.records import FORM, correction_page, void_page
from voyages import selectors, sequence
from voyages.forms.entries import (
    SUGGESTED,
    AttachmentForm,
    EntryForm,
    EntrySignatureForm,
    missing_reason,
)
from voyages.history import History
from voyages.logs import result_for
from voyages.marks import entry_marks
from voyages.models import Direction, Entry
from voyages.services import entries as services
from voyages.services.imports import IMPORTED

_FORM = "voyages/entry_form.html"


@vessel_view(Right.READ_LOG)
def log_page(request: Request, vessel: Vessel, direction: str) -> HttpResponse:
    log = selectors.log(request.user, vessel)
    result = result_for(log, direction)
    entries = selectors.entries(request.user, vessel).filter(direction=direction)
    page = page_of(request, sequence.lines(entries, log, result))
    context = {"vessel": vessel, "direction": direction, "tab": direction, "result": result}
    marks = entry_marks(vessel, min(line.date for line in page)) if page else {}
    lines = [(line, marks.get(line.entry)) for line in page]
    return render(request, "voyages/log.html", {**context, "page": page, "lines": lines})


@vessel_view(Right.READ_LOG)
def entry_page(request: Request, vessel: Vessel, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(selectors.entries(request.user, vessel), pk=entry_id)
    history = History(request.user, vessel)

    def save(form: AttachmentForm) -> HttpResponse:
        services.attach(request.user, entry, form.cleaned_data["file"])
        return done(request, _("The document is attached."), entry)

    context = {
        "changes": history.changes(history.revisions(kind="entry", record_id=entry.pk), entry.pk),
        "attachments": selectors.attachments(request.user, vessel).filter(entry=entry),
        "signatures": entry.signatures.all(),
        "signature_form": _signature_form(request, entry),
        "was_imported": entry.submission.startswith(IMPORTED),
        "vessel": vessel,
        "tab": entry.direction,
        "entry": entry,
        "facts": [(label(entry, name), shown(entry, name)) for name in entry.FACTS],
    }
    return form_page(request, bind(AttachmentForm, request), save, "voyages/entry.html", **context)


@vessel_view(Right.WRITE_LOG)
def add(request: Request, vessel: Vessel, direction: str) -> HttpResponse:
    def save(form: EntryForm) -> HttpResponse | None:
        key = form.submission
        repeated = key and vessel.entry_set.filter(submission=key).exists()
        reason = form.cleaned_data["reason"]
        doubt = "" if repeated or reason else selectors.needs_reason(request.user, form.instance)
        if doubt:
            # A slip is the likelier cause, so its questions are shown too.
            form.is_confirmed(selectors.slips(request.user, form.instance))
            raise missing_reason(form.instance, doubt)
        if not repeated and not form.is_confirmed(selectors.slips(request.user, form.instance)):
            return None
        facts = {"direction": direction, **form.values()}
        entry = services.add_entry(request.user, vessel, key, reason=reason, **facts)
        to = request.path if "another" in request.POST else _log_url(entry)
        return done(request, _saved(request, entry), to)

    blank = Entry(vessel=vessel, direction=direction)
    defaults = selectors.entry_defaults(request.user, vessel, direction)
    return form_page(
        request,
        bind(EntryForm, request, instance=blank, initial=defaults),
        save,
        _FORM,
        vessel=vessel,
        title=_("Log a loading") if direction == Direction.LOAD else _("Log a discharge"),
        cancel=_log_url(blank),
        **_form_context(request, blank),
    )


@vessel_view(Right.WRITE_LOG)
def correct(request: Request, vessel: Vessel, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(selectors.entries(request.user, vessel), pk=entry_id)

    def ready(form: EntryForm) -> bool:
        # What was true of the entry before has been answered before.
        old = selectors.slips(request.user, entry)
        new = selectors.slips(request.user, form.instance)
        return form.is_confirmed([slip for slip in new if slip not in old])

    back, context = _log_url(entry), _form_context(request, entry)
    return correction_page(
        request, entry, EntryForm, back, services.correct_entry, _FORM, ready, **context
    )


@vessel_view(Right.WRITE_LOG)
def void(request: Request, vessel: Vessel, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(selectors.entries(request.user, vessel), pk=entry_id)
    return void_page(request, entry, _log_url(entry))


@vessel_view(Right.READ_LOG)
@require_POST
@sensitive_post_parameters()
def sign(request: Request, vessel: Vessel, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(selectors.entries(request.user, vessel), pk=entry_id)
    if not rights(request.user, vessel) & {Right.SIGN_FOR_VESSEL, Right.INSPECT}:
        raise PermissionDenied

    def save(form: EntrySignatureForm) -> HttpResponse:
        services.sign_entry(request.user, entry, form.cleaned_data["version"])
        return done(request, _("The entry is signed."), entry)

    form = bind(EntrySignatureForm, request, asker=request)
    context = {"vessel": vessel, "submit": _("Sign"), "cancel": entry.get_absolute_url()}
    return form_page(request, form, save, FORM, title=str(entry), **context)


def _form_context(request: Request, entry: Entry) -> dict[str, Any]:
    known = selectors.recent_values(request.user, entry.vessel, *SUGGESTED)
    return {"tab": entry.direction, "known": known}


def _signature_form(request: Request, entry: Entry) -> EntrySignatureForm | None:
    own = rights(request.user, entry.vessel)
    signed = entry.signatures.filter(version=entry.version, by_inspector=Right.INSPECT in own)
    if entry.voided or not own & {Right.SIGN_FOR_VESSEL, Right.INSPECT} or signed.exists():
        return None
    return EntrySignatureForm(asker=request, initial={"version": entry.version})


def _log_url(entry: Entry) -> str:
    return reverse("voyages:log", args=[entry.vessel_id, entry.direction])


def _saved(request: Request, entry: Entry) -> str:
    result = result_for(selectors.log(request.user, entry.vessel), entry.direction)
    values = {"voyage": entry.voyage, "name": result.name, "reason": result.reason}
    if result.vef is None:
        return _("Voyage %(voyage)s is saved. No valid %(name)s yet. %(reason)s") % values
    values["vef"] = number(result.vef, 4)
    return _("Voyage %(voyage)s is saved. %(name)s is now %(vef)s.") % values
