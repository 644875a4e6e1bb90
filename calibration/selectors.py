import datetime

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.utils import timezone

from accounts.models import Role, User
from calibration.models import CapacityTable, LiquidRun, RegisteredInstrument, SpheroidRun
from vessels.access import Right, require, visible_vessels
from vessels.models import Vessel

NEAR_EXPIRY = datetime.timedelta(days=90)
_BULKY = ("data", "liquid", "spheroid")


def tables(user: User, vessel: Vessel) -> QuerySet[CapacityTable]:
    require(user, vessel, Right.READ_LOG)
    found = CapacityTable.objects.filter(tank__vessel=vessel)
    return found.select_related("tank__vessel").defer(*_BULKY)


def liquid_runs(user: User, vessel: Vessel) -> QuerySet[LiquidRun]:
    require(user, vessel, Right.READ_LOG)
    return LiquidRun.objects.filter(tank__vessel=vessel).select_related("tank__vessel")


def spheroid_runs(user: User, vessel: Vessel) -> QuerySet[SpheroidRun]:
    require(user, vessel, Right.READ_LOG)
    return SpheroidRun.objects.filter(tank__vessel=vessel).select_related("tank__vessel")


def keeps_instruments(user: User) -> bool:
    return user.role in (Role.ADMIN, Role.CALIBRATOR)


def register(user: User) -> QuerySet[RegisteredInstrument]:
    if not keeps_instruments(user):
        raise PermissionDenied
    found = RegisteredInstrument.objects.filter(company=user.company_id).defer("certificate_pdf")
    return found.annotate(has_file=Q(certificate_pdf__isnull=False))


def expiring(user: User) -> QuerySet[CapacityTable]:
    """Tables in force whose certificates have expired or soon will."""
    if user.role == Role.TERMINAL:
        return CapacityTable.objects.none()
    return CapacityTable.objects.filter(
        state=CapacityTable.State.IN_FORCE,
        valid_until__lte=timezone.localdate() + NEAR_EXPIRY,
        tank__in_service=True,
        tank__vessel__in=visible_vessels(user).values("pk"),
    )
