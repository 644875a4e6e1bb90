from django.db.models import QuerySet

from accounts.models import User
from surveys.models import Survey
from vessels.access import Right, require
from vessels.models import Vessel


def surveys(user: User, vessel: Vessel) -> QuerySet[Survey]:
    require(user, vessel, Right.READ_LOG)
    return vessel.survey_set.all()
