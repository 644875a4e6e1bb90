from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from django.utils.translation import gettext as _

from core.charts import Chart, Point, Series
from core.tags import unit
from metrology.tanks.audit import Comparison, Finding, steps_of
from metrology.tanks.spheroid.profile import Arc, jumps
from metrology.tanks.tables import Gauge, Table

_MOST_POINTS = 500


def increments_chart(table: Table, findings: Sequence[Finding]) -> Chart:
    points = [Point(step.height, step.slope) for step in steps_of(table)]
    messages: dict[object, str] = {f.height: f.message for f in findings if not f.column}
    marked = [Point(p.x, p.y, messages[p.x]) for p in points if p.x in messages]
    series = [
        Series(_("Increment"), "first", _thinned(points), line=True),
        Series(_("Finding"), "out", marked),
    ]
    return Chart(_per_unit(table), series, x_label=_axis(table))


def comparison_charts(table: Table, comparison: Comparison, names: tuple[str, str]) -> list[Chart]:
    def increments(volumes: list[Decimal]) -> list[Point]:
        rows = pairwise(zip(comparison.heights, volumes, strict=True))
        return _thinned([Point(h2, (v2 - v1) / abs(h2 - h1)) for (h1, v1), (h2, v2) in rows])

    rows = zip(comparison.heights, comparison.a, comparison.b, strict=True)
    running = Series("B − A", "first", _thinned([Point(h, b - a) for h, a, b in rows]), line=True)
    both = [
        Series(f"A: {names[0]}", "first", increments(comparison.a), line=True),
        Series(f"B: {names[1]}", "second", increments(comparison.b), line=True),
    ]
    title = _("Running difference, %(unit)s") % {"unit": unit(table.volume_unit)}
    return [
        Chart(title, [running], x_label=_axis(table)),
        Chart(_per_unit(table), both, x_label=_axis(table)),
    ]


@dataclass(frozen=True)
class Drawing:
    """The profile to scale, as SVG paths in a box of 400 by 400."""

    arcs: list[tuple[str, str, str]]
    jumps: list[tuple[str, str]]


def profile_drawing(arcs: Sequence[Arc]) -> Drawing:
    """Neighbouring arcs differ in colour, and a joint that does not close is ringed."""
    outlines = [
        [
            (arc.radius_at(z), z)
            for z in (arc.low + (arc.high - arc.low) * n / 24 for n in range(25))
        ]
        for arc in arcs
    ]
    height, width = arcs[-1].high, 2 * max(r for outline in outlines for r, _z in outline)
    scale = 340 / max(height, width)

    def place(radius: float, z: float) -> tuple[str, str]:
        return f"{200 + radius * scale:.1f}", f"{200 + (height / 2 - z) * scale:.1f}"

    def path(outline: list[tuple[float, float]]) -> str:
        return " ".join(
            "M" + " ".join(",".join(place(side * r, z)) for r, z in outline) for side in (1, -1)
        )

    labelled = [
        (path(outline), *place(outline[12][0] + 14 / scale, outline[12][1])) for outline in outlines
    ]
    rings = [
        place(side * (j.below + j.above) / 2, j.height) for j in jumps(arcs) for side in (1, -1)
    ]
    return Drawing(labelled, rings)


def _thinned(points: list[Point]) -> list[Point]:
    """Few enough for a slow link. Each stretch keeps its extremes, so no spike is lost."""
    size = 2 * len(points) // _MOST_POINTS + 1
    stretches = (points[start : start + size] for start in range(0, len(points), size))
    extremes = ((min(s, key=lambda p: p.y), max(s, key=lambda p: p.y), s) for s in stretches)
    return [
        point
        for low, high, stretch in extremes
        for point in stretch
        if point is low or point is high
    ]


def _per_unit(table: Table) -> str:
    return _("Increments, %(volume)s per %(height)s") % {
        "volume": unit(table.volume_unit),
        "height": table.height_unit,
    }


def _axis(table: Table) -> str:
    text = (
        _("Across: innage, %(unit)s")
        if table.gauge == Gauge.INNAGE
        else _("Across: ullage, %(unit)s")
    )
    return text % {"unit": table.height_unit}
