"""Ships' tanks as geometry, in metres, and what they hold at any trim and list."""

import math
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from random import Random

# A height, and the tank's inboard and outboard sides there. Straight lines join the knots.
Knot = tuple[float, float, float]


@dataclass(frozen=True)
class Station:
    """A slice of the tank's length: the section, scaled in breadth and raised."""

    forward: float
    length: float
    scale: float
    rise: float


@dataclass(frozen=True)
class Shape:
    """`forward` and `pipe` place the gauge point along and across the tank."""

    knots: list[Knot]
    stations: list[Station]
    pipe: float
    ship_length: float
    # The area and depth of a well below the floor.
    sump: tuple[float, float]

    @property
    def depth(self) -> float:
        return self.knots[-1][0]

    @cached_property
    def levels(self) -> list[float]:
        return [knot[0] for knot in self.knots]

    @cached_property
    def _areas(self) -> list[float]:
        slabs = ((b[0] - a[0]) * (a[2] - a[1] + b[2] - b[1]) / 2 for a, b in pairwise(self.knots))
        return [0, *accumulate(slabs)]

    def volume(self, level: float, trim: float = 0, heel: float = 0) -> float:
        tilt, lean = trim / self.ship_length, math.tan(math.radians(heel))
        total = self.sump[0] * min(max(level + self.sump[1], 0), self.sump[1])
        for one in self.stations:
            here = level - one.forward * tilt - one.rise
            area = self._listed(here, lean * one.scale) if heel else self._upright(here)
            total += area * one.scale * one.length
        return total

    def _upright(self, level: float) -> float:
        n = bisect_right(self.levels, level) - 1
        if n < 0 or n == len(self.knots) - 1:
            return self._areas[max(n, 0)]
        (z0, in0, out0), (z1, in1, out1) = self.knots[n : n + 2]
        flare = (out1 - in1 - out0 + in0) / (z1 - z0)
        return self._areas[n] + (level - z0) * (out0 - in0 + flare * (level - z0) / 2)

    @cached_property
    def _outline(self) -> list[tuple[float, float]]:
        points = [(y, z) for z, _in, y in self.knots] + [(y, z) for z, y, _out in self.knots[::-1]]
        return [*points, points[0]]

    def _listed(self, level: float, lean: float) -> float:
        """The depth of liquid, integrated round the outline (Green's theorem)."""
        area = 0.0
        depths = [(y, level + (y - self.pipe) * lean - z) for y, z in self._outline]
        for (y0, d0), (y1, d1) in pairwise(depths):
            if d0 > 0 and d1 > 0:
                area += (y1 - y0) * (d0 + d1) / 2
            elif d0 > 0 or d1 > 0:
                area += (y1 - y0) * max(d0, d1) ** 2 / abs(d1 - d0) / 2
        return area


def _hopper(r: Random) -> list[Knot]:
    depth, beam = r.uniform(8, 24), r.uniform(6, 22)
    knuckle = depth * r.uniform(0.1, 0.3)
    knots = [(0, 0, beam * r.uniform(0.4, 0.85)), (knuckle, 0, beam)]
    if r.random() < 0.4:  # Under a topside tank.
        return [
            *knots,
            (depth * r.uniform(0.7, 0.9), 0, beam),
            (depth, 0, beam * r.uniform(0.4, 0.8)),
        ]
    return [*knots, (depth, 0, beam)]


def _bilge(r: Random, beam: float, radius: float) -> list[Knot]:
    rise = r.choice([0, r.uniform(0.02, 0.25)])
    angles = [math.pi / 2 * n / 10 for n in range(11)]
    arc = [
        (rise + radius * (1 - math.cos(a)), 0, beam - radius * (1 - math.sin(a))) for a in angles
    ]
    return [(0, 0, r.uniform(0.3, 1)), *arc] if rise else arc


def _double_bottom(r: Random) -> list[Knot]:
    depth, beam = r.uniform(1.3, 2.8), r.uniform(5, 18)
    return [*_bilge(r, beam, depth * r.uniform(0.3, 0.75)), (depth, 0, beam)]


