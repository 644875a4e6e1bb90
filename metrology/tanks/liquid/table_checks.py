"""Checks of the points that a table runs through, and above all of its two ends."""

from collections.abc import Iterator
from itertools import pairwise

from lingo import gettext as _
from metrology.tanks.liquid.findings import Check, height_in, volume_in
from metrology.tanks.liquid.points import LEAST_PLATE_MM, Point, hidden_at_zero, is_zero_known
from metrology.tanks.liquid.record import Run
from metrology.tanks.liquid.sheet import (
    BadDose,
    Line,
    is_told_its_volume,
    points_as_read,
    starting_total,
    stops_short,
)

# How far a step's litres to the millimetre may lie outside its neighbours'.
_MOST_UNEVEN = 0.05
# From a cylinder's pole the volume grows as the depth to the power 1.5, and from a ball's to 2.
_POLE_POWER, _POLE_POWER_INCLINED = 1.8, 3
# Between a nominal volume and the one found.
_MOST_MISMATCH = 0.01


def table_checks(run: Run, lines: list[Line]) -> Iterator[Check]:
    """What the table's first and last rows rest on."""
    expected, closing = run.reference_height_mm, run.closing_reference_height_mm
    if expected and closing and abs(closing - expected) > 1:
        message = _("The reference height was %(start)s at the start and %(end)s at the end.")
        shown = {"start": height_in(run, expected), "end": height_in(run, closing)}
        yield Check("reference-height", message % shown)
    if expected and (run.start_height_mm or 0) > expected:
        message = _("The starting level is above the reference height, so one of the two is wrong.")
        yield Check("above-reference", message, has_failed=True)
    if len(lines) < len(run.doses) or not lines:
        return
    if run.emptying:
        yield from _emptying(run)
    try:
        points = points_as_read(run, lines)
    except BadDose:
        return
    yield from _lowest(run, points)
    yield from _uneven(run, points)
    yield from _outermost(run, points)
    yield from _undrained(run, points)
    if len(points) > 2 and not is_zero_known(run, points):
        message = _(
            "The volume at %(zero)s is not known, since liquid can lie below the dip point. The "
            "table starts at %(height)s, unless you state that volume as known."
        )
        shown = {"zero": height_in(run, 0), "height": height_in(run, points[1].height, 1)}
        yield Check("zero-unknown", message % shown, is_fault=False)
    elif hidden := hidden_at_zero(run, points):
        message = _(
            "The volume at %(zero)s is stated as known, but the first step holds %(volume)s more "
            "than its height explains. Does liquid lie below the dip point?"
        )
        shown = {"zero": height_in(run, 0), "volume": volume_in(run, hidden, 0)}
        yield Check("zero-doubtful", message % shown)


def _lowest(run: Run, points: list[Point]) -> Iterator[Check]:
    if not points or not points[0].height or points[0].volume >= 0.5 or stops_short(run):
        return
    # What lies under a hundredth of the height is little, and an emptying seldom gets it out.
    is_much = points[0].height > points[-1].height / 100
    # With no remainder stated, another check says so.
    is_told = run.remainder_l is not None and points[0].height > LEAST_PLATE_MM
    if is_much or is_told or not run.emptying or run.shape != "horizontal":
        message = _("The tank cannot be empty at a level of %(height)s. State what it held there.")
        shown = {"height": height_in(run, points[0].height, 1)}
        yield Check("empty-above-zero", message % shown, has_failed=is_much)


def _undrained(run: Run, points: list[Point]) -> Iterator[Check]:
    """Emptying counts every row up from the last level, so what is left there is lost to all."""
    is_taken_as_empty = run.emptying and run.remainder_l is None and not stops_short(run)
    if is_taken_as_empty and (hidden := hidden_at_zero(run, points)) and points[0].volume < 1:
        message = _(
            "No remainder is stated, but at least %(volume)s seem to lie below the dip point. "
            "If that stayed in the tank, every row is too low by it. "
            "State what was left, if only 0."
        )
        yield Check("undrained", message % {"volume": volume_in(run, hidden, 0)})


def _uneven(run: Run, points: list[Point]) -> Iterator[Check]:
    """A tank's section changes gradually, so a step that is unlike both neighbours is a slip."""
    steps = [
        (high.volume - low.volume, high.height - low.height, max(low.line, high.line))
        for low, high in pairwise(points)
        # In an upright tank, the first step may vouch for the second.
        if low.height or run.shape == "upright"
    ]
    # The least and the most litres to the millimetre, with each level out by one.
    spans = [(litres / (mm + 2), litres / max(mm - 2, 0.1)) for litres, mm, _line in steps]
    for index, (least, most) in enumerate(spans):
        beside = spans[max(index - 1, 0) : index] + spans[index + 1 : index + 2]
        if len(beside) == 1 and index and run.shape == "upright":
            beside = spans[max(index - 2, 0) : index]
        if len(beside) == 2 and (
            most < min(low for low, _high in beside) * (1 - _MOST_UNEVEN)
            or least > max(high for _low, high in beside) * (1 + _MOST_UNEVEN)
        ):
            message = _(
                "For its size, this dose moved the level unlike the doses beside it. Is a dose "
                "missing, or a height mistyped?"
            )
            yield Check("uneven", message, steps[index][2])


def _outermost(run: Run, points: list[Point]) -> Iterator[Check]:
    """A horizontal tank's end steps have one neighbour each, so they are held against a circle."""
    if run.shape != "horizontal" or len(points) < 5:
        return
    power = _POLE_POWER_INCLINED if run.inclined else _POLE_POWER
    for end, *inner in (points[:4], points[:-5:-1]):
        steps = [
            (abs(a.volume - b.volume), abs(a.height - b.height)) for a, b in pairwise([end, *inner])
        ]
        (litres, mm), (next_litres, next_mm), (third_litres, third_mm) = steps
        is_thin = litres / (litres + next_litres) < (max(mm - 1, 0) / (mm + next_mm)) ** power
        beside = next_litres / max(next_mm - 2, 0.1)
        narrows = next_litres / next_mm < third_litres / third_mm
        is_wide = end.height and narrows and litres / (mm + 2) > beside * (1 + _MOST_UNEVEN)
        if is_thin or is_wide:
            message = _(
                "The step between %(end)s and %(next)s does not fit a round shell. Is a level "
                "mistyped, or does it reach into a neck or a sump?"
            )
            shown = {
                "end": height_in(run, end.height, 1),
                "next": height_in(run, inner[0].height, 1),
            }
            yield Check("end-step", message % shown, max(end.line, inner[0].line))


def _emptying(run: Run) -> Iterator[Check]:
    found, stated = starting_total(run), float(run.start_volume_l)
    if is_told_its_volume(run):
        message = _(
            "The tank is not drained and no remainder is stated, so every volume rests on the "
            "stated starting volume, which nothing checks."
        )
        yield Check("start-volume", message)
    elif stops_short(run):
        message = _("Until the tank is drained, or its remainder stated, the totals are too low.")
        yield Check("remainder", message)
    elif run.remainder_l is None and (
        run.doses[-1].level or run.shape != "horizontal" or run.inclined
    ):
        yield Check(
            "remainder",
            _("No remainder is stated, so the tank is taken to have been empty at the last level."),
        )
    if stated and not stops_short(run) and abs(found - stated) > _MOST_MISMATCH * found:
        message = _(
            "The doses add up to %(found)s, against a stated %(stated)s at the start. The "
            "table goes by the doses."
        )
        shown = {"found": volume_in(run, found, 0), "stated": volume_in(run, run.start_volume_l)}
        yield Check("start-volume", message % shown)
