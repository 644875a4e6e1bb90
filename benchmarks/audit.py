"""The audit's false alarms, detections and speed: python -m benchmarks.audit [seed] [tanks]

The thresholds were chosen on seeds 1 and 2. Quote another.
"""

import sys
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from random import Random

from metrology.tanks.audit import Finding, audit
from metrology.tanks.tables import Gauge, Grid, Holds, Table
from tests.support.tank_shapes import shape_of
from tests.support.tank_tables import KINDS, sound_table, spoiled

SLIPS_PER_TANK = 4
SHORT = 25


def rates(seed: int, tanks: int, check: Callable[[Table], list[Finding]] = audit) -> None:
    tally: dict[str, list[bool]] = defaultdict(list)
    r = Random(seed)
    for number in range(tanks):
        table = sound_table(seed, number)
        alarms = check(table)
        for group in ("all", KINDS[number % len(KINDS)]):
            tally[f"False alarm, {group}"].append(bool(alarms))
        for _slip in range(SLIPS_PER_TANK):
            case = spoiled(r, table)
            new = [finding.height for finding in check(case.table) if finding not in alarms]
            groups = [f"{'large' if case.is_large else 'small'} slips, all"]
            if case.is_large:
                groups += [f"large slips, {group}" for group in (case.where, case.slip)]
                groups += ["large slips, first or last row"] * case.is_end
                groups += [f"large slips, under {SHORT} rows"] * (len(table.heights) < SHORT)
            for group in groups:
                tally[f"Found, {group}"].append(case.height in new)
            if new:
                tally["Told once, at its height, of the slips noticed"].append(new == [case.height])
    for name, hits in sorted(tally.items()):
        print(f"{name:52}{sum(hits):5} of {len(hits):5}{sum(hits) / len(hits):8.1%}")


def speed(rows: int) -> None:
    shape, trims = shape_of(Random(0), "hopper"), range(-2, 6)
    shape = replace(shape, stations=shape.stations[::3])
    heights = tuple(round(Decimal(shape.depth * 1000 * n / rows), 1) for n in range(rows))
    cells = tuple(
        tuple(round(Decimal(shape.volume(float(height) / 1000, trim)), 3) for trim in trims)
        for height in heights
    )
    grid = Grid(Holds.VOLUME, "m3", heights, tuple(map(Decimal, trims)), "m", cells)
    table = Table(Gauge.INNAGE, "mm", "m3", heights, tuple(row[2] for row in cells), grid)
    start = time.process_time()
    audit(table)
    print(f"{rows:,} rows by {len(trims)} trims: {time.process_time() - start:.2f} s")


if __name__ == "__main__":
    rates(int(sys.argv[1]) if sys.argv[1:] else 4, int(sys.argv[2]) if sys.argv[2:] else 1000)
    speed(2500)
    speed(25_000)
