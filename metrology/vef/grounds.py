"""The grounds on which a voyage may be excluded: those stated, and those that follow from them."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from operator import attrgetter, itemgetter

from metrology.rules import EDITION, SECOND
from metrology.vef.cargoes import Cargo, cargoes_of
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
        self._agreements, self._rules = agreements, rules
        self._after_dock: dict[str, list[Entry]] = defaultdict(list)
        for entry in filter(None, (first_entry_after(e, log, rules) for e in events)):
            self._after_dock[name_key(entry.voyage)].append(entry)
        self._of_cargo: dict[Entry, set[Ground]] = defaultdict(set)
        # The first entries of voyages that follow another such first, with no dock between.
        self.repeated_firsts: set[Entry] = set()
        is_needed = self._after_dock or any(e.exclusion in CARGO_WIDE for e in log.entries)
        if rules >= SECOND and is_needed:
            cargoes = cargoes_of(log)
            for cargo in cargoes:
                if shared := set().union(*map(self._own, cargo.voyages)) & CARGO_WIDE:
                    self._of_cargo |= {voyage.entries[0]: shared for voyage in cargo.voyages}
            self._note_repeated_firsts(cargoes, events)

    def of(self, whole: Voyage, part: Voyage | None = None) -> set[Ground]:
        """`part` is the voyage's entries for some of its tanks."""
        found = stated(part or whole) | self._own(whole)
        if any(excludes(agreement, whole) for agreement in self._agreements):
            found.add(Ground.AGREED)
        return found | self._of_cargo.get(whole.entries[0], set())

    def _own(self, voyage: Voyage) -> set[Ground]:
        """Those that hold for all its tanks."""
        found = {Ground(entry.exclusion) for entry in voyage.entries if entry.exclusion}
        for entry in self._after_dock.get(name_key(voyage.number), ()):
            # The first edition took the number to hold for both logs, though numbers restart.
            is_its_log = entry.direction == voyage.entries[0].direction or self._rules < SECOND
            if is_its_log and voyage.is_numbered(entry.voyage, entry.date):
                found.add(Ground.AFTER_DRY_DOCK)
        return found & _VOYAGE_WIDE

    def _note_repeated_firsts(self, cargoes: Sequence[Cargo], events: Sequence[Event]) -> None:
        def is_first(cargo: Cargo) -> bool:
            return Ground.AFTER_DRY_DOCK in self._of_cargo.get(cargo.voyages[0].entries[0], ())

        if sum(map(is_first, cargoes)) < 2:
            return
        docks = [event.effective for event in events if event.is_dry_dock]
        dated = [(cargo.start, cargo) for cargo in cargoes if cargo.start]
        for (since, before), (_start, cargo) in pairwise(sorted(dated, key=itemgetter(0))):
            if is_first(before) and is_first(cargo):
                end = max(voyage.date or since for voyage in cargo.voyages)
                if not any(since < day <= end for day in docks):
                    self.repeated_firsts |= {voyage.entries[0] for voyage in cargo.voyages}


def stated(voyage: Voyage) -> set[Ground]:
    grounds = set()
    for entry in voyage.entries:
        if entry.exclusion:
            grounds.add(Ground(entry.exclusion))
        if entry.basis in ("V", "VVEF"):
            grounds.add(Ground.VESSEL_BASIS)
        if entry.active_shore_tank:
            grounds.add(Ground.ACTIVE_SHORE_TANK)
    return grounds


def excludes(agreement: Agreement, voyage: Voyage) -> bool:
    return agreement.kind == AgreementKind.EXCLUDE_VOYAGE and voyage.is_numbered(
        agreement.voyage, agreement.voyage_date
    )


def first_entry_after(event: Event, log: Log, rules: int = EDITION) -> Entry | None:
    """The entry, of either log, that opens the first voyage after a dry dock."""
    if not event.excludes_next_voyage or (log.since and event.effective < log.since):
        return None
    start = event.effective
    day = min((e.date for e in log.entries if e.date and e.date >= start), default=None)
    if rules >= SECOND and day and _has_sailed_since(event, day, log):
        return None
    opening = Direction.DISCHARGE if event.next_cargo_loaded_elsewhere else Direction.LOAD
    entries = [entry for entry in log.entries if day and entry.date == day]
    if rules >= SECOND:
        # "7" and "07" rank alike. Which is first must not hang on the order of the entries.
        entries.sort(key=attrgetter("voyage"))
    return min(
        entries,
        key=lambda entry: order_within_day(entry.direction, entry.voyage, opening),
        default=None,
    )


def _has_sailed_since(dock: Event, day: datetime.date, log: Log) -> bool:
    """A later dock whose first voyage is not in the log puts a voyage between the two."""
    return any(
        later.is_dry_dock and later.next_voyage_unlogged and later.barge == dock.barge
        for later in log.events
        if dock.effective <= later.effective <= day
    )


def order_within_day(
    direction: str, number: str, opening: str = Direction.LOAD
) -> tuple[bool, tuple[tuple[int, str], ...]]:
    """Which of one day's entries is taken to have come first."""
    return direction != opening, number_order(number)


def is_maiden_late(log: Log) -> bool:
    """Is a cargo stated to be the maiden voyage, though either log has another before it?"""
    if log.outline:
        return log.outline.is_maiden_late
    if not any(entry.exclusion == Ground.MAIDEN for entry in log.entries):
        return False
    cargoes = cargoes_of(log)
    first = min((cargo.start for cargo in cargoes if cargo.start), default=None)
    maiden = [c for c in cargoes if any(Ground.MAIDEN in stated(voyage) for voyage in c.voyages)]
    return first is not None and [cargo.start for cargo in maiden] != [first]
