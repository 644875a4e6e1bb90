"""Pairing a file's rows with the entries that a log has already."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from metrology import vef
from metrology.vef import wording
from metrology.vef.voyages import name_key
from sheets.logs import LogRow
from vessels.models import Vessel
from voyages.logs import FIELDS
from voyages.models import Entry

Version = dict[str, Any]


class Outcome(StrEnum):
    NEW = "new"
    COMPLETES = "completes"
    DUPLICATE = "duplicate"
    VOIDED = "voided"
    DIFFERS = "differs"


@dataclass
class Line:
    row: LogRow
    entry: Entry
    outcome: Outcome = Outcome.NEW
    logged: Version | None = None
    decision: str = ""

    @property
    def is_doubtful(self) -> bool:
        return self.outcome == Outcome.NEW and bool(self.row.suggested)

    @property
    def hint(self) -> str:
        return wording.ground(vef.Ground(self.row.hint))


def versions_of(vessel: Vessel) -> list[Version]:
    """Every state that each of the vessel's entries has had, oldest first."""
    states = Entry.pgh_event_model.objects.filter(vessel=vessel).order_by("pgh_id")
    return list(states.values("pgh_obj", "voided", "version", *FIELDS))


def match(lines: list[Line], versions: list[Version], revive: bool) -> None:
    """Pair rows with logged entries of their log, one to one, from the closest likeness down.

    Earlier versions count too: a file must not bring back what has since been corrected.
    """
    present = {version["pgh_obj"]: version for version in versions}
    live = [version for version in present.values() if not version["voided"]]
    taken: set[int] = set()

    def pair(candidates: list[Version], key: Callable[[Version], Hashable]) -> list[Line]:
        if len(taken) == len(present):
            return []
        waiting = defaultdict(list)
        for version in reversed(candidates):
            waiting[version["direction"], key(version)].append(version["pgh_obj"])
        paired = []
        for line in (line for line in lines if line.logged is None):
            ids = waiting.get((line.entry.direction, key(vars(line.entry))), [])
            while ids and ids[-1] in taken:
                ids.pop()
            if ids:
                taken.add(ids[-1])
                line.logged = present[ids[-1]]
                paired.append(line)
        return paired

    for line in pair([v for v in versions if not present[v["pgh_obj"]]["voided"]], _figures):
        line.outcome = Outcome.DUPLICATE
    for line in pair(live, lambda v: (name_key(v["voyage"]), *_figures(v)[:3])):
        was_pending = line.logged and line.logged["shore_tcv"] is None
        line.outcome = Outcome.COMPLETES if was_pending else Outcome.DIFFERS
        if line.entry.shore_tcv is None:
            line.outcome = Outcome.DUPLICATE
    for line in pair([] if revive else versions, _figures):
        line.outcome = Outcome.VOIDED
    for line in pair(live, lambda v: (name_key(v["voyage"]), v["date"], name_key(v["cargo"]))):
        line.outcome = Outcome.DIFFERS


def _figures(v: Version) -> tuple[Hashable, ...]:
    return v["date"], v["unit"], v["vessel_tcv"] - v["obq_rob"], v["shore_tcv"]
