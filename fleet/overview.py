"""What needs attention across a user's vessels, in a fixed number of queries."""

import datetime
import re
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import Count, F, FilteredRelation, Min, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from calibration.selectors import expiring
from reports.selectors import waiting_for
from vessels.access import sees_whole_fleet, visible_vessels
from vessels.models import Vessel
from voyages import factors
from voyages.headlines import warning_labels
from voyages.models import Direction, StoredVef
from voyages.models.results import Need

NEEDS = {
    "no-vef": _("No valid VEF"),
    "recalibrate": _("Recalibration due"),
    "outturns": _("Shore figures pending"),
    "documents": _("Documents waiting"),
    "certificates": _("Certificates expiring"),
}
SORTS = {"name": "name", "imo": "imo", "vefl": "load__vef", "vefd": "discharge__vef"}

_WAYS = Direction.values
_FIGURES = ("vef", "qualifying", "needed", "incomplete", "warnings")
_BY_FACTOR = {"no-vef": Need.NO_VEF, "recalibrate": Need.RECALIBRATE, "outturns": Need.OUTTURNS}


@dataclass(frozen=True)
class Factor:
    vef: Decimal | None
    qualifying: int
    needed: int
    incomplete: int
    warnings: list[str]


@dataclass(frozen=True)
class Line:
    pk: int
    name: str
    imo: str
    factors: list[Factor]
    documents: int
    expiry: datetime.date | None

    @property
    def incomplete(self) -> int:
        return sum(factor.incomplete for factor in self.factors)

    @property
    def warnings(self) -> list[tuple[str, object]]:
        return warning_labels(self.factors)


class Overview:
    def __init__(self, user: User) -> None:
        visible = visible_vessels(user)
        self._sites = list(visible.filter(kind=Vessel.Kind.SITE).values_list("pk", "name"))
        afloat = visible.exclude(kind=Vessel.Kind.SITE)

        self._vessels: QuerySet[Any] = afloat.annotate(
            **{
                way: FilteredRelation("stored_vefs", condition=Q(stored_vefs__direction=way))
                for way in _WAYS
            }
        )
        self._documents = Counter(waiting_for(user).order_by().values_list("vessel", flat=True))
        self._expiries = dict(
            expiring(user).order_by().values_list("tank__vessel").annotate(Min("valid_until"))
        )
        for batch in factors.batches_behind(afloat):
            factors.refresh(*batch)
        self._needs = {name: Q(load__needs__in=_having(need)) for name, need in _BY_FACTOR.items()}
        self._needs["documents"] = Q(pk__in=list(self._documents))
        self._needs["certificates"] = Q(pk__in=list(self._expiries))
        self.counts = self._count(user)

    def _count(self, user: User) -> dict[str, int]:
        """How many vessels have each need, and how many there are in "all"."""
        stored = StoredVef.objects.filter(direction=Direction.LOAD, needs__isnull=False)
        if sees_whole_fleet(user):
            stored = stored.filter(company=user.company_id)
        else:
            stored = stored.filter(vessel__in=visible_vessels(user).values("pk"))
        tally = dict(stored.values_list("needs").annotate(count=Count("*")))
        sites = {pk for pk, _name in self._sites}
        return {
            "all": sum(tally.values()),
            **{
                name: sum(tally.get(n, 0) for n in _having(need))
                for name, need in _BY_FACTOR.items()
            },
            "documents": len(self._documents.keys() - sites),
            "certificates": len(self._expiries.keys() - sites),
        }

    def rows(self, search: str = "", need: str = "", sort: str = "") -> QuerySet[Any]:
        """Each can be made a `line`."""
        found = self._vessels.filter(self._needs.get(need, Q()))
        if search:
            found = found.filter(
                Q(name__icontains=search)
                | Q(imo__contains=re.sub(r"(?i)^(imo|omi) *(?=\d)", "", search))
                | Q(former_names__icontains=search)
            )
        key = F(SORTS.get(sort.removeprefix("-"), "name"))
        order = key.desc(nulls_last=True) if sort.startswith("-") else key.asc(nulls_last=True)
        figures = (f"{way}__{name}" for way in _WAYS for name in _FIGURES)
        return found.order_by(order, "name", "pk").values("pk", "name", "imo", *figures)

    def sites(self, search: str = "", need: str = "") -> list[Line]:
        """Shore sites have no factors, but they have certificates."""
        lines = (
            Line(pk, name, "", [], self._documents[pk], self._expiries.get(pk))
            for pk, name in self._sites
            if search.casefold() in name.casefold()
        )
        return [
            line
            for line in lines
            if {"": True, "documents": line.documents, "certificates": line.expiry}.get(need)
        ]

    def line(self, row: dict[str, Any]) -> Line:
        pk = row["pk"]
        both = [Factor(*(row[f"{way}__{name}"] for name in _FIGURES)) for way in _WAYS]
        return Line(pk, row["name"], row["imo"], both, self._documents[pk], self._expiries.get(pk))


def _having(need: Need) -> list[int]:
    """Every sum of needs that holds this one."""
    return [needs for needs in range(2 ** len(Need)) if needs & need]
