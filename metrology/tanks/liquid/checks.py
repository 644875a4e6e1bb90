"""The field checks of NC 1068, for while the doses are being taken."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from lingo import gettext as _
from lingo import number
from metrology.rounding import from_float
from metrology.tanks.liquid.record import Run
from metrology.tanks.liquid.sheet import Line

_MOST_ERROR_PCT: dict[str, Decimal] = {"meter": Decimal("0.2"), "measure": Decimal("0.1")}
_MOST_LEAP = 3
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


def field_checks(run: Run, lines: list[Line]) -> list[Check]:
    checks = [*_instruments(run), *_temperatures(run)]
    for index, line in enumerate(lines):
        checks += _readings(run, line)
        if index and line.is_resumption:
            checks += _resumption(lines[:index], line)
        elif index:
            checks += _step(run, lines[index - 1], line)
            checks += (
                _leap(lines[max(index - 2, 0) : index + 1]) if run.shape == "horizontal" else ()
            )
    if run.step_mm > 10 and run.shape != "upright":
        checks.append(Check("table-step", _("Steps over 10 mm are for upright cylinders only.")))
    return checks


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
                "The liquid's temperature has swung by %(swing)s °C; §4.7 advises %(most)s at most."
            )
            yield Check(
                "temperature-swing", message % {"swing": number(swing), "most": number(_MOST_SWING)}
            )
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
        message = _("The reference height was %(height)s mm at the start.") % {
            "height": number(expected)
        }
        yield Check("reference-height", message, line.number)
    flow = dose.flow_l_min
    for meter in (one for one in run.instruments if one.kind == "meter"):
        if flow is not None and not (meter.min_flow or 0) <= flow <= (meter.max_flow or flow):
            yield Check("flow", _("The flow is outside the meter's calibrated range."), line.number)


def _step(run: Run, before: Line, line: Line) -> Iterator[Check]:
    step = (line.height_mm - before.height_mm) * (-1 if run.emptying else 1)
    least, most = _STEP_MM[run.shape]
    capacity = float(run.nominal_capacity_l or 0) if run.shape == "horizontal" else 0
    if step <= 0 and (line.height_mm or before.height_mm):
        yield Check(
            "height-order", _("The level has not moved on from the dose before."), line.number
        )
    elif 0 < step < least or (most and step > most):
        message = _("The level moved by %(step)s mm, outside what §6.3.2 advises for this tank.")
        yield Check("level-step", message % {"step": number(step)}, line.number)
    elif capacity and line.delivered > 0.055 * capacity:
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
        message = _("The level moved far more per litre than before. Is the height mistyped?")
        yield Check("level-step", message, lines[-1].number)


def _resumption(earlier: list[Line], line: Line) -> Iterator[Check]:
    """§6.3.6.4 is unclear. We compare the level's move with what temperature alone predicts."""
    before = earlier[-1]
    rises = [
        (a, b) for a, b in pairwise(earlier) if not b.is_resumption and a.height_mm != b.height_mm
    ]
    if not rises:
        return
    a, b = rises[-1]
    litres_per_mm = (b.total - a.total) / float(b.height_mm - a.height_mm)
    predicted = (
        from_float((line.total - before.total) / litres_per_mm, 1) if litres_per_mm else Decimal(0)
    )
    measured = line.dose.level - before.dose.level
    shown = {"measured": number(measured), "predicted": number(predicted)}
    message = (
        _("The level moved by %(measured)s mm; temperature predicts %(predicted)s mm.") % shown
    )
    if abs(measured - predicted) > 1 + line.dose.level * Decimal("0.0005"):
        yield Check("start-again", f"{message} " + _("Start again."), line.number)
    else:
        yield Check("resumed", message, line.number, is_fault=False)
