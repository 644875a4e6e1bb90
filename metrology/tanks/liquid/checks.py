"""The field checks of NC 1068, for while the doses are being taken."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import groupby, pairwise

from lingo import gettext as _
from lingo import number
from metrology.tanks.liquid.points import Point, hidden_at_zero, is_zero_known
from metrology.tanks.liquid.record import Run
from metrology.tanks.liquid.resuming import move_of
from metrology.tanks.liquid.sheet import (
    BadDose,
    Line,
    is_told_its_volume,
    points_as_read,
    starting_total,
    stops_short,
)
from metrology.tanks.liquid.units import about, units_of
from metrology.vef.wording import first_few

_MOST_ERROR_PCT: dict[str, Decimal] = {"meter": Decimal("0.2"), "measure": Decimal("0.1")}
_MOST_LEAP = 3
_MOST_OF_A_KIND = 3
# How far a step's litres to the millimetre may lie outside its neighbours'.
_MOST_UNEVEN = 0.05
_DOSES_PER_READING = 5
# Table 1's doses are 0.5 to 5 % of a capacity that is only known roughly.
_LEAST_PLANNED, LARGEST_PLANNED = 0.004, 0.055
# Between a nominal volume and the one found.
_MOST_MISMATCH = 0.01
_MOST_SWING = Decimal("1.5")
# §6.3.2. For a horizontal tank, Table 1 bounds the doses by volume instead.
_STEP_MM = {"other": (20, 50), "upright": (20, 200), "horizontal": (20, None)}


@dataclass(frozen=True)
class Check:
    """`dose` is the row that it is about; None for the run as a whole."""

    code: str
    message: str
    dose: int | None = None
    is_fault: bool = True
    # Then no certificate is issued. Any other fault is a departure, which needs a reason.
    has_failed: bool = False


def field_checks(run: Run, lines: list[Line]) -> list[Check]:
    checks = [*_settings(run), *_instruments(run), *_temperatures(run), *_ends(run, lines)]
    capacity = float(run.nominal_capacity_l or 0) or max((one.total for one in lines), default=0)
    for index, line in enumerate(lines):
        checks += _readings(run, line)
        if line.is_resumption:
            checks += _resumption(run, lines, line)
        elif index:
            checks += _step(run, lines[index - 1].dose.level, line, capacity)
            checks += (
                _leap(lines[max(index - 2, 0) : index + 1]) if run.shape == "horizontal" else ()
            )
        elif run.start_height_mm is not None or not (run.emptying or run.start_volume_l):
            checks += _step(run, run.start_height_mm or Decimal(0), line, capacity)
    if run.step_mm > 10 and run.shape != "upright":
        checks.append(Check("table-step", _("Steps over 10 mm are for upright cylinders only.")))
    return checks


def in_groups(checks: Iterable[Check]) -> list[str]:
    """Each message once, with the doses that it is about. Many of one kind count as one."""
    kinds: dict[str, dict[str, list[str]]] = {}
    for check in checks:
        doses = kinds.setdefault(check.code, {}).setdefault(check.message, [])
        doses += [str(check.dose)] if check.dose else []
    found = []
    for messages in kinds.values():
        texts = [_about_doses(text, doses) for text, doses in messages.items()]
        if len(texts) > _MOST_OF_A_KIND and all(messages.values()):
            others = [dose for doses in list(messages.values())[1:] for dose in doses]
            likewise = _("Likewise doses %(doses)s.") % {"doses": first_few(others)}
            texts = [f"{texts[0]} {likewise}"]
        found += texts
    return found


def _about_doses(text: str, doses: list[str]) -> str:
    if not doses:
        return text
    message = _("Dose %(dose)s: %(text)s") if len(doses) == 1 else _("Doses %(dose)s: %(text)s")
    return message % {"dose": first_few(doses), "text": text}


def _settings(run: Run) -> Iterator[Check]:
    """A page refuses these, but the command takes what it is given."""
    if not Decimal("0.9") <= run.meter_factor <= Decimal("1.1"):
        message = _("A meter factor of %(factor)s is far from 1. Is it mistyped?")
        yield Check("setting", message % {"factor": number(run.meter_factor)})
    if not -50 <= run.reference_temp_c <= 150:
        yield Check("setting", _("The table's temperature is not that of any tank in service."))
    if run.remainder_l and not run.emptying:
        message = _("A remainder counts only when emptying, so it is not used.")
        yield Check("setting", message, is_fault=False)


def _instruments(run: Run) -> Iterator[Check]:
    for one in run.instruments:
        name = {"name": one.description or one.serial}
        if one.valid_until and run.date and one.valid_until < run.date:
            message = _("The certificate of %(name)s expired on %(date)s.")
            yield Check("certificate-expired", message % {**name, "date": one.valid_until})
        if (most := _MOST_ERROR_PCT.get(one.kind)) and abs(one.error_pct or Decimal(0)) > most:
            message = _("The error of %(name)s is over %(limit)s %%.")
            yield Check("instrument-error", message % {**name, "limit": number(most)})


def _temperatures(run: Run) -> Iterator[Check]:
    for field in ("standard_temp_c", "tank_temp_c"):
        read = [t for dose in run.doses if (t := getattr(dose, field)) is not None]
        if read and (swing := max(read) - min(read)) > _MOST_SWING:
            message = _(
                "The liquid's temperature has swung by %(swing)s; §4.7 advises %(most)s at most."
            )
            degrees = replace(units_of(run.in_barrels).temperature, zero=Decimal(0))
            shown = {"swing": about(degrees, swing, 2), "most": about(degrees, _MOST_SWING)}
            yield Check("temperature-swing", message % shown)
            break
    for field in ("standard_temp_c", "tank_temp_c"):
        unread = (getattr(dose, field) is None for dose in run.doses if dose.amount is not None)
        if any(
            is_unread and len(list(row)) >= _DOSES_PER_READING for is_unread, row in groupby(unread)
        ):
            message = _("§6.3.5.2 asks for the liquid's temperatures at least once in five doses.")
            yield Check("few-temperatures", message)
            break
    if sum(dose.ambient_temp_c is not None for dose in run.doses) < 4:
        yield Check("few-ambient", _("§6.3.5.3 asks for at least four ambient temperatures."))


def _ends(run: Run, lines: list[Line]) -> Iterator[Check]:
    """What the table's first and last rows rest on."""
    expected, closing = run.reference_height_mm, run.closing_reference_height_mm
    if expected and closing and abs(closing - expected) > 1:
        message = _("The reference height was %(start)s at the start and %(end)s at the end.")
        shown = {"start": _height(run, expected), "end": _height(run, closing)}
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
    yield from _undrained(run, points)
    if len(points) > 2 and not is_zero_known(run, points):
        message = _(
            "The volume at %(zero)s is not known, since liquid can lie below the dip point. The "
            "table starts at %(height)s, unless you state that volume as known."
        )
        shown = {"zero": _height(run, 0), "height": _height(run, points[1].height, 1)}
        yield Check("zero-unknown", message % shown, is_fault=False)
    elif hidden := hidden_at_zero(run, points):
        message = _(
            "The volume at %(zero)s is stated as known, but the first step holds %(volume)s more "
            "than its height explains. Does liquid lie below the dip point?"
        )
        shown = {"zero": _height(run, 0), "volume": _volume(run, hidden, 0)}
        yield Check("zero-doubtful", message % shown)


