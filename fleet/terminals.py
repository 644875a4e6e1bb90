"""The fleet's ratios, gathered by ship and terminal."""

import datetime

from django.core.exceptions import PermissionDenied
from django.db.models import Avg, Count, F, Min
from django.db.models.functions import Lower

from accounts.models import User
from metrology.terminal_bias import Calls, Terminal, compare_terminals
from metrology.vef.methods import GROSS_HIGH, GROSS_LOW
from vessels.access import GUESTS, visible_vessels
from voyages.models import Entry


def terminals(user: User, direction: str, since: datetime.date | None) -> list[Terminal]:
    if user.role in GUESTS:
        raise PermissionDenied
    measured = Entry.objects.filter(
        vessel__in=visible_vessels(user).values("pk"),
        direction=direction,
        date__gte=since or datetime.date.min,
        voided=False,
        basis=Entry.Basis.SHORE,
        exclusion="",
    ).exclude(port="")
    cells = (
        measured.alias(quotient=(F("vessel_tcv") - F("obq_rob")) / F("shore_tcv"))
        .filter(quotient__range=(GROSS_LOW, GROSS_HIGH))
        .values("vessel", "vessel__name", place=Lower("port"))
        .annotate(spelt=Min("port"), count=Count("pk"), mean=Avg("quotient"))
        .order_by("vessel__name")
    )
    names: dict[str, str] = {}
    return compare_terminals(
        Calls(
            cell["vessel"],
            cell["vessel__name"],
            names.setdefault(cell["place"], cell["spelt"]),
            cell["count"],
            cell["mean"],
        )
        for cell in cells
    )
