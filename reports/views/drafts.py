"""Drafts to print, and the pages that turn them into numbered documents."""

from typing import cast

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Role
from accounts.requests import Request
from core.views import bind, download, form_page, refusals_on, show_form
from lingo import number
from reports.forms import IssueVefForm, PeriodForm, ProtestForm
from reports.kinds import Contents, SequentialLog, VefForm
from reports.kinds.field_record import FieldRecord
from reports.pdf.documents import draft_pdf
from reports.services import issuing
from reports.subjects import Subject
from reports.summaries import letters_warning
from transfers.forms import CheckForm
from transfers.inputs import StatedTransfer
from vessels.access import Right, vessel_view
from vessels.inspectors import names_in_boxes
from vessels.models import Vessel
from vessels.views.records import FORM
from voyages.form_marks import form_marks
from voyages.views.factors import asked_result, back_to_vef


def draft(vessel: Vessel, contents: Contents | FieldRecord) -> HttpResponse:
    pdf = draft_pdf(contents, vessel.company.paper)
    return download(pdf, f"{vessel} - {contents.title}.pdf", "application/pdf")


@vessel_view(Right.READ_LOG)
def vef_form(request: Request, vessel: Vessel) -> HttpResponse:
    if (result := asked_result(request, vessel)) is None:
        return back_to_vef(request, vessel)
    return draft(vessel, VefForm.draft(Subject.of(vessel), result, form_marks(vessel, result)))


@vessel_view(Right.READ_LOG)
def sequential_log(request: Request, vessel: Vessel, direction: str) -> HttpResponse:
    """The whole log at once, or a question about the period if it is too long."""
    return form_page(
        request,
        PeriodForm(request.POST or request.GET),
        lambda form: draft(vessel, SequentialLog.of(vessel, direction, **form.cleaned_data)),
        FORM,
        vessel=vessel,
        tab=direction,
        title=_("Print the log"),
        submit=_("Download"),
    )


@vessel_view(Right.WRITE_LOG)
def issue_vef_form(request: Request, vessel: Vessel) -> HttpResponse:
    if (result := asked_result(request, vessel)) is None:
        return back_to_vef(request, vessel)
    has_terminals = vessel.grants.in_force().filter(role=Role.TERMINAL, shares_log=False).exists()
    form = bind(IssueVefForm, request, initial={"withhold": has_terminals})
    if form.is_valid():
        with refusals_on(form):
            withhold = form.cleaned_data["withhold"]
            return redirect(
                issuing.issue_vef_form(request.user, vessel, result.query, withhold=withhold)
            )
    preview = VefForm.of_vessel(vessel, result.query)
    unprintable = letters_warning(preview.as_json(), names_in_boxes(vessel), request.user)
    figure = f"{number(result.vef, 4)}. " if result.vef else ""
    return show_form(
        request,
        form,
        FORM,
        vessel=vessel,
        tab="documents",
        title=preview.title,
        lead=figure
        + _("Issuing gives it a number and freezes it. You see the PDF before you sign."),
        cautions=[*result.warnings, *preview.marks.notes, *filter(None, [unprintable])],
        submit=_("Issue"),
        cancel=vessel.get_absolute_url(),
    )


@vessel_view(Right.WRITE_LOG)
def issue_log(request: Request, vessel: Vessel, direction: str) -> HttpResponse:
    form = bind(PeriodForm, request)
    if form.is_valid():
        with refusals_on(form):
            return redirect(issuing.issue_log(request.user, vessel, direction, **form.cleaned_data))
    context = {"vessel": vessel, "tab": "documents", "submit": _("Issue")}
    return show_form(request, form, FORM, title=_("Issue the log for signing"), **context)


@vessel_view(Right.WRITE_LOG)
def protest(request: Request, vessel: Vessel) -> HttpResponse:
    """The figures come in the address, from the check that found them over tolerance."""
    figures = CheckForm(request.GET, vessel=vessel)
    back = f"{reverse('transfers:check', args=[vessel.pk])}?{request.GET.urlencode()}"
    if not figures.is_valid():
        return redirect(back)
    form = bind(ProtestForm, request, initial=request.GET.dict())
    if form.is_valid():
        with refusals_on(form):
            transfer, letter = cast(StatedTransfer, figures.cleaned_data), form.cleaned_data
            return redirect(issuing.issue_protest(request.user, vessel, transfer, **letter))
    context = {"vessel": vessel, "tab": "transfers", "submit": _("Issue"), "cancel": back}
    return show_form(request, form, FORM, title=_("Letter of protest"), **context)