def _lowest(run: Run, points: list[Point]) -> Iterator[Check]:
    if not points or not points[0].height or points[0].volume >= 0.5 or stops_short(run):
        return
    # What lies under a hundredth of the height is little, and an emptying seldom gets it out.
    is_much = points[0].height > points[-1].height / 100
    if is_much or not run.emptying or run.shape != "horizontal":
        message = _("The tank cannot be empty at a level of %(height)s. State what it held there.")
        shown = {"height": _height(run, points[0].height, 1)}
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
        yield Check("undrained", message % {"volume": _volume(run, hidden, 0)})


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
        shown = {"found": _volume(run, found, 0), "stated": _volume(run, run.start_volume_l)}
        yield Check("start-volume", message % shown)


def _readings(run: Run, line: Line) -> Iterator[Check]:
    dose = line.dose
    if dose.second_height_mm is not None and abs(dose.second_height_mm - dose.height_mm) > 1:
        yield Check(
            "heights-differ", _("The two heights differ by over 1 mm. Gauge again."), line.number
        )
    first = next((d.reference_height_mm for d in run.doses if d.reference_height_mm), None)
    expected = run.reference_height_mm or first
    if dose.reference_height_mm and expected and abs(dose.reference_height_mm - expected) > 1:
        message = _("The reference height was %(height)s at the start.")
        yield Check("reference-height", message % {"height": _height(run, expected)}, line.number)
    if expected and dose.level > expected:
        message = _("The level is above the reference height, so one of the two is wrong.")
        yield Check("above-reference", message, line.number, has_failed=True)
    flow = dose.flow_l_min
    for meter in (one for one in run.instruments if one.kind == "meter"):
        if flow is not None and not (meter.min_flow or 0) <= flow <= (meter.max_flow or flow):
            yield Check("flow", _("The flow is outside the meter's calibrated range."), line.number)


