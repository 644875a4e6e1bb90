"""Charts as plain SVG made on the server: a few kilobytes, no script, and they print."""

import datetime
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from django.template.loader import render_to_string

import lingo

Value = Decimal | float | datetime.date

WIDTH, LEFT, RIGHT, TOP, BOTTOM = 920, 64, 20, 22, 26


@dataclass(frozen=True)
class Point:
    x: Value
    y: Decimal | float
    title: str = ""


@dataclass(frozen=True)
class Series:
    """`style` is a CSS class; a series without `line` is drawn as dots."""

    label: str
    style: str
    points: Sequence[Point]
    line: bool = False


@dataclass(frozen=True)
class Span:
    """A shaded stretch of one axis; of no width, it is a rule."""

    start: Value
    end: Value
    label: str


@dataclass(frozen=True)
class Chart:
    title: str
    series: Sequence[Series]
    bands: Sequence[Span] = ()
    periods: Sequence[Span] = ()
    x_label: str = ""
    height: int = 260
    # Points beyond these are drawn at the edge, so that one gross error does not flatten the rest.
    y_limits: tuple[float, float] = field(default=(-math.inf, math.inf))

    def svg(self) -> str:
        points = [point for series in self.series for point in series.points]
        if not points:
            return ""
        xs = [_float(point.x) for point in points]
        xs += [_float(edge) for span in self.periods for edge in (span.start, span.end)]
        ys = [self._clamped(point) for point in points]
        ys += [_float(edge) for span in self.bands for edge in (span.start, span.end)]
        x = _Axis(xs, LEFT, WIDTH - RIGHT, dated=isinstance(points[0].x, datetime.date))
        y = _Axis(ys, self.height - BOTTOM, TOP)
        context = {
            "chart": self,
            "box": {"width": WIDTH, "left": LEFT, "right": WIDTH - RIGHT, "top": TOP},
            "floor": self.height - BOTTOM,
            "x_ticks": x.ticks(),
            "y_ticks": y.ticks(),
            "bands": [y.stretch(span) for span in self.bands],
            "periods": [x.stretch(span) for span in self.periods],
            "series": [
                (series, [(x(p.x), y(self._clamped(p)), p.title) for p in series.points])
                for series in self.series
                if series.points
            ],
            "is_clamped": any(self._clamped(point) != float(point.y) for point in points),
        }
        return render_to_string("core/chart.html", context)

    def _clamped(self, point: Point) -> float:
        return min(max(float(point.y), self.y_limits[0]), self.y_limits[1])


class _Axis:
    def __init__(self, values: list[float], start: int, end: int, dated: bool = False) -> None:
        low, high = min(values), max(values)
        margin = (high - low) * 0.04 or (15 if dated else abs(low) * 0.001 or 1)
        self.low, self.high = low - margin, high + margin
        if dated:
            self.low, self.high = max(self.low, 1), min(self.high, datetime.date.max.toordinal())
        self.start, self.end, self.dated = start, end, dated

    def __call__(self, value: Value) -> str:
        return f"{self._position(value):.1f}"

    def stretch(self, span: Span) -> tuple[str, str, str]:
        first, last = sorted(map(self._position, (span.start, span.end)))
        return f"{first:.1f}", f"{max(last - first, 1.5):.1f}", span.label

    def ticks(self) -> list[tuple[str, str]]:
        rough = (self.high - self.low) / 8
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(m * power for m in (1, 2, 5, 10) if m * power >= rough)
        step = max(step, 1) if self.dated else step
        places = max(0, -math.floor(math.log10(step)))
        label: Callable[[float], str] = (
            (lambda value: datetime.date.fromordinal(round(value)).isoformat())
            if self.dated
            else (lambda value: lingo.number(Decimal(value), places))
        )
        counts = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        return [(self(count * step), label(count * step)) for count in counts]

    def _position(self, value: Value) -> float:
        share = (_float(value) - self.low) / (self.high - self.low)
        return self.start + share * (self.end - self.start)


def _float(value: Value) -> float:
    return value.toordinal() if isinstance(value, datetime.date) else float(value)
