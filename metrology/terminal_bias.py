"""Telling a terminal's bias from a ship's (17.9 §6.3.1).

A ship's own bias goes with it to every terminal. So its ratio at one terminal is set against the
median of its ratios at the others, and what several ships then have in common is the terminal's.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from statistics import mean, median

FEWEST_SHIPS = 3
NOTABLE_PCT = Decimal("0.1")


@dataclass(frozen=True)
class Calls:
    """All of one ship's calls at one terminal, and their mean vessel/shore ratio."""

    ship: int
    ship_name: str
    terminal: str
    count: int
    ratio: Decimal


@dataclass(frozen=True)
class Comparison:
    calls: Calls
    elsewhere: Decimal | None

    @property
    def offset_pct(self) -> Decimal | None:
        return None if self.elsewhere is None else (self.calls.ratio - self.elsewhere) * 100


@dataclass(frozen=True)
class Terminal:
    name: str
    ships: list[Comparison]

    @property
    def count(self) -> int:
        return sum(ship.calls.count for ship in self.ships)

    @property
    def ratio(self) -> Decimal:
        return sum((s.calls.ratio * s.calls.count for s in self.ships), Decimal(0)) / self.count

    @property
    def offsets(self) -> list[Decimal]:
        return [ship.offset_pct for ship in self.ships if ship.offset_pct is not None]

    @property
    def offset_pct(self) -> Decimal | None:
        return mean(self.offsets) if self.offsets else None

    @property
    def is_comparable(self) -> bool:
        return len(self.offsets) >= FEWEST_SHIPS

    @property
    def is_suspect(self) -> bool:
        """A notable offset, with at least three ships in four on its side."""
        offset = self.offset_pct
        if offset is None or not self.is_comparable or abs(offset) < NOTABLE_PCT:
            return False
        return 4 * sum(one * offset > 0 for one in self.offsets) >= 3 * len(self.offsets)


def compare_terminals(all_calls: Iterable[Calls]) -> list[Terminal]:
    """Suspect terminals first, then the most visited."""
    by_ship = defaultdict(list)
    for calls in all_calls:
        by_ship[calls.ship].append(calls)
    by_terminal = defaultdict(list)
    for own in by_ship.values():
        for calls in own:
            others = [other.ratio for other in own if other is not calls]
            by_terminal[calls.terminal].append(
                Comparison(calls, median(others) if others else None)
            )
    found = (Terminal(name, ships) for name, ships in by_terminal.items())
    return sorted(found, key=lambda one: (not one.is_suspect, -one.count, one.name))
