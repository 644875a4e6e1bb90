"""Who may see which vessel, and do what with it. Every page, route and service asks here."""

from collections.abc import Callable
from enum import StrEnum
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpResponse

from accounts.models import Role, User
from accounts.requests import Request
from vessels.models import Vessel


class Right(StrEnum):
    READ_VEF = "read_vef"
    READ_LOG = "read_log"
    WRITE_LOG = "write_log"
    MANAGE = "manage"


_READ = frozenset({Right.READ_VEF, Right.READ_LOG})
_OWN_COMPANY: dict[str, frozenset[Right]] = {
    Role.ADMIN: _READ | {Right.WRITE_LOG, Right.MANAGE},
    Role.OFFICER: _READ | {Right.WRITE_LOG},
    Role.CALIBRATOR: _READ,
    Role.VIEWER: _READ,
}


def visible_vessels(user: User) -> QuerySet[Vessel]:
    if user.role not in _OWN_COMPANY:
        return Vessel.objects.none()
    vessels = Vessel.objects.filter(company=user.company_id)
    return vessels.filter(officers=user) if user.role == Role.OFFICER else vessels


def vessel_for(user: User, vessel_id: int, right: Right) -> Vessel:
    """404 for a vessel the user may not see, 403 for one on which they lack the right."""
    vessel = visible_vessels(user).filter(pk=vessel_id).order_by().first()
    if vessel is None:
        raise Http404
    vessel.rights_of = user.pk, _OWN_COMPANY[user.role]
    require(user, vessel, right)
    return vessel


def rights(user: User, vessel: Vessel) -> frozenset[Right]:
    if not vessel.rights_of or vessel.rights_of[0] != user.pk:
        visible = visible_vessels(user).filter(pk=vessel.pk).exists()
        vessel.rights_of = user.pk, _OWN_COMPANY[user.role] if visible else frozenset()
    return vessel.rights_of[1]


def require(user: User, vessel: Vessel, right: Right) -> None:
    if right not in rights(user, vessel):
        raise PermissionDenied


View = Callable[..., HttpResponse]


def vessel_view(right: Right) -> Callable[[View], View]:
    """Turn a route's `vessel_id` into the vessel, for a user who has `right` on it."""

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: Request, vessel_id: int, **arguments: Any) -> HttpResponse:
            return view(request, vessel_for(request.user, vessel_id, right), **arguments)

        return checked

    return decorate
