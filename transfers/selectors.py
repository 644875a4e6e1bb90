from django.db.models import QuerySet

from accounts.models import Role, User
from transfers.models import ShoreFigure
from vessels.access import Right, require, visible_vessels
from vessels.models import Vessel


def shore_figures(user: User, vessel: Vessel) -> QuerySet[ShoreFigure]:
    """A terminal sees only those of its own company."""
    require(user, vessel, Right.SEE)
    figures = vessel.shore_figures.select_related("posted_by__company")
    return (
        figures.filter(posted_by__company=user.company_id)
        if user.role == Role.TERMINAL
        else figures
    )


def shore_figures_to_answer(user: User) -> QuerySet[ShoreFigure]:
    if user.role not in (Role.ADMIN, Role.OFFICER):
        return ShoreFigure.objects.none()
    waiting = ShoreFigure.objects.filter(status=ShoreFigure.Status.PENDING)
    return waiting.filter(vessel__in=visible_vessels(user).values("pk"))


def shore_figures_sent(user: User) -> QuerySet[ShoreFigure]:
    if user.role != Role.TERMINAL:
        return ShoreFigure.objects.none()
    sent = ShoreFigure.objects.filter(posted_by__company=user.company_id)
    return sent.filter(vessel__in=visible_vessels(user).values("pk")).select_related("vessel")
