"""The fleet's page: each vessel's factors and what they call for."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from vessels.access import visible_vessels
from vessels.models import Vessel
from voyages import factors
from voyages.models import Direction, StoredVef

WARNING_LABELS = {
    "recalibrate": _("Recalibrate"),
    "consistent-gross-errors": _("Consistent gross errors"),
    "in-dry-dock": _("Voyage during a dry dock"),
    "stale": _("No recent voyage"),
    "gap": _("Gap in the log"),
    "one-terminal": _("One terminal only"),
    "mixed-gauging": _("Mixed gauging"),
    "different-vcf": _("Different VCF tables"),
    "arrival-figures": _("Arrival figures used"),
    "band-edge": _("Voyage on the limit"),
}


@dataclass(frozen=True)
class Line:
    vessel: Vessel
    factors: list[StoredVef]

    @property
    def incomplete(self) -> int:
        return sum(factor.incomplete for factor in self.factors)

    @property
    def warnings(self) -> list[tuple[str, object]]:
        codes = {code for factor in self.factors for code in factor.warnings}
        return [(code, label) for code, label in WARNING_LABELS.items() if code in codes]


def vessels(user: User) -> QuerySet[Vessel]:
    return visible_vessels(user).exclude(kind=Vessel.Kind.SITE)


def sites(user: User) -> QuerySet[Vessel]:
    return visible_vessels(user).filter(kind=Vessel.Kind.SITE)


def lines(shown: Iterable[Vessel]) -> list[Line]:
    shown = list(shown)
    stored: dict[int, dict[str, StoredVef]] = {}
    for factor in factors.current().filter(vessel__in=shown).defer("payload"):
        stored.setdefault(factor.vessel_id, {})[factor.direction] = factor
    pairs = ((vessel, stored.get(vessel.pk) or factors.refresh(vessel)) for vessel in shown)
    return [Line(vessel, [pair[way] for way in Direction.values]) for vessel, pair in pairs]
