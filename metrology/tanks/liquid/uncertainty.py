"""The uncertainty of a liquid calibration, by the GUM's law of propagation.

Each input's standard uncertainty is carried to a level's volume as signed litres. An input that
is common to all doses keeps one key, so it adds up along the run, and mostly cancels between two
levels. Independent readings have a key each.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import accumulate

from lingo import gettext as _
from metrology.tanks.liquid.curves import Curve, linear, pchip
from metrology.tanks.liquid.points import Point, curve_through
from metrology.tanks.liquid.record import (
    EXPANSION,
    Instrument,
    Run,
    graduation_mm,
    unmetered_litres,
)
from metrology.tanks.liquid.sheet import (
    Line,
    calculation_sheet,
    is_told_its_volume,
    liquid_expansion,
    measured_points,
    starting_total,
    tape_temperature,
)
from metrology.tanks.units import LITRES

COVERAGE = 2
# Half-widths of rectangular spreads that no certificate gives. The manual has the reasons.
LEVEL_MM, WALL_C, EXPANSION_SHARE, OIL_EXPANSION_SHARE = 1.0, 2.0, 0.1, 0.05
# What `is_zero_known` can miss in an upright tank, with the level's own error.
INFERRED_ZERO_MM = 3.0
# Litres by which a point is raised, to find its weight in a row.
_NUDGE = 0.001
_RECTANGULAR = 1 / math.sqrt(3)
_ROUNDING = 1 / math.sqrt(12)

# A source, and which of its independent readings.
Key = tuple[str, int]
Litres = dict[Key, float]


@dataclass(frozen=True)
class Budget:
    """Litres. `parts` are standard uncertainties by source, largest first."""

    volume: float
    parts: tuple[tuple[str, float], ...]

    @property
    def standard(self) -> float:
        return math.hypot(*(part for _source, part in self.parts))

    @property
    def expanded(self) -> float:
        return COVERAGE * self.standard

    @property
    def percent(self) -> float | None:
        return 100 * self.expanded / self.volume if self.volume > 0 else None


def source_name(source: str) -> str:
    return {
        "standard": _("Meter factor, or volume of the measures"),
        "error": _("Error of the standard, where no factor corrects it"),
        "drift": _("Change of the liquid's temperature in the tank"),
        "reading": _("Reading of the meter or measures"),
        "thermometer": _("Thermometers"),
        "wall": _("Temperature of the wall"),
        "expansion": _("Expansion coefficients"),
        "start": _("Volume that was not metered"),
        "zero": _("Volume at the dip point, where it is not stated as known"),
        "tape": _("Tape"),
        "level": _("Reading of the level"),
        "interpolation": _("Interpolation"),
        "rounding": _("Rounding of the table"),
    }[source]


def what_it_lacks(run: Run) -> list[str]:
    """Empty if the uncertainty can be worked out."""
    wanted = {
        run.standard: _("the uncertainty of the meter or of each measure"),
        "tape": _("the uncertainty of the tape"),
        "thermometer": _("the uncertainty of each thermometer"),
    }
    lacking = [
        words
        for kind, words in wanted.items()
        if not (found := _of_kind(run, kind)) or not all(one.uncertainty for one in found)
    ]
    if is_told_its_volume(run):
        lacking.append(_("what was left in the tank at the last level"))
    elif unmetered_litres(run) and not run.unmetered_u_l:
        lacking.append(_("the uncertainty of the volume that was not metered"))
    return lacking


class Uncertainty:
    """Heights are the table's, in millimetres. Raises `ValueError` for an incomplete record."""

    def __init__(self, run: Run) -> None:
        if lacking := what_it_lacks(run):
            message = _("To work out the uncertainty, record %(items)s.")
            raise ValueError(message % {"items": "; ".join(lacking)})
        self._run, self._lines = run, calculation_sheet(run)
        self._points = measured_points(run, self._lines)
        self._heights = [point.height for point in self._points]
        volumes = [point.volume for point in self._points]
        self._cubic, self._straight = pchip(self._heights, volumes), linear(self._heights, volumes)
        self._curve = self._straight if run.linear else self._cubic
        self._nudges: dict[int, list[tuple[int, Curve]]] = {}

    @property
    def span(self) -> tuple[float, float]:
        return self._heights[0], self._heights[-1]

    def at(self, height: float) -> Budget:
        volume = self._curve(height)
        metered = abs(volume - float(unmetered_litres(self._run)))
        return _budget(volume, self._litres(height) | self._of_measures(metered))

    def between(self, low: float, high: float) -> Budget:
        """Of a delivery, as far as the table adds to it. Gauging the two levels comes on top."""
        litres = defaultdict(float, self._litres(high))
        for key, part in self._litres(low).items():
            litres[key] -= part
        volume = abs(self._curve(high) - self._curve(low))
        return _budget(volume, litres | self._of_measures(volume))

    def _of_measures(self, volume: float) -> Litres:
        """Each is filled to its mark anew, so their errors add as the root of their number."""
        sizes = [float(one.nominal_l or 0) for one in _of_kind(self._run, "measure")]
        if self._run.standard != "measure":
            return {}
        size = max(sizes) or min(line.delivered for line in self._lines if line.delivered)
        return {("reading", 0): self._division * math.sqrt(volume / size)}

    @cached_property
    def _division(self) -> float:
        standards = _of_kind(self._run, self._run.standard)
        return max(float(one.division_l or 0) for one in standards) * _ROUNDING

    def _litres(self, height: float) -> Litres:
        if not self._heights[0] <= height <= self._heights[-1]:
            raise ValueError(_("This level is outside the table."))
        above = bisect_right(self._heights, height, 1, len(self._heights) - 1)
        litres: Litres = defaultdict(float)
        volume = self._curve(height)
        for index, nudged in self._nudged(above):
            weight = (nudged(height) - volume) / _NUDGE
            for key, part in self._of_points[index].items():
                litres[key] += weight * part
        litres["interpolation", above] = self._off_curve(height, above) * _RECTANGULAR
        digit = float(LITRES["bbl"]) / 100 if self._run.in_barrels else 1
        litres["rounding", round(height * 100)] = digit * _ROUNDING
        return litres

    def _off_curve(self, height: float, above: int) -> float:
        """The true curve is taken to lie no further from the cubic than the straight line does."""
        apart = (self._cubic(height) - self._straight(height)) * (2 if self._run.linear else 1)
        if self._run.shape != "upright" or above > 1 or len(self._points) < 3:
            return apart
        # A shallow cone may end anywhere within the first step, with plain shell above it.
        lowest, first, second = self._points[:3]
        per_mm = (second.volume - first.volume) / (second.height - first.height)
        by_shell = max(first.volume - per_mm * (first.height - height), lowest.volume)
        return max(apart, min(by_shell - self._curve(height), 0), key=abs)

    def _nudged(self, above: int) -> list[tuple[int, Curve]]:
        """The curve below that point, with each of the points that shape it raised in turn."""
        if above not in self._nudges:
            near = self._points[(first := max(above - 3, 0)) : above + 3]
            self._nudges[above] = [
                (first + n, curve_through(self._run, [*near[:n], raised, *near[n + 1 :]]))
                for n, point in enumerate(near)
                if -2 <= first + n - above <= 1
                for raised in [point._replace(volume=point.volume + _NUDGE)]
            ]
        return self._nudges[above]

    @cached_property
    def _of_points(self) -> list[Litres]:
        metered = self._metered()
        return [metered[point.line] | self._of_level(point) for point in self._points]

    @cached_property
    def _drifts(self) -> list[float]:
        """The sheet leaves each dose at the temperature of its own time. This is how much more the
        tank held if all of it had the latest, for the start and after each line."""
        lines, sign = self._lines, -1 if self._run.emptying else 1
        totals = [starting_total(self._run), *(line.total for line in lines)]
        densities = [line.tank_density for line in (lines[0], *lines)]
        if lines[0].is_resumption:
            densities[0] = lines[0].standard_density
        added = [
            *accumulate((sign * one.corrected * one.tank_density for one in lines), initial=0.0)
        ]
        known = -1 if self._run.emptying else 0
        mass = totals[known] * densities[known] - added[known]
        return [
            (mass + a) / d - total for a, d, total in zip(added, densities, totals, strict=True)
        ]

    def _metered(self) -> list[Litres]:
        """For the start and after each line, counted from the end whose volume is known."""
        run, lines = self._run, self._lines
        totals: list[Litres] = [{("start", 0): float(run.unmetered_u_l or 0) / COVERAGE}]
        for line in reversed(lines) if run.emptying else lines:
            total = defaultdict(float, totals[-1])
            for key, part in self._of_dose(line):
                total[key] += part
            totals.append({key: part for key, part in total.items() if part})
        return totals[::-1] if run.emptying else totals

    def _of_dose(self, line: Line) -> Iterator[tuple[Key, float]]:
        run, dose = self._run, line.corrected
        if line.is_resumption:
            return
        standards, thermometers = _of_kind(run, run.standard), _of_kind(run, "thermometer")
        yield ("standard", 0), dose * _worst(standards) / 100
        error = max(abs(float(one.error_pct or 0)) for one in standards)
        if run.standard == "meter":
            # A factor takes away as much of the error as it differs from 1.
            error = max(error - 100 * abs(float(run.meter_factor) - 1), 0)
        yield ("error", 0), dose * error / 100 * _RECTANGULAR
        growth = 0.0
        if run.standard == "meter":
            # A running total: each reading ends one dose and starts the next.
            earlier = (
                n for n in range(line.number - 1, 0, -1) if run.doses[n - 1].amount is not None
            )
            before, division = next(earlier, 0), self._division
            yield from ((("reading", line.number), division), (("reading", before), -division))
        else:
            growth = 3 * EXPANSION[run.measure_material]
            warmth = float(line.standard_temp - run.measure_temp_c)
            yield ("expansion", 1), dose * growth * warmth * EXPANSION_SHARE * _RECTANGULAR
        # A single thermometer has the same bias at both places.
        bias, at_tank = _worst(thermometers), min(len(thermometers) - 1, 1)
        yield ("thermometer", 0), dose * (growth - liquid_expansion(run, line.standard_temp)) * bias
        yield ("thermometer", at_tank), dose * liquid_expansion(run, line.tank_temp) * bias
        if run.liquid != "water":
            yield ("expansion", 2), dose * (line.ctd - 1) * OIL_EXPANSION_SHARE * _RECTANGULAR

    def _of_level(self, point: Point) -> Litres:
        """A level that is too high makes the table hold less at that height."""
        run, line = self._run, self._lines[max(point.line - 1, 0)]
        alpha = float(run.tank_expansion or EXPANSION[run.tank_material])
        slope = self._slope(point.height)
        stretch = EXPANSION[run.tape_material] * (
            tape_temperature(run, line.tank_temp) - float(run.reference_temp_c)
        )
        share = EXPANSION_SHARE * _RECTANGULAR
        found = {
            ("drift", 0): self._drifts[point.line] * _RECTANGULAR,
            ("wall", 0): -2 * alpha * point.volume * WALL_C * _RECTANGULAR,
            ("expansion", 0): point.volume * (line.ctsq - 1) * share,
            ("expansion", 3): -slope * point.height * stretch * share,
        }
        # The dip point is 0 mm by definition.
        if point.height:
            rounding = self._graduation * _ROUNDING
            found["tape", 0] = -slope * _worst(_of_kind(run, "tape"))
            found["level", point.line] = -slope * math.hypot(LEVEL_MM * _RECTANGULAR, rounding)
        elif run.shape == "upright" and not run.known_at_zero:
            found["zero", 0] = slope * INFERRED_ZERO_MM * _RECTANGULAR
        return found

    @cached_property
    def _graduation(self) -> float:
        return float(graduation_mm(self._run))

    def _slope(self, height: float) -> float:
        low, high = max(height - 0.5, self._heights[0]), min(height + 0.5, self._heights[-1])
        return (self._curve(high) - self._curve(low)) / (high - low)


def _budget(volume: float, litres: Litres) -> Budget:
    squares: dict[str, float] = defaultdict(float)
    for (source, _reading), part in litres.items():
        squares[source] += part**2
    parts = ((source, math.sqrt(square)) for source, square in squares.items() if square > 1e-9)
    return Budget(volume, tuple(sorted(parts, key=lambda part: -part[1])))


def _of_kind(run: Run, kind: str) -> list[Instrument]:
    return [one for one in run.instruments if one.kind == kind]


def _worst(instruments: list[Instrument]) -> float:
    """The largest standard uncertainty among them."""
    return float(max(one.uncertainty or Decimal(0) for one in instruments)) / COVERAGE
