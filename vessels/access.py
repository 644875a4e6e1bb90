"""Who may see which vessel, and do what with it. Every page, route and service asks here."""

import datetime
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.utils import timezone

from accounts.models import Role, User
from accounts.requests import Request
from core.precompiled import Row, columns, instance, precompiled
from vessels.models import Grant, Vessel
from vessels.rights import Right

_READ = frozenset({Right.SEE, Right.READ_LOG})
_KEEP = _READ | {Right.KEEP_TANKS, Right.INVITE}
_AFLOAT_ONLY = {Right.WRITE_LOG, Right.SIGN_FOR_VESSEL, Right.POST_SHORE_FIGURE}
_BY_ROLE: dict[str, frozenset[Right]] = {
    Role.ADMIN: _KEEP | {Right.WRITE_LOG, Right.MANAGE, Right.CALIBRATE},
    Role.OFFICER: _KEEP | {Right.WRITE_LOG, Right.SIGN_FOR_VESSEL},
    Role.CALIBRATOR: _KEEP | {Right.CALIBRATE, Right.CERTIFY},
    Role.VIEWER: _READ,
    Role.INSPECTOR: _READ | {Right.INSPECT},
    Role.TERMINAL: frozenset({Right.SEE, Right.POST_SHORE_FIGURE}),
}
GUESTS = (Role.INSPECTOR, Role.TERMINAL)


def sees_whole_fleet(user: User) -> bool:
    """Their company's vessels, all of them and no others."""
    return user.role not in (*GUESTS, Role.OFFICER)


def visible_vessels(user: User) -> QuerySet[Vessel]:
    if user.role in GUESTS:
        return Vessel.objects.filter(pk__in=Grant.objects.held_by(user).values("vessel"))
    vessels = Vessel.objects.filter(company=user.company_id)
    return vessels if sees_whole_fleet(user) else vessels.filter(officers=user.pk)


def precompiled_for_user(build: Callable[..., QuerySet[Any, Any]]) -> Callable[..., list[Row]]:
    """As `precompiled`, for a query that goes by a user's id, company and role, and by the date."""

    @precompiled
    def rows(
        pk: Any, company: Any, *rest: Any, role: str, today: datetime.date
    ) -> QuerySet[Any, Any]:
        return build(User(pk=pk, company_id=company, role=role), *rest)

    def rows_for(user: User, *rest: object) -> list[Row]:
        return rows(user.pk, user.company_id, *rest, role=user.role, today=timezone.localdate())

    return rows_for


@precompiled_for_user
def _visible_vessel(user: User, vessel_id: Any) -> QuerySet[Any, Any]:
    return visible_vessels(user).filter(pk=vessel_id).order_by().values_list(*columns(Vessel))


def vessel_for(user: User, vessel_id: int, right: Right = Right.SEE) -> Vessel:
    """404 for a vessel the user may not see, 403 for one on which they lack the right."""
    if not (rows := _visible_vessel(user, vessel_id)):
        raise Http404
    vessel = instance(Vessel, rows[0])
    vessel.rights_of = user.pk, _on_visible(user, vessel)
    require(user, vessel, right)
    return vessel


def rights(user: User, vessel: Vessel) -> frozenset[Right]:
    if not vessel.rights_of or vessel.rights_of[0] != user.pk:
        visible = visible_vessels(user).filter(pk=vessel.pk).exists()
        vessel.rights_of = user.pk, _on_visible(user, vessel) if visible else frozenset()
    return vessel.rights_of[1]


def require(user: User, vessel: Vessel, right: Right) -> None:
    if right not in rights(user, vessel):
        raise PermissionDenied


def _on_visible(user: User, vessel: Vessel) -> frozenset[Right]:
    found = _BY_ROLE[user.role]
    if user.role == Role.TERMINAL:
        if Grant.objects.held_by(user).filter(vessel=vessel, shares_log=True).exists():
            found |= _READ
    elif user.role == Role.ADMIN and vessel.is_barge:
        # A barge may have no crew; its operator keeps the record (§7.5.3).
        found |= {Right.SIGN_FOR_VESSEL}
    return found - _AFLOAT_ONLY if vessel.is_site else found


View = Callable[..., HttpResponse]


def vessel_view(right: Right) -> Callable[[View], View]:
    """Turn a route's `vessel_id` into the vessel, for a user who has `right` on it."""

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: Request, vessel_id: int, **arguments: Any) -> HttpResponse:
            return view(request, vessel_for(request.user, vessel_id, right), **arguments)

        return checked

    return decorate
