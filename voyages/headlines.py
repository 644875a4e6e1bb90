"""A vessel's two factors in brief, as lists show them."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from vessels.models import Vessel
from voyages import factors
from voyages.models import Direction, StoredVef

WARNING_LABELS = {
    "recalibrate": _("Recalibrate"),
    "consistent-gross-errors": _("Consistent gross errors"),
    "in-dry-dock": _("Voyage during a dry dock"),
    "first-after-dock": _("Question about a dry dock"),
    "unrecorded-agreement": _("No agreement on record"),
    "no-agreement": _("Method not agreed"),
    "fallback": _("By the alternate method"),
    "unrecorded-dock": _("Dry dock not on record"),
    "unmatched-agreement": _("Agreement for no logged voyage"),
    "agreement-before-change": _("Agreement from before a change"),
    "old-agreement": _("Ratio agreed over half a year before"),
    "other-voyage": _("The number given seems to be another voyage's"),
    "near-voyage": _("A voyage of nearly this date counts: if it is this one, give its number"),
    "late-maiden": _("Maiden voyage is not the first"),
    "change-not-cut-off": _("Voyages from before a change"),
    "iso-barge": _("Method not meant for barges"),
    "stale": _("No recent voyage"),
    "gap": _("Gap in the log"),
    "one-terminal": _("One terminal only"),
    "mixed-gauging": _("Mixed gauging"),
    "different-vcf": _("Different VCF tables"),
    "arrival-figures": _("Arrival figures used"),
    "band-edge": _("Voyage on the limit"),
}


# These put the factor itself in doubt. The rest describe how it was measured.
_GRAVE = (
    *("recalibrate", "stale", "gap", "in-dry-dock", "first-after-dock", "unrecorded-dock"),
    *("unrecorded-agreement", "late-maiden", "no-agreement", "change-not-cut-off", "iso-barge"),
    *("consistent-gross-errors", "unmatched-agreement", "agreement-before-change", "old-agreement"),
    *("other-voyage", "near-voyage"),
)


def grave_warnings(codes: Collection[str]) -> list[str]:
    """One sentence that names them, fit for anyone to read; or none."""
    labels = "; ".join(str(WARNING_LABELS[code]) for code in _GRAVE if code in codes)
    return [gettext("It comes with a warning: %(labels)s.") % {"labels": labels}] if labels else []


@dataclass(frozen=True)
class Line:
    vessel: Vessel
    factors: list[StoredVef]

    @property
    def warnings(self) -> list[tuple[str, object]]:
        return warning_labels(self.factors)


def warning_labels(both: Iterable[Any]) -> list[tuple[str, object]]:
    codes = {code for factor in both for code in factor.warnings}
    return [(code, label) for code, label in WARNING_LABELS.items() if code in codes]


def lines(shown: Iterable[Vessel]) -> list[Line]:
    shown = list(shown)
    found = list(factors.current().filter(vessel__in=shown).defer("payload"))
    current = {factor.vessel_id for factor in found}
    found += factors.refresh(*(vessel for vessel in shown if vessel.pk not in current))
    stored = {(factor.vessel_id, factor.direction): factor for factor in found}
    return [Line(vessel, [stored[vessel.pk, way] for way in Direction.values]) for vessel in shown]
