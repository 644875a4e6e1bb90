"""How often a VEF's interval holds, and its notices err: `python -m benchmarks.vef_uncertainty`.

Every log is seeded, and goes through the product's whole procedure.
"""

import argparse
import datetime
import random
import timeit
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from metrology.vef import METHODS, Entry, Log, Query, Result
from metrology.vef.calculation import without_warnings
from metrology.vef.scatter import interval_of, offsets_of, usual_difference_pct
from metrology.vef.shift import shift_in
from metrology.vef.uncertainty import uncertainty_of

TRUE_RATIO = 1.001
AS_OF = datetime.date(2025, 1, 1)
SCATTERS = (0.05, 0.15, 0.25)


@dataclass(frozen=True)
class Ship:
    voyages: int
    scatter_pct: float
    # The smallest cargo as a share of the largest.
    smallest: float = 0.6
    # The share of voyages with a further error, whose standard deviation is 1.5 %.
    blunders: float = 0
    # The latest five ratios are higher by this many times the scatter.
    step: float = 0

    def log(self, draw: random.Random) -> Log:
        entries = []
        for age in range(self.voyages):
            error = draw.gauss(self.step if age < 5 else 0, 1) * self.scatter_pct
            error += draw.gauss(0, 1.5) if draw.random() < self.blunders else 0
            shore = round(900_000 * draw.uniform(self.smallest, 1))
            net = round(shore * (TRUE_RATIO + error / 100))
            day = AS_OF - datetime.timedelta(days=20 * age)
            entries.append(Entry(str(99 - age), Decimal(net), Decimal(shore), date=day, unit="bbl"))
        return Log(tuple(entries))


@dataclass(frozen=True)
class Rates:
    """In percent: of the logs with a VEF, except that notices are of all logs."""

    held: float
    unusual: float
    notices: float


def simulate(ship: Ship, method: str, logs: int) -> Rates:
    """Goes on until `logs` of them have given a VEF."""
    draw = random.Random(f"{ship} {method}")
    tried = valid = held = unusual = notices = 0
    while valid < logs:
        result = _result(ship, method, draw)
        offsets = offsets_of(result)
        tried += 1
        notices += shift_in(result, offsets) is not None
        if interval := interval_of(result, offsets):
            valid += 1
            held += interval.low <= TRUE_RATIO <= interval.high
            following = draw.gauss(TRUE_RATIO, ship.scatter_pct / 100) / float(result.vef or 1)
            unusual += abs(following - 1) * 100 > (usual_difference_pct(result) or 0)
    return Rates(100 * held / valid, 100 * unusual / valid, 100 * notices / tried)


def _result(ship: Ship, method: str, draw: random.Random) -> Result:
    return without_warnings(ship.log(draw), Query(AS_OF, method=method))


def _report(title: str, ships: list[Ship], methods: Iterable[str], logs: int) -> None:
    for method in methods:
        rates = [simulate(s, method, logs) for s in ships if s.voyages >= METHODS[method].fewest]
        columns = {name: [getattr(r, name) for r in rates] for name in Rates.__annotations__}
        spans = (f"{name} {min(v):.1f} to {max(v):.1f}" for name, v in columns.items() if v)
        print(f"{title:34} {method:14}", " | ".join(spans) or "no VEF", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--logs", type=int, default=4000, help="for each case")
    logs = parser.parse_args().logs
    for counts in ((8, 12, 20), (5, 6, 7)):
        ships = [Ship(count, scatter) for count in counts for scatter in SCATTERS]
        _report(f"{counts} voyages", ships, METHODS, logs if counts[0] >= 8 else logs // 2)
    both = ("api", "iso-2")
    for title, odd in (("Cargoes of 10 to 100 %", (0.1, 0)), ("One blunder in ten", (0.6, 0.1))):
        ships = [Ship(count, scatter, *odd) for count in (8, 20) for scatter in (0.05, 0.25)]
        _report(title, ships, both, logs // 2)
    for step in (1, 2, 3):
        for count in (10, 20):
            ships = [Ship(count, 0.1, step=step)]
            _report(f"Step of {step} x scatter, {count} voyages", ships, both, logs // 4)
    for method in METHODS:
        work = partial(uncertainty_of, _result(Ship(20, 0.25), method, random.Random(1)))
        print(f"{method}: {min(timeit.repeat(work, number=100)) * 10:.3f} ms for twenty voyages")


if __name__ == "__main__":
    main()
