"""What temperature alone does to the level during an interruption (§6.3.6)."""

import math
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from metrology.rounding import from_float
from metrology.tanks.liquid.record import Run
from metrology.tanks.liquid.sheet import Line, is_told_its_volume, stops_short

# Of the last step's litres to the millimetre. A trend is not followed further than this.
_LEAST_SHARE, _MOST_SHARE = 0.3, 3
# One step shows no trend, and the tank may be this much wider or narrower beside it.
_UNKNOWN_CURVE = 1.25
# Of a step by which the section is judged. Table 1's last doses may be little more than the first.
_LEAST_MM, _LEAST_UPRIGHT_MM = 10, 50


class Move(NamedTuple):
    """Millimetres. Temperature can explain any move between the two `bounds`."""

    measured: Decimal
    predicted: Decimal
    bounds: tuple[Decimal, Decimal]

    @property
    def must_wait(self) -> bool:
        """How far it should have moved is not known yet, only which way."""
        return not all(bound.is_finite() for bound in self.bounds)

    @property
    def unexplained(self) -> Decimal:
        return max(min(self.bounds) - self.measured, self.measured - max(self.bounds), Decimal(0))


_NO_MOVE = Move(Decimal(0), Decimal(0), (Decimal(0), Decimal(0)))


class _Step(NamedTuple):
    line: int
    litres: float
    millimetres: float
    middle: float

    @property
    def litres_per_mm(self) -> float:
        return self.litres / self.millimetres

    def with_earlier(self, other: "_Step") -> "_Step":
        middle = self.middle - other.millimetres / 2
        return _Step(
            self.line, self.litres + other.litres, self.millimetres + other.millimetres, middle
        )


def move_of(run: Run, lines: list[Line], resumed: Line) -> Move:
    first, done = lines[0], resumed.number - 1
    total = (
        first.total / first.ctd
        if first.is_resumption
        else first.total + first.corrected * (1 if run.emptying else -1)
    )
    start = run.start_height_mm or Decimal(0)
    states = [(float(start), total), *((float(one.height_mm), one.total) for one in lines)]
    steps = [
        _Step(one.number, after - before, high - low, (high + low) / 2)
        for ((low, before), (high, after)), one in zip(pairwise(states), lines, strict=True)
        if not one.is_resumption and (low or high)
    ]
    if run.start_height_mm is None and (run.start_volume_l or run.emptying):
        if not done:
            return _NO_MOVE
        steps = [step for step in steps if step.line > 1]
    level = lines[done - 1].dose.level if done else start
    measured = resumed.dose.level - level
    # The last two before it; with none, the first after.
    nearest = _last_two(run, [step for step in steps if step.line <= done]) or steps[:1]
    # The totals lack what is still in the tank, which only an upright one's level tells.
    is_undrained = stops_short(run) and not is_told_its_volume(run)
    has_section = nearest and nearest[-1].litres and nearest[-1].millimetres
    if not has_section or (is_undrained and run.shape != "upright"):
        furthest = Decimal(math.inf * (resumed.ctd - 1) if level and resumed.ctd != 1 else 0)
        return Move(measured, Decimal(0), (Decimal(0), furthest))
    last, held = nearest[-1], states[done][1]
    held += float(lines[-1].height_mm) * last.litres_per_mm if is_undrained else 0
    litres = held * (resumed.ctd - 1)
    # §6.3.6 leaves the shell out. For a metal that hardly matters, but a plastic can outdo water.
    by_shell = held * (resumed.ctsq / lines[max(done - 1, 0)].ctsq - 1)
    litres += by_shell if run.tank_expansion else 0
    one_end = other_end = predicted = litres / last.litres_per_mm
    if run.shape != "upright" and len(nearest) == 1:
        one_end, other_end = predicted / _UNKNOWN_CURVE, predicted * _UNKNOWN_CURVE
    elif run.shape != "upright":
        for _closer in range(3):
            halfway = float(level) + predicted / 2
            predicted = litres / _following_the_curve(nearest[0], last, halfway)
        # The trend comes from levels read to a millimetre, so it may be half as strong again.
        other_end = predicted + (predicted - one_end) / 2
    # For the same reason, the step's own height may be out by one.
    blur = abs(predicted / last.millimetres)
    bounds = min(one_end, other_end) - blur, max(one_end, other_end) + blur
    return Move(
        measured, from_float(predicted, 1), (from_float(bounds[0], 1), from_float(bounds[1], 1))
    )


def _last_two(run: Run, steps: list[_Step]) -> list[_Step]:
    """A part dose says little of the tank's section, so it is joined to those before it."""
    least = _LEAST_UPRIGHT_MM if run.shape == "upright" else _LEAST_MM
    joined: list[_Step] = []
    for step in reversed(steps):
        if joined and abs(joined[-1].millimetres) < least:
            joined[-1] = joined[-1].with_earlier(step)
        else:
            joined.append(step)
    return [step for step in joined[:2] if step.millimetres][::-1]


def _following_the_curve(before: _Step, last: _Step, level: float) -> float:
    """Near a circle's top or bottom, the square of its width goes straight with the level."""
    square = last.litres_per_mm**2
    if last.middle == before.middle:
        return last.litres_per_mm
    trend = (square - before.litres_per_mm**2) / (last.middle - before.middle)
    there = square + trend * (level - last.middle)
    return math.sqrt(min(max(there, square * _LEAST_SHARE**2), square * _MOST_SHARE**2))
