from django.db.models import QuerySet

from accounts.models import User
from metrology.vef.voyages import name_key
from surveys.models import Survey, SurveyedEntry
from vessels.access import Right, require
from vessels.models import Vessel


def surveys(user: User, vessel: Vessel) -> QuerySet[Survey]:
    require(user, vessel, Right.READ_LOG)
    return vessel.survey_set.all()


def residues_for(user: User, cargo: Survey) -> QuerySet[Survey]:
    """The OBQ or ROB reports of the same voyage and operation as this ullage report."""
    live = surveys(user, cargo.vessel).filter(
        kind=Survey.Kind.RESIDUE, voided=False, direction=cargo.direction
    )
    if cargo.kind != Survey.Kind.CARGO or cargo.voided:
        return live.none()
    numbers = live.values_list("voyage", flat=True)
    return live.filter(voyage__in=[n for n in numbers if name_key(n) == name_key(cargo.voyage)])


def entries_from(user: User, survey: Survey) -> QuerySet[SurveyedEntry]:
    """The live log entries that take their figures from it."""
    require(user, survey.vessel, Right.READ_LOG)
    return SurveyedEntry.objects.filter(entry__voided=False, **{survey.kind: survey})
