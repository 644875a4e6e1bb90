"""Drafts to print, and the pages that turn them into numbered documents."""

from dataclasses import replace
from functools import partial

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Role
from accounts.requests import Request
from core.views import bind, download, form_page
from lingo import number
from metrology import vef
from reports.forms import IssueVefForm, PeriodForm, ProtestForm
from reports.kinds import Contents, Protest, SequentialLog, VefForm
from reports.kinds.certificate import FieldRecord
from reports.pdf.documents import draft_pdf
from reports.services.issuing import issue
from reports.subjects import Subject
from reports.summaries import letters_warning
from transfers.forms import CheckForm
from vessels.access import Right, vessel_view
from vessels.models import Vessel
from vessels.views.records import FORM
from voyages.form_marks import form_marks
from voyages.logs import log_of
from voyages.views.factors import with_result


def draft(vessel: Vessel, contents: Contents | FieldRecord) -> HttpResponse:
    pdf = draft_pdf(contents, vessel.company.paper)
    return download(pdf, f"{vessel} - {contents.title}.pdf", "application/pdf")


@vessel_view(Right.READ_LOG)
@with_result
def vef_form(request: Request, vessel: Vessel, result: vef.Result) -> HttpResponse:
    whole = VefForm(Subject.of(vessel), log_of(vessel), result.query)
    return draft(vessel, replace(whole, marks=form_marks(vessel, result)))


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
@with_result
def issue_vef_form(request: Request, vessel: Vessel, result: vef.Result) -> HttpResponse:
    def contents(withhold: bool = False) -> VefForm:
        return VefForm.of_vessel(vessel, result.query, withhold)

    preview = contents()
    unprintable = letters_warning(preview.as_json(), request.user)
    has_terminals = vessel.grants.in_force().filter(role=Role.TERMINAL, shares_log=False).exists()
    figure = f"{number(result.vef, 4)}. " if result.vef else ""
    return form_page(
        request,
        bind(IssueVefForm, request, initial={"withhold": has_terminals}),
        lambda form: redirect(issue(request.user, vessel, lambda: contents(**form.cleaned_data))),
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
    def save(form: PeriodForm) -> HttpResponse:
        period = form.cleaned_data
        return redirect(
            issue(request.user, vessel, lambda: SequentialLog.of(vessel, direction, **period))
        )

    context = {"vessel": vessel, "tab": "documents", "submit": _("Issue")}
    title = _("Issue the log for signing")
    return form_page(request, bind(PeriodForm, request), save, FORM, title=title, **context)


@vessel_view(Right.WRITE_LOG)
def protest(request: Request, vessel: Vessel) -> HttpResponse:
    """The figures come in the address, from the check that found them over tolerance."""
    figures = CheckForm(request.GET, vessel=vessel)
    back = f"{reverse('transfers:check', args=[vessel.pk])}?{request.GET.urlencode()}"
    if not figures.is_valid():
        return redirect(back)

    def save(form: ProtestForm) -> HttpResponse:
        gather = partial(
            Protest.of, request.user, vessel, figures.cleaned_data, **form.cleaned_data
        )
        return redirect(issue(request.user, vessel, gather))

    form = bind(ProtestForm, request, initial=request.GET.dict())
    context = {"vessel": vessel, "tab": "transfers", "submit": _("Issue"), "cancel": back}
    return form_page(request, form, save, FORM, title=_("Letter of protest"), **context)
