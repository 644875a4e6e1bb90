from collections.abc import Mapping
from copy import copy
from typing import Any, Unpack

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import User
from core.frozen import to_json
from surveys.inputs import Header, SurveyFacts
from surveys.models import Survey
from surveys.surveying import Readings, readings_of, work_out
from vessels import records
from vessels.access import Right, require
from vessels.models import Vessel


def add_survey(
    user: User, vessel: Vessel, readings: Mapping[str, Readings], **header: Unpack[Header]
) -> Survey:
    """The same survey sent twice is recorded once."""
    require(user, vessel, Right.WRITE_LOG)
    with records.locked(vessel):
        survey = unsaved_survey(vessel, readings, **header)
        return vessel.survey_set.filter(voided=False, **survey.facts()).first() or records.add(
            user, survey
        )


def unsaved_survey(
    vessel: Vessel, readings: Mapping[str, Readings], **header: Unpack[Header]
) -> Survey:
    survey = Survey(vessel=vessel, **header)
    survey.tanks = _tanks(survey, readings)
    return survey


def correct_survey(
    user: User, survey: Survey, version: int, reason: str, facts: SurveyFacts
) -> Survey:
    """Tanks already in the survey keep the table they were worked with."""
    require(user, survey.vessel, Right.WRITE_LOG)
    header = {name: value for name, value in facts.items() if name in Survey.HEADER}
    corrected = copy(survey)
    vars(corrected).update(header)
    tanks = _tanks(corrected, facts.get("readings", readings_of(survey)))
    return records.correct(user, survey, version, reason, {**header, "tanks": tanks})


def _tanks(survey: Survey, readings: Mapping[str, Readings]) -> list[Any]:
    worked = work_out(survey, readings)
    if worked.faults:
        shown = _("Tank %(tank)s: %(fault)s")
        raise ValidationError(
            {"readings": [shown % {"tank": t, "fault": f} for t, f in worked.faults.items()]}
        )
    if not readings:
        raise ValidationError({"readings": _("Give the level of at least one tank.")})
    return [to_json(tank) for tank in worked.tally.tanks]
