from collections.abc import Iterable

from django.db.models import QuerySet

from accounts.models import User
from metrology.vef.voyages import name_key
from vessels.access import Right, require
from vessels.models import Event, Tank, TankGroup, Upload, Vessel


def tanks(user: User, vessel: Vessel) -> QuerySet[Tank]:
    require(user, vessel, Right.READ_LOG)
    return vessel.tanks.all()


def events(user: User, vessel: Vessel) -> QuerySet[Event]:
    require(user, vessel, Right.READ_LOG)
    return vessel.event_set.all()


def uploads(user: User) -> QuerySet[Upload]:
    return Upload.objects.filter(owner=user)


class TankGroups:
    """A vessel's named groups, to go from a group's name to its tanks and back."""

    def __init__(self, vessel: Vessel) -> None:
        self.members: dict[str, list[str]] = {}
        groups = TankGroup.objects.filter(vessel=vessel.pk or 0)
        pairs = groups.order_by("name", "tanks").values_list("name", "tanks__name")
        for group, tank in pairs:
            self.members.setdefault(group, []).append(tank)

    def expand(self, names: Iterable[str]) -> list[str]:
        by_key = {name_key(group): tanks for group, tanks in self.members.items()}
        return list(dict.fromkeys(t for name in names for t in by_key.get(name_key(name), [name])))

    def name_of(self, tanks: Iterable[str]) -> str:
        wanted = set(map(name_key, tanks))
        named = (g for g, own in self.members.items() if set(map(name_key, own)) == wanted)
        return next(named, "")
