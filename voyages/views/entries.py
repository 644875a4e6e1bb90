from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from accounts.models import User
from accounts.requests import Request
from core.views import bind, done, form_page, page_of, refusals_on, show_form
from lingo import number
from metrology.vef.slips import Slip
from vessels.access import Right, vessel_view
from vessels.history import label, shown
from vessels.models import Vessel
from vessels.views.records import FORM, CorrectionPage, void_page
from voyages import selectors, sequence
from voyages.forms.entries import (
    SUGGESTED,
    AttachmentForm,
    EntryForm,
    EntrySignatureForm,
)
from voyages.history import History
from voyages.marks import entry_marks
from voyages.models import Direction, Entry
from voyages.recent import RecentLog
from voyages.services import entries as services
from voyages.services.imports import IMPORTED

_FORM = "voyages/entry_form.html"


@vessel_view(Right.READ_LOG)
def log_page(request: Request, vessel: Vessel, direction: str) -> HttpResponse:
    page = page_of(request, selectors.entries(request.user, vessel).filter(direction=direction))

    def marked(log: RecentLog) -> dict[str, object]:
        result = log.result(log.query(direction))
        shown = sequence.lines(page, log.events, result)
        marks = entry_marks(vessel, page[-1].date, log.index) if page else {}
        lines = [(line, line.entry and marks.get(line.entry)) for line in shown]
        return {"result": result, "lines": lines}

    context = {"vessel": vessel, "direction": direction, "tab": direction, "page": page}
    context |= selectors.from_recent_log(request.user, vessel, marked)
    return render(request, "voyages/log.html", context)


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
    user, blank = request.user, Entry(vessel=vessel, direction=direction)
    defaults = selectors.entry_defaults(user, vessel, direction)
    form = bind(EntryForm, request, instance=blank, initial=defaults)
    if form.is_valid():
        key, reason = form.submission, form.cleaned_data["reason"]
        is_repeated = selectors.submitted(user, vessel, key)
        with refusals_on(form):
            if is_repeated or form.is_confirmed(selectors.slips(user, form.instance)):
                facts = {"direction": direction, **form.values()}
                entry = services.add_entry(
                    user, vessel, key, reason=reason, insist_on_reason=True, **facts
                )
                to = request.path if "another" in request.POST else _log_url(entry)
                return done(request, _saved(request, entry), to)
            # On a slow link, everything is best asked at once.
            services.require_reasons(user, form.instance, reason)
    title = _("Log a loading") if direction == Direction.LOAD else _("Log a discharge")
    context = {"vessel": vessel, "title": title, "cancel": _log_url(blank)}
    return show_form(request, form, _FORM, **context, **_form_context(request, blank))


@vessel_view(Right.WRITE_LOG)
def correct(request: Request, vessel: Vessel, entry_id: int) -> HttpResponse:
    user = request.user
    entry = get_object_or_404(selectors.entries(user, vessel), pk=entry_id)
    page = CorrectionPage(request, entry, EntryForm, _log_url(entry))
    form = page.form
    # After someone else's change, the conflict comes before any question.
    if form.is_valid() and (
        page.version != entry.version or form.is_confirmed(_new_slips(user, entry, form.instance))
    ):
        with page.refusals():
            services.correct_entry(
                user, entry, page.version, page.reason, form.values(), insist_on_reason=True
            )
            return page.done()
    return page.show(_FORM, **_form_context(request, entry))


@vessel_view(Right.WRITE_LOG)
def void(request: Request, vessel: Vessel, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(selectors.entries(request.user, vessel), pk=entry_id)
    return void_page(request, entry, _log_url(entry))


@vessel_view(Right.READ_LOG)
@require_POST
@sensitive_post_parameters()
def sign(request: Request, vessel: Vessel, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(selectors.entries(request.user, vessel), pk=entry_id)
    selectors.require_signer(request.user, vessel)
    form = bind(EntrySignatureForm, request, asker=request)
    if form.is_valid():
        with refusals_on(form):
            services.sign_entry(request.user, entry, form.cleaned_data["version"])
            return done(request, _("The entry is signed."), entry)
    context = {"vessel": vessel, "submit": _("Sign"), "cancel": entry.get_absolute_url()}
    return show_form(request, form, FORM, title=str(entry), **context)


def _new_slips(user: User, before: Entry, after: Entry) -> list[Slip]:
    """What was true of the entry before has been answered before."""
    answered = selectors.slips(user, before)
    return [slip for slip in selectors.slips(user, after) if slip not in answered]


def _form_context(request: Request, entry: Entry) -> dict[str, Any]:
    known = selectors.recent_values(request.user, entry.vessel, *SUGGESTED)
    return {"tab": entry.direction, "known": known}


def _signature_form(request: Request, entry: Entry) -> EntrySignatureForm | None:
    if not selectors.awaits_signature(request.user, entry):
        return None
    return EntrySignatureForm(asker=request, initial={"version": entry.version})


def _log_url(entry: Entry) -> str:
    return reverse("voyages:log", args=[entry.vessel_id, entry.direction])


def _saved(request: Request, entry: Entry) -> str:
    result = selectors.from_recent_log(
        request.user, entry.vessel, lambda log: log.figure(log.query(entry.direction))
    )
    values = {"voyage": entry.voyage, "name": result.name, "reason": result.reason}
    if result.vef is None:
        return _("Voyage %(voyage)s is saved. No valid %(name)s yet. %(reason)s") % values
    values["vef"] = number(result.vef, 4)
    return _("Voyage %(voyage)s is saved. %(name)s is now %(vef)s.") % values