def _wing(r: Random) -> list[Knot]:
    """A J: a double bottom, a hopper and a narrow side tank. Or a topside tank."""
    beam, floor, side = r.uniform(8, 22), r.uniform(1.6, 2.8), r.uniform(1, 2.6)
    if r.random() < 0.25:
        depth = r.uniform(3, 6)
        return [(0, beam - 0.3, beam), (depth * r.uniform(0.75, 0.92), 0, beam), (depth, 0, beam)]
    hopper, inner = r.uniform(1.5, 4), beam - side
    return [
        *_bilge(r, beam, floor * r.uniform(0.4, 0.8)),
        (floor, 0, beam),
        (floor, inner - hopper, beam),
        (floor + hopper, inner, beam),
        (r.uniform(10, 24), inner, beam),
    ]


def _peak(r: Random) -> list[Knot]:
    depth, beam, power = r.uniform(5, 16), r.uniform(4, 14), r.uniform(0.5, 1.8)
    bulb = r.choice([0, r.uniform(1, 4)])
    shares = [n / 20 for n in range(21)]
    return [
        (depth * s, 0, 0.2 + beam * s**power + bulb * math.sin(math.pi * min(1, s * 1.8)))
        for s in shares
    ]


def _stepped(r: Random) -> list[Knot]:
    knots: list[Knot] = []
    level = 0.0
    for _storey in range(r.randint(2, 4)):
        beam, top = r.uniform(2, 10), level + r.uniform(1, 4)
        knots += [(level, 0, beam), (top, 0, beam * r.choice([1, r.uniform(1, 1.3)]))]
        level = top
    return knots


SECTIONS: dict[str, Callable[[Random], list[Knot]]] = {
    "hopper": _hopper,
    "wing": _wing,
    "double bottom": _double_bottom,
    "peak": _peak,
    "stepped": _stepped,
}


def _with_stringer(r: Random, knots: list[Knot]) -> list[Knot]:
    """A plate or a row of stiffeners, which takes part of the breadth for a short height."""
    low = knots[-1][0] * r.uniform(0.05, 0.9)
    thickness, share = r.choice([(0.015, r.uniform(0.05, 0.4)), (0.3, r.uniform(0.005, 0.05))])
    n = bisect_right([knot[0] for knot in knots], low)
    a, b = knots[n - 1 : n + 1]
    if low + thickness >= b[0]:
        return knots

    def at(z: float, taken: float) -> Knot:
        inner, outer = (a[k] + (b[k] - a[k]) * (z - a[0]) / (b[0] - a[0]) for k in (1, 2))
        return z, inner, outer - taken * (outer - inner)

    high = low + thickness
    return [*knots[:n], at(low, 0), at(low, share), at(high, share), at(high, 0), *knots[n:]]


def _with_top(r: Random, knots: list[Knot]) -> list[Knot]:
    top, inner, outer = knots[-1]
    hatch = inner + (outer - inner) * r.uniform(0.01, 0.15)
    if r.random() < 0.5:  # Camber.
        top += (outer - inner) * r.uniform(0.02, 0.06)
        knots = [*knots, (top, inner, hatch)]
    if r.random() < 0.3:  # An expansion trunk.
        knots = [*knots, (top, inner, hatch), (top + r.uniform(0.4, 1), inner, hatch)]
    return knots


def shape_of(r: Random, kind: str) -> Shape:
    knots = SECTIONS[kind](r)
    for _stringer in range(r.choice([0, 0, 2, 6])):
        knots = _with_stringer(r, knots)
    knots = _with_top(r, knots)
    length, gauge = r.uniform(5, 35), r.choice([0.03, 0.1, 0.5, r.random()])
    # Few stations leave kinks in the trimmed volumes, as yards' programs do.
    count = r.choice([5, 9, 15])
    taper = r.uniform(0.3, 0.8) if kind == "peak" else r.choice([0, 0, r.uniform(0, 0.4)])
    rise = r.choice([0, 0, r.uniform(0, 0.05) * knots[-1][0]])
    stations = [
        Station((s - gauge) * length, length / count, 1 - taper * s, rise * s)
        for s in ((n + 0.5) / count for n in range(count))
    ]
    sump = r.choice([(0, 0), (r.uniform(0.5, 3), r.uniform(0.15, 0.6))])
    pipe = knots[0][1] + r.random() * (knots[0][2] - knots[0][1])
    return Shape(knots, stations, pipe, r.uniform(110, 300), sump)
