from django.http import HttpResponse
from django.shortcuts import redirect

from accounts.requests import Request
from core.views import download
from reports.subjects import Subject
from reports.vef_form import draft_form
from vessels.access import Right, vessel_view
from vessels.models import Vessel
from voyages import selectors
from voyages.forms.queries import QueryForm
from voyages.logs import result_for


@vessel_view(Right.READ_LOG)
def vef_form(request: Request, vessel: Vessel) -> HttpResponse:
    form = QueryForm(request.GET)
    if not form.is_valid():
        return redirect(f"{vessel.get_absolute_url()}?{request.GET.urlencode()}")
    result = result_for(selectors.log(request.user, vessel), form.chosen_direction, **form.options)
    pdf = draft_form(Subject.of(vessel), result, vessel.company.paper)
    return download(pdf, f"{result.name} {vessel} {result.query.as_of}.pdf", "application/pdf")
