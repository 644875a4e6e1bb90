"""Finding what is wrong in a table, and how two tables differ."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from statistics import median

from lingo import gettext as _
from lingo import number
from metrology.rounding import from_float, rounded
from metrology.tanks.tables import Gauge, Table
from metrology.tanks.units import convert

MOST_FINDINGS = 20
_NEIGHBOURS, _SURROUNDINGS = 3, 12


@dataclass(frozen=True)
class Finding:
    height: Decimal
    code: str
    message: str
    # The volume in doubt, by which findings are ranked.
    size: float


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


def audit(table: Table) -> list[Finding]:
    """Worst first, and no more than twenty."""
    steps = steps_of(table)
    findings = [*_repeats(table), *_gaps(table, steps), *_odd_increments(table, steps)]
    return sorted(findings, key=lambda finding: -finding.size)[:MOST_FINDINGS]


def _repeats(table: Table) -> Iterator[Finding]:
    for (h1, v1), (h2, v2) in pairwise(zip(table.heights, table.volumes, strict=True)):
        if h1 == h2:
            message = _("This height appears twice, with %(first)s and %(second)s.")
            shown = {"first": number(v1), "second": number(v2)}
            yield Finding(h1, "repeated", message % shown, math.inf)


def _gaps(table: Table, steps: list[Step]) -> Iterator[Finding]:
    for before, step, after in zip(steps, steps[1:], steps[2:], strict=False):
        if step.length >= 1.9 * max(before.length, after.length):
            message = _("Rows seem to be missing between %(low)s and %(high)s.")
            shown = {"low": number(before.height), "high": number(step.height)}
            yield Finding(step.height, "gap", message % shown, abs(step.gain) / 2)


def _odd_increments(table: Table, steps: list[Step]) -> Iterator[Finding]:
    """A mistyped figure makes two increments odd, by equal and opposite amounts."""
    excess, places = _excesses(table, steps), table.places
    volumes = dict(zip(table.heights, table.volumes, strict=True))
    explained = -1
    for index, (step, extra) in enumerate(zip(steps, excess, strict=True)):
        if index == explained or not (extra or step.gain < 0):
            continue
        following = excess[index + 1] if index + 1 < len(steps) else 0
        if following and abs(extra + following) < 0.25 * abs(extra):
            explained = index + 1
            error = from_float((extra - following) / 2, places) * (
                1 if table.gauge == Gauge.INNAGE else -1
            )
            message = _("%(volume)s looks mistyped: its neighbours suggest about %(expected)s.")
            shown = {
                "volume": number(volumes[step.height]),
                "expected": number(volumes[step.height] - error),
            }
            yield Finding(step.height, "mistyped", message % shown, abs(extra))
        elif step.gain < 0:
            message = _("The volume falls by %(amount)s as the level rises.")
            amount = number(from_float(-step.gain, places))
            yield Finding(
                step.height, "falls", message % {"amount": amount}, max(abs(extra), -step.gain)
            )
        else:
            message = _("The increment is %(gain)s where its neighbours have about %(expected)s.")
            gain, expected = (number(from_float(v, places)) for v in (step.gain, step.gain - extra))
            yield Finding(
                step.height, "increment", message % {"gain": gain, "expected": expected}, abs(extra)
            )


def _excesses(table: Table, steps: list[Step]) -> list[float]:
    """By how much each increment stands out; 0 where it does not.

    The yardstick is the median of its neighbours, which follows a steady curve or a knuckle
    exactly. To stand out it must beat rounding, the local scatter, and one percent.
    """
    slopes = [step.slope for step in steps]
    bends = [
        abs(a - 2 * b + c) / 2 for a, b, c in zip(slopes, slopes[1:], slopes[2:], strict=False)
    ]
    places = table.places
    resolution = math.gcd(*(int(volume.scaleb(places)) for volume in table.volumes)) / 10**places
    found = []
    for index, step in enumerate(steps):
        reach = min(_NEIGHBOURS, index, len(steps) - 1 - index)
        usual = median(slopes[index - reach : index + reach + 1])
        if not reach and len(steps) > 4:
            # An end has neighbours on one side only, and tanks may well narrow there.
            inner = median(slopes[1:4] if index == 0 else slopes[-4:-1])
            usual = inner if not 0 <= step.slope <= 2 * inner else usual
        scatter = median(bends[max(0, index - _SURROUNDINGS) : index + _SURROUNDINGS] or [0])
        extra = (step.slope - usual) * step.length
        limit = max(2.5 * resolution, (5 * scatter) * step.length, 0.01 * abs(usual) * step.length)
        found.append(extra if abs(extra) > limit else 0.0)
    return found


@dataclass(frozen=True)
class Comparison:
    """Two tables over the levels they share, in the first one's gauge and units, rising."""

    heights: list[Decimal]
    a: list[Decimal]
    b: list[Decimal]

    @property
    def top_difference_pct(self) -> Decimal | None:
        """(b - a) / b × 100 at the highest level."""
        return rounded((self.b[-1] - self.a[-1]) / self.b[-1] * 100, 3) + 0 if self.b[-1] else None

    @property
    def top_difference(self) -> Decimal:
        return self.b[-1] - self.a[-1]


def compare(a: Table, b: Table, reference_height: Decimal | None = None) -> Comparison:
    """`reference_height`, in a's unit, relates an innage table to an ullage table."""
    if a.gauge != b.gauge and reference_height is None:
        raise ValueError(_("One table is by innage and one by ullage. State the reference height."))

    def on_other(height: Decimal) -> Decimal:
        return (
            height if a.gauge == b.gauge or reference_height is None else reference_height - height
        )

    ends = [on_other(convert(b.heights[end], b.height_unit, a.height_unit)) for end in (0, -1)]
    low, high = max(a.heights[0], min(ends)), min(a.heights[-1], max(ends))
    if low >= high:
        raise ValueError(_("The two tables have no heights in common."))
    heights = sorted(
        {low, high, *(h for h in a.heights if low < h < high)}, reverse=a.gauge == Gauge.ULLAGE
    )

    def other_volume(height: Decimal) -> Decimal:
        theirs = convert(on_other(height), a.height_unit, b.height_unit)
        # Converting there and back can land a hair outside.
        theirs = min(max(theirs, b.heights[0]), b.heights[-1])
        return convert(b.volume_at(theirs), b.volume_unit, a.volume_unit)

    return Comparison(
        heights, [a.volume_at(h) for h in heights], [other_volume(h) for h in heights]
    )
