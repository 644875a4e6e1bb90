"""The two ways of finding ratios that do not belong: the 0.30 % band and Dixon's test."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from metrology.rounding import rounded

BAND_SHARE = Decimal("0.003")
CONSISTENT_VOYAGES = 3

# ISO 13740 Table 1: critical values at the 95 % probability level, by number of ratios.
CRITICAL = {
    count: Decimal(thousandths).scaleb(-3)
    for count, thousandths in enumerate(
        (941, 765, 642, 560, 507, 554, 512, 477, 576, 546, 521, 546, 525, 507, 490, 475, 462, 450),
        start=3,
    )
}


@dataclass(frozen=True, slots=True)
class Band:
    """Average ± 0.30 % of it, to five places; the limits are inside (17.9 §8.3, ISO 3.2.7).

    >>> band = Band.around(Decimal("1.00105"))
    >>> str(band.low), str(band.high), Decimal("1.00405") in band
    ('0.99805', '1.00405', True)
    """

    low: Decimal
    high: Decimal

    @classmethod
    def around(cls, average: Decimal) -> "Band":
        half_width = rounded(average * BAND_SHARE, 5)
        return cls(average - half_width, average + half_width)

    def __contains__(self, ratio: Decimal) -> bool:
        return self.low <= ratio <= self.high


@dataclass(frozen=True, slots=True)
class DixonEnd:
    """The test of the lowest or the highest ratio in one round."""

    position: int
    ratio: Decimal
    gap: Decimal
    spread: Decimal
    critical: Decimal

    @property
    def statistic(self) -> Decimal | None:
        return self.gap / self.spread if self.spread else None

    @property
    def rejected(self) -> bool:
        return self.gap > self.critical * self.spread


@dataclass(frozen=True, slots=True)
class DixonRound:
    count: int
    low: DixonEnd
    high: DixonEnd

    @property
    def critical(self) -> Decimal:
        return CRITICAL[self.count]

    @property
    def ends(self) -> tuple[DixonEnd, DixonEnd]:
        return self.low, self.high

    @property
    def rejected(self) -> list[DixonEnd]:
        return [end for end in self.ends if end.rejected]


def dixon(ratios: Sequence[Decimal], fewest: int) -> list[DixonRound]:
    """Test both ends until nothing goes or fewer than `fewest` remain (ISO 13740 4.3).

    `ratios` are 20 at most, latest voyage first; of equal ratios the older one is tested.

    >>> [first, last] = dixon([Decimal(r) for r in "1.000 1.001 1.002 1.003 1.030".split()], 3)
    >>> first.high.statistic, [end.position for end in first.rejected], last.rejected
    (Decimal('0.9'), [4], [])
    """
    left = dict(enumerate(ratios))
    rounds: list[DixonRound] = []
    while len(left) >= max(fewest, min(CRITICAL)):
        rounds.append(DixonRound(len(left), _test_end(left, 1), _test_end(left, -1)))
        if not rounds[-1].rejected:
            break
        for end in rounds[-1].rejected:
            del left[end.position]
    return rounds


def dixon_ranks(count: int) -> tuple[int, int]:
    """Where in the sorted ratios the lowest one's gap and spread end."""
    return 1 if count <= 10 else 2, -1 if count <= 7 else -2 if count <= 13 else -3


def _test_end(ratios: dict[int, Decimal], sign: int) -> DixonEnd:
    count = len(ratios)
    order = sorted(ratios, key=lambda position: (sign * ratios[position], -position))
    neighbour, far_end = dixon_ranks(count)
    suspect = ratios[order[0]]
    return DixonEnd(
        position=order[0],
        ratio=suspect,
        gap=abs(ratios[order[neighbour]] - suspect),
        spread=abs(ratios[order[far_end]] - suspect),
        critical=CRITICAL[count],
    )


def is_consistent(ratio: Decimal, ratios: Sequence[Decimal]) -> bool:
    """§8.2 lets consistent gross errors be used, and does not say what that is. We ask for two
    more voyages within 0.30 % of this one; `ratios` includes it."""
    band = Band.around(ratio)
    return sum(other in band for other in ratios) >= CONSISTENT_VOYAGES
