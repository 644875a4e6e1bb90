from django.http import HttpResponse
from django.utils.translation import gettext as _

from accounts.requests import Request
from core.views import download, form_page
from metrology import vef
from reports.forms import PeriodForm
from reports.sequential_log import SequentialLog, draft_log
from reports.subjects import Subject
from reports.vef_form import draft_form
from vessels.access import Right, vessel_view
from vessels.models import Vessel
from vessels.views.records import FORM
from voyages.views.factors import with_result


@vessel_view(Right.READ_LOG)
@with_result
def vef_form(request: Request, vessel: Vessel, result: vef.Result) -> HttpResponse:
    pdf = draft_form(Subject.of(vessel), result, vessel.company.paper)
    return download(pdf, f"{result.name} {vessel} {result.query.as_of}.pdf", "application/pdf")


@vessel_view(Right.READ_LOG)
def sequential_log(request: Request, vessel: Vessel, direction: str) -> HttpResponse:
    """The whole log at once, or a question about the period if it is too long."""

    def save(form: PeriodForm) -> HttpResponse:
        log = SequentialLog.of(vessel, direction, **form.cleaned_data)
        pdf = draft_log(Subject.of(vessel), log, vessel.company.paper)
        return download(pdf, f"{vessel} {direction} {log.end}.pdf", "application/pdf")

    context = {"vessel": vessel, "tab": direction, "submit": _("Download")}
    form = PeriodForm(request.POST or request.GET)
    return form_page(request, form, save, FORM, title=_("Print the log"), **context)
