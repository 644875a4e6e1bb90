"""Seeded capacity tables of sound tanks, tabled as yards do it, and slips to put into them."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from random import Random

from metrology.tanks.tables import Gauge, Grid, Holds, Table
from tests.support.tank_shapes import SECTIONS, Shape, shape_of

KINDS = tuple(SECTIONS)
SLIPS = ("swapped digits", "wrong digit", "shifted decimal", "wrong sign")
_TRIMS = ((-1, 0, 1, 2, 3), (-2, -1, 0, 1, 2, 3, 4, 5), (-1, -0.5, 0, 0.5, 1, 2, 4), (0, 1, 2))
_LISTS = ((-2, -1, 0, 1, 2), (-2, -1.5, -1, -0.5, 0.5, 1, 1.5, 2), (-3, -1, 1, 3))
_STEPS = (0.005, 0.01, 0.02, 0.0254, 0.05, 0.1, 0.2, 0.25, 0.5, 1)
_MOST_GRID_ROWS = 300


def _figure(value: float, places: int) -> Decimal:
    return Decimal(f"{value:.{places}f}") + 0


def _gauges(r: Random, span: float, knuckles: list[float], most_rows: int) -> list[float]:
    rows = math.exp(r.uniform(math.log(10), math.log(most_rows)))
    fitting = [step for step in _STEPS if 10 <= span / step <= most_rows]
    step = min(fitting, key=lambda step: abs(math.log(span / step / rows)))
    spacing = r.choice(["even", "even", "even", "changing", "knuckles", "uneven", "sloping pipe"])
    if spacing == "sloping pipe":
        step *= r.uniform(1.01, 1.2)
    fine, gauges = (span * r.uniform(0.05, 0.3), span * r.uniform(0.7, 1.2)), [0.0]
    while gauges[-1] < span:
        share = 1.0
        if spacing == "changing" and not fine[0] < gauges[-1] < fine[1] and step > 0.04:
            share = 0.2
        elif spacing == "uneven":
            share = r.uniform(0.2, 1.8)
        gauges.append(gauges[-1] + step * share)
    if r.random() < 0.6:
        gauges[-1] = span
    if spacing == "knuckles":
        gauges += [k + beside for k in knuckles for beside in r.choice([(0,), (-0.01, 0, 0.01)])]
    return sorted(gauge for gauge in gauges if gauge >= 0)


@dataclass(frozen=True)
class _Tabling:
    """How one tank is put on paper."""

    shape: Shape
    sign: int
    places: int
    # The height as printed, and the liquid's true level there.
    rows: list[tuple[Decimal, float]]

    def grid(self, r: Random, holds: Holds, is_list: bool) -> Grid:
        axis = r.choice(_LISTS if is_list else _TRIMS)
        most = _MOST_GRID_ROWS if holds == Holds.VOLUME else r.choice([12, 25, 60])
        rows = self.rows[:: len(self.rows) // most + 1]
        unit, places = "m3", self.places
        if holds == Holds.LEVEL_CORRECTION:
            unit, places = r.choice([("mm", 0), ("cm", 1), ("cm", 0)])
        level_of, full, has_holes = self._inverse(), self.shape.volume(1e3), r.random() < 0.25

        def cell(level: float, across: float) -> Decimal | None:
            volume = self.shape.volume(level, *((0, across) if is_list else (across, 0)))
            if has_holes and across and not 0.002 * full < volume < 0.998 * full:
                return None
            if holds == Holds.VOLUME:
                return _figure(volume, places)
            upright = self.shape.volume(level)
            if holds == Holds.VOLUME_CORRECTION:
                return _figure(volume - upright, places)
            shift = self.sign * (level_of(volume) - level_of(upright))
            return _figure(shift * (1000 if unit == "mm" else 100), places)

        cells = tuple(tuple(cell(level, across) for across in axis) for _height, level in rows)
        heights, columns = tuple(h for h, _level in rows), tuple(Decimal(str(a)) for a in axis)
        return Grid(holds, unit, heights, columns, "°" if is_list else "m", cells)

    def _inverse(self) -> Callable[[float], float]:
        levels = [self.shape.depth * n / 600 for n in range(601)]
        volumes = [self.shape.volume(level) for level in levels]

        def level_of(volume: float) -> float:
            n = bisect_left(volumes, volume - 1e-9)
            if not 0 < n < len(levels):
                return levels[min(n, len(levels) - 1)]
            share = (volume - volumes[n - 1]) / (volumes[n] - volumes[n - 1])
            return levels[n - 1] + share * levels[1]

        return level_of


def sound_table(seed: int, number: int, most_rows: int = 3000) -> Table:
    """Its kind is `KINDS[number % len(KINDS)]`."""
    r = Random(f"{seed}/{number}")
    shape = shape_of(r, KINDS[number % len(KINDS)])
    sign = r.choice([1, -1])
    # The gauge may start in the sump or above the floor, and run on above the deck.
    bottom = r.choice([-shape.sump[1], 0, r.uniform(0, 0.08)])
    top = shape.depth + r.choice([0, 0, r.uniform(0, 0.6)])
    start = bottom if sign > 0 else top
    knuckles = [sign * (level - start) for level in shape.levels if bottom < level < top]
    gauges = _gauges(r, top - bottom, r.sample(knuckles, min(4, len(knuckles))), most_rows)
    unit, size, places = r.choice([("mm", 1000, 0), ("cm", 100, 0), ("m", 1, 2), ("m", 1, 3)])
    if gauges[-1] / len(gauges) < 0.0099:
        unit, size, places = "mm", 1000, 0
    printed = {_figure(gauge * size, places): start + sign * gauge for gauge in gauges}
    tabling = _Tabling(shape, sign, r.randint(0, 3), sorted(printed.items()))
    volumes = tuple(_figure(shape.volume(level), tabling.places) for _h, level in tabling.rows)
    trim = r.choice(
        [None, Holds.VOLUME, Holds.VOLUME, Holds.LEVEL_CORRECTION, Holds.VOLUME_CORRECTION]
    )
    heel = trim and r.choice([None, Holds.LEVEL_CORRECTION, Holds.VOLUME_CORRECTION])
    wedge = None
    if r.random() < 0.15:
        low = [(_figure(n * size / 50, places), n / 50) for n in range(15)]
        wedge = replace(tabling, sign=1, rows=low).grid(r, Holds.VOLUME, False)
    return Table(
        Gauge.INNAGE if sign > 0 else Gauge.ULLAGE,
        unit,
        "m3",
        tuple(height for height, _level in tabling.rows),
        volumes,
        trim and tabling.grid(r, trim, False),
        heel and tabling.grid(r, heel, True),
        wedge,
    )


def slipped(r: Random, figure: Decimal, slip: str) -> Decimal:
    """The same figure, where the slip happens to change nothing."""
    if slip == "wrong sign":
        return -figure
    if slip == "shifted decimal":
        return figure.scaleb(r.choice([-1, 1]))
    sign, shown, exponent = figure.as_tuple()
    digits, at = list(shown), r.randrange(len(shown))
    if slip == "wrong digit":
        digits[at] = r.randrange(10)
    else:
        digits[at : at + 2] = digits[at : at + 2][::-1]
    return Decimal((sign, tuple(digits), int(exponent)))


def _put(items: Sequence, at: int, item: object) -> tuple:
    return (*items[:at], item, *items[at + 1 :])


def with_figure(table: Table, part: str, row: int, column: int, figure: Decimal | None) -> Table:
    """`part` is "volumes", "trim", "heel" or "wedge"."""
    if part == "volumes":
        return replace(table, volumes=_put(table.volumes, row, figure))
    grid = getattr(table, part)
    rows = _put(grid.rows, row, _put(grid.rows[row], column, figure))
    return replace(table, **{part: replace(grid, rows=rows)})


@dataclass(frozen=True)
class Spoiled:
    table: Table
    height: Decimal
    slip: str
    where: str
    # The error exceeds 5 units in the last place, and the change to either neighbouring row.
    is_large: bool
    is_end: bool


def spoiled(r: Random, table: Table) -> Spoiled:
    """One slip in one figure, anywhere. A fifth are in the three rows at either end."""
    parts = ["volumes", *(part for part in ("trim", "heel", "wedge") if getattr(table, part))]
    while True:
        part = r.choice(parts)
        grid = None if part == "volumes" else getattr(table, part)
        column = r.randrange(len(grid.axis)) if grid else 0
        figures = [row[column] for row in grid.rows] if grid else table.volumes
        count = len(figures)
        row = r.randint(-3, 2) % count if r.random() < 0.2 else r.randrange(count)
        is_correction = grid and grid.holds != Holds.VOLUME
        slip, figure = r.choice(SLIPS if is_correction else SLIPS[:-1]), figures[row]
        if figure and (wrong := slipped(r, figure, slip)) != figure:
            break
    near = [one for one in figures[max(0, row - 1) : row + 2] if one is not None]
    least = max(Decimal(5).scaleb(figure.as_tuple().exponent), *(abs(one - figure) for one in near))
    return Spoiled(
        with_figure(table, part, row, column, wrong),
        (grid or table).heights[row],
        slip,
        "corrections" if is_correction else "trim and wedge volumes" if grid else "even keel",
        abs(wrong - figure) > least,
        len(near) < 3,
    )
