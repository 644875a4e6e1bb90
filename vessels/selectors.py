from django.db.models import QuerySet

from accounts.models import User
from vessels.access import Right, require
from vessels.models import Event, Tank, Vessel


def tanks(user: User, vessel: Vessel) -> QuerySet[Tank]:
    require(user, vessel, Right.READ_LOG)
    return vessel.tanks.all()


def events(user: User, vessel: Vessel) -> QuerySet[Event]:
    require(user, vessel, Right.READ_LOG)
    return vessel.event_set.all()
