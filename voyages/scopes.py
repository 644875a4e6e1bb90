"""The subsets of a log that have a VEF of their own."""

from collections.abc import Sequence
from decimal import Decimal

from metrology import vef
from metrology.vef.voyages import name_key
from vessels.models import Vessel
from vessels.selectors import TankGroups

_MOST_LISTED = 60


def scope_for(
    vessel: Vessel,
    partial: bool = False,
    from_pct: Decimal | None = None,
    to_pct: Decimal | None = None,
    tanks: Sequence[str] = (),
) -> vef.Scope:
    """`tanks` may name a group. A band of loading implies part cargoes."""
    group = ""
    if tanks:
        groups = TankGroups(vessel)
        tanks = groups.expand(tanks)
        group = groups.name_of(tanks)
    return vef.Scope(bool(partial or from_pct or to_pct), from_pct, to_pct, tuple(tanks), group)


def scopes_in(vessel: Vessel, log: vef.Log) -> list[vef.Scope]:
    """Whole vessel, part cargoes, and each set of tanks that an entry or a group names."""
    groups = TankGroups(vessel)
    named = [*groups.members.values(), *(entry.tanks for entry in log.entries if entry.tanks)]
    distinct = {frozenset(map(name_key, tanks)): tuple(tanks) for tanks in named}
    by_size = sorted(distinct.values(), key=lambda tanks: (len(tanks), tanks))[:_MOST_LISTED]
    by_tanks = [vef.Scope(tanks=tanks, group=groups.name_of(tanks)) for tanks in by_size]
    return [vef.Scope(), vef.Scope(partial=True), *by_tanks]
