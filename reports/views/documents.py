from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.clickjacking import xframe_options_sameorigin
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from accounts.requests import Request
from core.forms import ReasonForm
from core.views import bind, done, download, form_page, page_of, refusals_on, show_form
from reports import selectors
from reports.forms import SignatureForm
from reports.kinds import KINDS, VefForm
from reports.models import Capacity, Document
from reports.pdf.documents import contents_of
from reports.services import notices, rendering, signing
from reports.summaries import letters_warning, summary_of
from transfers.selectors import shore_figures_sent, shore_figures_to_answer
from vessels import applicants
from vessels.access import Right, rights, vessel_view
from vessels.inspectors import Admissions, names_in_boxes
from vessels.models import Vessel
from vessels.views.records import FORM
from voyages.history import History

_CHANGES_SHOWN = 10
RESERVATION_KEY = "reservation on %d"


def inbox(request: Request) -> HttpResponse:
    waiting = list(selectors.waiting_for(request.user)[:100])
    page = page_of(request, selectors.notices(request.user), size=20)
    notices.mark_read(request.user, page)
    figures = shore_figures_to_answer(request.user).select_related("vessel", "posted_by__company")
    context = {"waiting": waiting, "page": page, "figures": figures[:100]}
    context["applicants"] = applicants.waiting_for(request.user).select_related("grant")
    context["sent"] = shore_figures_sent(request.user)[:20]
    return render(request, "reports/inbox.html", context)


@vessel_view(Right.SEE)
def documents(request: Request, vessel: Vessel) -> HttpResponse:
    page = page_of(request, selectors.documents(request.user, vessel))
    selectors.load_contents(list(page))
    context = {"vessel": vessel, "tab": "documents", "page": page, "admissions": Admissions(vessel)}
    return render(request, "reports/documents.html", context)


@vessel_view(Right.SEE)
@sensitive_post_parameters()
def document_page(request: Request, vessel: Vessel, document_id: int) -> HttpResponse:
    user, document = request.user, document_of(request, vessel, document_id)
    rendering.render_if_neglected(document)
    notices.mark_read(user, user.notices.filter(document=document, is_read=False))
    capacity = selectors.capacity_of(user, document)
    seen = document.files.values_list("sha256", flat=True).last()
    is_vef_form = issubclass(KINDS[document.kind], VefForm)
    # The inspector's own calculation leaves its outcome here.
    reserved = request.session.get(RESERVATION_KEY % document.pk, {})
    form = bind(
        SignatureForm,
        request,
        asker=request,
        initial={"seen": seen, **reserved},
        is_inspector=capacity == Capacity.INSPECTOR,
        is_vef_form=is_vef_form,
    )
    if form.is_valid():
        with refusals_on(form):
            signing.sign(user, document, form.cleaned_data["seen"], **form.statement)
            request.session.pop(RESERVATION_KEY % document.pk, None)
            return done(request, _("You have signed."), document)

    may_read = selectors.may_read(user, document)
    reads_log = Right.READ_LOG in rights(user, vessel)
    response = show_form(
        request,
        form,
        "reports/document.html",
        vessel=vessel,
        tab="documents",
        document=document,
        seen=seen,
        may_read=may_read,
        is_vef_form=is_vef_form,
        cautions=contents_of(document).cautions if document.is_open else [],
        proposals=document.proposals.select_related("proposed_by") if reads_log else [],
        unprintable=letters_warning(document.contents, names_in_boxes(vessel), user)
        if reads_log and document.is_open
        else "",
        **summary_of(document),
        is_my_turn=document.status == Document.Status.PENDING
        and document.awaits == capacity
        and not document.has_failed_since,
        is_issuer=KINDS[document.kind].ISSUER in rights(user, vessel),
        inspectors=vessel.grants.in_force()
        .filter(role="inspector", holder__isnull=False)
        .values_list("holder__name", flat=True),
        **_since_last_signed(request, document),
    )
    if document.status == Document.Status.RENDERING:
        response["Refresh"] = "2"
    return response


@vessel_view(Right.SEE)
@xframe_options_sameorigin
def pdf(request: Request, vessel: Vessel, document_id: int) -> HttpResponse:
    response = pdf_response(request, document_of(request, vessel, document_id))
    # Browsers' PDF viewers do not start under the pages' policy.
    response["Content-Security-Policy"] = "frame-ancestors 'self'"
    return response


def pdf_response(request: Any, document: Document) -> HttpResponse:
    """The latest version, or the one that `?sha256=` names."""
    if not selectors.may_read(request.user, document):
        raise PermissionDenied
    wanted = request.GET.get("sha256", "")
    file = document.files.filter(sha256__startswith=wanted).last() if wanted.isprintable() else None
    if file is None:
        raise Http404
    name = f"{document.number} {document.vessel}.pdf"
    return download(bytes(file.content), name, "application/pdf", inline="inline" in request.GET)


@vessel_view(Right.INSPECT)
def send_back(request: Request, vessel: Vessel, document_id: int) -> HttpResponse:
    document = document_of(request, vessel, document_id)
    return _ask_reason(request, document, signing.send_back, _("Return it unsigned"))


@vessel_view(Right.SEE)
def withdraw(request: Request, vessel: Vessel, document_id: int) -> HttpResponse:
    document = document_of(request, vessel, document_id)
    selectors.require_issuer(request.user, document)
    return _ask_reason(request, document, signing.withdraw, _("Withdraw"))


@vessel_view(Right.SEE)
@require_POST
def retry(request: Request, vessel: Vessel, document_id: int) -> HttpResponse:
    document = document_of(request, vessel, document_id)
    rendering.retry(request.user, document)
    return redirect(document)


def document_of(request: Request, vessel: Vessel, document_id: int) -> Document:
    return get_object_or_404(selectors.documents(request.user, vessel), pk=document_id)


def _ask_reason(request: Request, document: Document, act: Any, label: str) -> HttpResponse:
    def save(form: ReasonForm) -> HttpResponse:
        act(request.user, document, form.cleaned_data["reason"])
        return redirect(document)

    context = {"vessel": document.vessel, "tab": "documents", "cancel": document.get_absolute_url()}
    title = f"{document.number}: {document.title}"
    return form_page(
        request, bind(ReasonForm, request), save, FORM, title=title, submit=label, **context
    )


def _since_last_signed(request: Request, document: Document) -> dict[str, Any]:
    previous = selectors.previous_signed(document)
    if previous is None or document.status != Document.Status.PENDING:
        return {}
    history = History(request.user, document.vessel)
    revisions = [r for r in history.revisions(since=previous.revision) if r <= document.revision]
    changes = history.changes(revisions[:_CHANGES_SHOWN])
    return {"previous": previous, "changes": changes, "more_changes": len(revisions) > len(changes)}