def _step(run: Run, before: Decimal, line: Line, capacity: float) -> Iterator[Check]:
    step = (line.dose.level - before) * (-1 if run.emptying else 1)
    least, most = _STEP_MM[run.shape]
    share = line.delivered / capacity if capacity and run.shape == "horizontal" else 0
    # The first step may be short, since the dose can go below the dip point.
    may_be_short = _LEAST_PLANNED <= share <= LARGEST_PLANNED or line.number == 1
    if step <= 0 and (line.dose.level or before):
        yield Check(
            "height-order", _("The level has not moved on from the dose before."), line.number
        )
    elif (0 < step < least and not may_be_short) or (most and step > most):
        message = _("The level moved by %(step)s, outside what §6.3.2 advises for this tank.")
        yield Check("level-step", message % {"step": _height(run, step)}, line.number)
    elif run.nominal_capacity_l and share > LARGEST_PLANNED:
        yield Check(
            "level-step", _("This dose is larger than any in the plan of Table 1."), line.number
        )


def _leap(lines: list[Line]) -> Iterator[Check]:
    """Table 1 sets no most for a level's step, so it is judged by the step before."""
    rates = [
        abs(float(b.height_mm - a.height_mm)) / b.delivered
        for a, b in pairwise(lines)
        if b.delivered
    ]
    if len(rates) == 2 and 0 < rates[0] * _MOST_LEAP < rates[1]:
        message = _(
            "The level moved far more for the dose's size than before. Is the height mistyped?"
        )
        yield Check("level-step", message, lines[-1].number)


def _resumption(run: Run, lines: list[Line], line: Line) -> Iterator[Check]:
    """§6.3.6.4 is unclear. We compare the level's move with what temperature alone predicts."""
    move = move_of(run, lines, line)
    shown = {"measured": _height(run, move.measured), "predicted": _height(run, move.predicted, 1)}
    message = _("The level moved by %(measured)s; temperature predicts %(predicted)s.") % shown
    if move.must_wait:
        message = _("The level moved by %(measured)s, against the change of temperature.") % shown
    if move.unexplained > 1 + line.dose.level * Decimal("0.0005"):
        yield Check("start-again", f"{message} " + _("Start again."), line.number, has_failed=True)
    elif move.must_wait:
        message = _(
            "The level moved by %(measured)s. Whether temperature explains that is known only "
            "once the tank is drained. To see it now, state the starting volume."
        )
        yield Check("resumed-unjudged", message % shown, line.number)
    else:
        yield Check("resumed", message, line.number, is_fault=False)


def _height(run: Run, millimetres: Decimal | float, places: int | None = None) -> str:
    return about(units_of(run.in_barrels).height, millimetres, places)


def _volume(run: Run, litres: Decimal | float, places: int | None = None) -> str:
    return about(units_of(run.in_barrels).volume, litres, places)
