"""How far any one voyage moves the factor.

Twenty runs of `calculate` would be too slow for a page, so its last steps are redone here on
sorted figures. A test holds the two together.
"""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from itertools import accumulate

from lingo import gettext as _
from lingo import ngettext, number
from metrology.rules import SECOND
from metrology.vef.methods import API_2019, is_gross
from metrology.vef.outliers import BAND_SHARE, CONSISTENT_VOYAGES, CRITICAL, dixon_ranks
from metrology.vef.result import Result, Row, Status, units_of

_ZERO, _FIFTH_PLACE = Decimal(0), Decimal("0.00001")
_DIXON = {count: (critical, *dixon_ranks(count)) for count, critical in CRITICAL.items()}


@dataclass(frozen=True, slots=True)
class Influence:
    # By place in `Result.rows`, for each tested voyage: the factor to five places had that
    # voyage been excluded, and no older one taken its place. None where there would be no VEF.
    without: dict[int, Decimal | None]
    # Of those that leave a VEF, the latest whose absence moves it furthest.
    voyage: str | None
    vef_without: Decimal | None
    move: Decimal | None
    # The voyages without any one of which there is no VEF.
    indispensable: tuple[str, ...]

    @property
    def message(self) -> str:
        sentences = []
        if self.indispensable:
            message = ngettext(
                "Without voyage %(voyages)s there would be no valid VEF.",
                "Without any one of voyages %(voyages)s there would be no valid VEF.",
                len(self.indispensable),
            )
            sentences.append(message % {"voyages": ", ".join(self.indispensable)})
        if self.move and self.vef_without is not None:
            message = _(
                "One voyage moves the factor by up to %(move)s: without voyage %(voyage)s it "
                "would be %(other)s."
            )
            figures = {"move": number(self.move, 5), "other": number(self.vef_without, 5)}
            sentences.append(message % {"voyage": self.voyage, **figures})
        return " ".join(sentences) or _("No one voyage moves the factor.")


def influence_of(result: Result) -> Influence | None:
    factor, rows = result.five_places, result.rows
    if factor is None:
        return None
    ranked = sorted([(r.ratio or _ZERO, place) for place, r in enumerate(rows) if r.is_tested])
    places = [place for _ratio, place in ranked]
    sample = _Sample([rows[place] for place in places], result)
    without = {place: sample.factor_without(rank) for rank, place in enumerate(places)}
    if result.admits_gross_errors:
        without |= _where_admission_lapses(result, places)
    moves = [(abs(f - factor), -place, f) for place, f in without.items() if f is not None]
    needed = tuple(rows[place].voyage.number for place in sorted(places) if without[place] is None)
    if not moves:
        return Influence(without, None, None, None, needed)
    move, latest, moved = max(moves)
    return Influence(without, rows[-latest].voyage.number, moved, move, needed)


def _where_admission_lapses(result: Result, places: list[int]) -> dict[int, Decimal | None]:
    """A gross error is admitted for being like two others, and so may go with one of them."""
    rows = result.rows
    ratios = {p: r.ratio for p, r in enumerate(rows) if r.ratio and r.status != Status.EXCLUDED}
    screened = sorted(ratios.values())
    lapsing: dict[int, set[int]] = {}
    for gross in (place for place in places if is_gross(ratios.get(place, _ZERO))):
        start, end = _within_band(screened, ratios.get(gross, _ZERO))
        if end - start == CONSISTENT_VOYAGES:
            for place in places:
                if place != gross and ratios.get(place) in screened[start:end]:
                    lapsing.setdefault(place, set()).add(gross)
    found = {}
    for place, gone in lapsing.items():
        left = [other for other in places if other not in gone]
        found[place] = _Sample([rows[p] for p in left], result).factor_without(left.index(place))
    return found


def _within_band(ratios: list[Decimal], average: Decimal) -> tuple[int, int]:
    half_width = (average * BAND_SHARE).quantize(_FIFTH_PLACE, ROUND_HALF_UP)
    return bisect_left(ratios, average - half_width), bisect_right(ratios, average + half_width)


class _Sample:
    """Tested rows in the order of their ratios, so that those which qualify are a slice."""

    def __init__(self, rows: list[Row], result: Result) -> None:
        method = result.method
        falls_back = method.key == API_2019.key and result.rules >= SECOND
        self.rows, self.fewest = rows, method.fewest
        self.tries_band = falls_back or not method.uses_dixon
        self.tries_dixon = falls_back or method.uses_dixon
        # Units clash before gross errors are screened, so theirs count too.
        screened = [r for r in result.rows if result.is_fallback and r.status != Status.EXCLUDED]
        self.mixed = screened if len(units_of(screened)) > 1 else []
        self.ratios = [row.ratio or _ZERO for row in rows]
        self.total = sum(self.ratios, _ZERO)
        if self.tries_band:
            self.nets = list(accumulate([row.net for row in rows], initial=_ZERO))
            self.shores = list(accumulate([row.shore for row in rows], initial=_ZERO))

    def factor_without(self, rank: int) -> Decimal | None:
        if len(self.rows) <= self.fewest:
            return None
        factor = self._by_band(rank) if self.tries_band else None
        if factor is None and self.tries_dixon:
            factor = self._by_dixon(rank)
        return None if factor is None else factor.quantize(_FIFTH_PLACE, ROUND_HALF_UP)

    def _by_band(self, rank: int) -> Decimal | None:
        row, nets, shores = self.rows[rank], self.nets, self.shores
        if self.mixed and self._is_mixed_without(row):
            return None
        average = (nets[-1] - row.net) / (shores[-1] - row.shore)
        start, end = _within_band(self.ratios, average.quantize(_FIFTH_PLACE, ROUND_HALF_UP))
        count, net, shore = end - start, nets[end] - nets[start], shores[end] - shores[start]
        if start <= rank < end:
            count, net, shore = count - 1, net - row.net, shore - row.shore
        return net / shore if count >= self.fewest else None

    def _is_mixed_without(self, gone: Row) -> bool:
        units = self.mixed[1 if self.mixed[0] is gone else 0].voyage.units
        return any(row.voyage.units != units for row in self.mixed if row is not gone)

    def _by_dixon(self, rank: int) -> Decimal | None:
        left = self.ratios.copy()
        total = self.total - left.pop(rank)
        while (count := len(left)) >= self.fewest:
            critical, near, far = _DIXON[count]
            low, high = left[0], left[-1]
            low_goes = left[near] - low > critical * (left[far] - low)
            high_goes = high - left[~near] > critical * (high - left[~far])
            if not (low_goes or high_goes):
                return total / count
            if low_goes:
                total -= left.pop(0)
            if high_goes:
                total -= left.pop()
        return None
