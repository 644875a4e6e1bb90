"""The grounds on which a voyage may be excluded: those stated, and those that follow from them."""

from collections import defaultdict
from collections.abc import Sequence

from metrology.rules import EDITION, SECOND
from metrology.vef.cargoes import cargoes_of
from metrology.vef.records import Agreement, AgreementKind, Direction, Entry, Event, Ground, Log
from metrology.vef.voyages import Voyage, name_key, number_order

# These describe a cargo's whole voyage, so they hold in both logs.
CARGO_WIDE = frozenset({Ground.MAIDEN, Ground.AFTER_DRY_DOCK})
# These describe the voyage itself, so they hold for each of its tanks.
_VOYAGE_WIDE = CARGO_WIDE | {Ground.AGREED}


class Grounds:
    """Finds the grounds of a log's voyages, given the events and agreements in force."""

    def __init__(
        self,
        log: Log,
        events: Sequence[Event],
        agreements: Sequence[Agreement],
        rules: int = EDITION,
    ) -> None:
        self._agreements = agreements
        self._after_dock = [entry for event in events if (entry := first_entry_after(event, log))]
        self._of_cargo: dict[Entry, set[Ground]] = defaultdict(set)
        is_needed = self._after_dock or any(e.exclusion in CARGO_WIDE for e in log.entries)
        if rules >= SECOND and is_needed:
            for cargo in cargoes_of(log):
                if shared := set().union(*map(self._own, cargo.voyages)) & CARGO_WIDE:
                    self._of_cargo |= {voyage.entries[0]: shared for voyage in cargo.voyages}

    def of(self, whole: Voyage, part: Voyage | None = None) -> set[Ground]:
        """`part` is the voyage's entries for some of its tanks."""
        found = stated(part or whole) | (self._own(whole) & _VOYAGE_WIDE)
        if any(excludes(agreement, whole) for agreement in self._agreements):
            found.add(Ground.AGREED)
        return found | self._of_cargo.get(whole.entries[0], set())

    def _own(self, voyage: Voyage) -> set[Ground]:
        is_first = any(voyage.is_numbered(entry.voyage, entry.date) for entry in self._after_dock)
        return stated(voyage) | ({Ground.AFTER_DRY_DOCK} if is_first else set())


def stated(voyage: Voyage) -> set[Ground]:
    grounds = {Ground(entry.exclusion) for entry in voyage.entries if entry.exclusion}
    if any(entry.basis in ("V", "VVEF") for entry in voyage.entries):
        grounds.add(Ground.VESSEL_BASIS)
    if any(entry.active_shore_tank for entry in voyage.entries):
        grounds.add(Ground.ACTIVE_SHORE_TANK)
    return grounds


def excludes(agreement: Agreement, voyage: Voyage) -> bool:
    return agreement.kind == AgreementKind.EXCLUDE_VOYAGE and voyage.is_numbered(
        agreement.voyage, agreement.voyage_date
    )


def first_entry_after(event: Event, log: Log) -> Entry | None:
    """The entry, of either log, that opens the first voyage after a dry dock."""
    if not event.excludes_next_voyage or (log.since and event.effective < log.since):
        return None
    start = event.effective
    day = min((e.date for e in log.entries if e.date and e.date >= start), default=None)
    opening = Direction.DISCHARGE if event.next_cargo_loaded_elsewhere else Direction.LOAD
    return min(
        (entry for entry in log.entries if day and entry.date == day),
        key=lambda entry: (entry.direction != opening, number_order(entry.voyage)),
        default=None,
    )


def is_maiden_late(log: Log) -> bool:
    """Does either log have another voyage before one that is stated to be the maiden voyage?"""
    if log.outline:
        return log.outline.is_maiden_late
    claims = [entry for entry in log.entries if entry.exclusion == Ground.MAIDEN]
    numbers = {name_key(claim.voyage) for claim in claims}
    return any(
        entry.direction == claim.direction and entry.date and claim.date and entry.date < claim.date
        for claim in claims
        for entry in log.entries
        if name_key(entry.voyage) not in numbers
    )
