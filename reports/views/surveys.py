from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from accounts.requests import Request
from core.views import refusals_as_message
from reports.kinds import SurveyReport
from reports.services import issuing
from reports.views.drafts import draft
from surveys.models import Survey
from surveys.views.surveys import survey_of
from vessels.access import Right, vessel_view
from vessels.models import Vessel


@vessel_view(Right.READ_LOG)
def draft_survey(request: Request, vessel: Vessel, survey_id: int) -> HttpResponse:
    return draft(vessel, SurveyReport.of(_live(request, vessel, survey_id)))


@vessel_view(Right.WRITE_LOG)
@require_POST
def issue_survey(request: Request, vessel: Vessel, survey_id: int) -> HttpResponse:
    survey = _live(request, vessel, survey_id)
    with refusals_as_message(request):
        return redirect(issuing.issue_survey(request.user, survey))
    return redirect(survey)


def _live(request: Request, vessel: Vessel, survey_id: int) -> Survey:
    survey = survey_of(request, vessel, survey_id)
    if survey.voided:
        raise Http404
    return survey
