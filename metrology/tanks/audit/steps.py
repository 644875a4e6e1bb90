"""A table's increments, as they are charted."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from metrology.tanks.tables import Gauge, Table


@dataclass(frozen=True)
class Step:
    """From one row to the next. `gain` is positive where more liquid means more volume."""

    height: Decimal
    length: float
    gain: float

    @property
    def slope(self) -> float:
        return self.gain / self.length


def steps_of(table: Table) -> list[Step]:
    sign = 1 if table.gauge == Gauge.INNAGE else -1
    rows = pairwise(zip(table.heights, table.volumes, strict=True))
    return [
        Step(h2, float(h2 - h1), sign * float(v2 - v1)) for (h1, v1), (h2, v2) in rows if h2 > h1
    ]
