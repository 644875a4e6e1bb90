"""The field checks of NC 1068, for while the doses are being taken."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import groupby, pairwise

from lingo import gettext as _
from lingo import number
from metrology.tanks.liquid.findings import Check, height_in, in_groups
from metrology.tanks.liquid.record import Run, graduation_mm
from metrology.tanks.liquid.resuming import move_of
from metrology.tanks.liquid.sheet import Line
from metrology.tanks.liquid.table_checks import table_checks
from metrology.tanks.liquid.units import about, units_of

__all__ = ["LARGEST_PLANNED", "Check", "field_checks", "in_groups"]

_MOST_ERROR_PCT: dict[str, Decimal] = {"meter": Decimal("0.2"), "measure": Decimal("0.1")}
_MOST_LEAP = 3
# An eighth of an inch. A few levels can all fall on quarters by chance.
_COARSEST_MM = Decimal("3.175")
_DOSES_PER_READING = 5
# Table 1's doses are 0.5 to 5 % of a capacity that is only known roughly.
_LEAST_PLANNED, LARGEST_PLANNED = 0.004, 0.055
_MOST_SWING = Decimal("1.5")
# §6.3.2. For a horizontal tank, Table 1 bounds the doses by volume instead.
_STEP_MM = {"other": (20, 50), "upright": (20, 200), "horizontal": (20, None)}


def field_checks(run: Run, lines: list[Line]) -> list[Check]:
    checks = [*_settings(run), *_instruments(run), *_temperatures(run), *table_checks(run, lines)]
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
    # A mistyped last height needs no second remark.
    leaps = {check.dose for check in checks if check.code == "level-step"}
    return [one for one in checks if not (one.code == "end-step" and one.dose in leaps)]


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
        yield Check("reference-height", message % {"height": height_in(run, expected)}, line.number)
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
        yield Check("level-step", message % {"step": height_in(run, step)}, line.number)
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
    shown = {
        "measured": height_in(run, move.measured),
        "predicted": height_in(run, move.predicted, 1),
    }
    message = _("The level moved by %(measured)s; temperature predicts %(predicted)s.") % shown
    if move.must_wait:
        message = _("The level moved by %(measured)s, against the change of temperature.") % shown
    if move.unexplained > min(graduation_mm(run), _COARSEST_MM) + line.dose.level * Decimal(
        "0.0005"
    ):
        yield Check("start-again", f"{message} " + _("Start again."), line.number, has_failed=True)
    elif move.must_wait:
        message = _("The level moved by %(measured)s. Later doses will tell if temperature did it.")
        if run.emptying:
            message += " " + _("To see that before the tank is drained, state the starting volume.")
        yield Check("resumed-unjudged", message % shown, line.number)
    else:
        yield Check("resumed", message, line.number, is_fault=False)
