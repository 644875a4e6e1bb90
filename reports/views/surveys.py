from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from accounts.requests import Request
from reports.kinds import SurveyReport
from reports.services.issuing import issue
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
    try:
        return redirect(issue(request.user, vessel, lambda: SurveyReport.of(survey)))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect(survey)


def _live(request: Request, vessel: Vessel, survey_id: int) -> Survey:
    survey = survey_of(request, vessel, survey_id)
    if survey.voided:
        raise Http404
    return survey
