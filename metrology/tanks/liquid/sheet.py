"""The calculation sheet (Tables C.3 and C.4), and the table that follows from it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from lingo import gettext as _
from metrology.petroleum.tables_1980 import table_54
from metrology.ranges import require_within
from metrology.rounding import from_float
from metrology.rules import EDITION, SECOND
from metrology.tanks.liquid.points import Point, is_zero_known, table_through
from metrology.tanks.liquid.record import EXPANSION, Dose, Run
from metrology.tanks.tables import Table

TAPE_TEMP_C = float(Run.tape_temp_c)
# Of the starting level.
_NEARLY_EMPTY = Decimal("0.01")
MOST_ROWS = 100_000


class BadDose(ValueError):
    """`number` counts the record's rows from 1; 0 is the record as a whole."""

    def __init__(self, message: str, number: int = 0, field: str = "") -> None:
        super().__init__(message)
        self.number, self.field = number, field


@dataclass(frozen=True)
class Line:
    """One row of the sheet, unrounded but for the corrected height."""

    number: int
    dose: Dose
    standard_factor: float
    delivered: float
    standard_temp: Decimal
    tank_temp: Decimal
    standard_density: float
    tank_density: float
    ctd: float
    corrected: float
    total: float
    wall_temp: float
    ctsq: float
    tape_factor: float
    height_mm: Decimal

    @property
    def volume(self) -> float:
        return self.total * self.ctsq

    @property
    def is_resumption(self) -> bool:
        return self.dose.amount is None


def water_density(celsius: Decimal) -> float:
    """kg/m³ by Patterson and Morris (1994), as in ISO 8222, from 1 to 40 °C.

    >>> round(water_density(Decimal(20)), 3)
    998.206
    """
    require_within(celsius, 1, 40, _("The water temperature"), "°C")
    x = float(celsius) - 3.9818
    terms = (7.0134e-8, 7.926504e-6, -7.575677e-8, 7.314894e-10, -3.596458e-12)
    return 999.97358 * (1 - sum(term * x**power for power, term in enumerate(terms, start=1)))


def calculation_sheet(run: Run, rules: int = EDITION) -> list[Line]:
    """Annex A's corrections, all of them, also those that the standard lets one neglect."""
    return _lines(run, starting_total(run, rules))


def starting_total(run: Run, rules: int = EDITION) -> float:
    """Litres in the tank before the first dose. Emptying counts up from the last level."""
    if not run.emptying or rules < SECOND or is_told_its_volume(run):
        return float(run.start_volume_l)
    total = float(run.remainder_l or 0)
    for line in reversed(_lines(run, math.inf)):
        total = total / line.ctd if line.is_resumption else total + line.corrected
    return total


def stops_short(run: Run) -> bool:
    """Does an emptying end well above the bottom, with no word of what was left?"""
    if not (run.emptying and run.doses) or run.remainder_l is not None:
        return False
    return run.doses[-1].level > _NEARLY_EMPTY * (run.start_height_mm or run.doses[0].level)


def is_told_its_volume(run: Run) -> bool:
    """Then there is nothing to count up from, so its stated starting volume has to serve."""
    return stops_short(run) and bool(run.start_volume_l)


def _lines(run: Run, total: float) -> list[Line]:
    if run.liquid != "water" and run.density_15 is None:
        raise BadDose(_("Oil needs its density at 15 °C."), 0, "density_15")
    lines: list[Line] = []
    reading = run.meter_start_l
    tp = tq = run.start_temp_c
    ambient = None
    for number, dose in enumerate(run.doses, start=1):
        before = tq
        tp = _read(dose.standard_temp_c, tp, number, "standard_temp_c")
        tq = _read(dose.tank_temp_c, tq, number, "tank_temp_c")
        ambient = ambient if dose.ambient_temp_c is None else dose.ambient_temp_c
        # On resuming, all that is in the tank goes from its old temperature to the new (A.2.2).
        source = tp if dose.amount is not None else tq if before is None else before
        densities = (
            _density(run, source, number, "standard_temp_c"),
            _density(run, tq, number, "tank_temp_c"),
        )
        ctd = densities[0] / densities[1]
        if dose.amount is None:
            factor, delivered, total = 1.0, 0.0, total * ctd
        else:
            factor, delivered = _delivered(run, dose.amount, reading, tp, number)
            reading = dose.amount
            total += delivered * ctd * (-1 if run.emptying else 1)
        if total < -0.5:
            raise BadDose(
                _("More has been drawn than the tank held at the start."), number, "amount"
            )
        wall = float(tq if run.insulated or ambient is None else (7 * tq + ambient) / 8)
        tape = _tape_factor(run, tq)
        height = _corrected(run, dose.level, tape)
        lines.append(
            Line(
                *(
                    number,
                    dose,
                    factor,
                    delivered,
                    source,
                    tq,
                    *densities,
                    ctd,
                    delivered * ctd,
                    total,
                ),
                *(wall, _shell_factor(run, wall), tape, height),
            )
        )
    return lines


def capacity_table(run: Run, rules: int = EDITION) -> Table:
    """Interpolated through the sheet's points, to one litre; by PCHIP unless `run.linear`."""
    points = measured_points(run, calculation_sheet(run, rules), rules)
    if (points[-1].height - points[0].height) // run.step_mm > MOST_ROWS:
        raise BadDose(_("The table would have too many rows. Are the heights in millimetres?"))
    return table_through(run, points)


def measured_points(run: Run, lines: list[Line], rules: int = EDITION) -> list[Point]:
    """Rising, and without any whose volume is not known."""
    if rules >= SECOND and run.emptying and run.start_height_mm is None:
        message = _("Emptying needs the level at the start, or the table would lack its top.")
        raise BadDose(message, 0, "start_height_mm")
    if rules >= SECOND and stops_short(run) and not run.start_volume_l:
        message = _("The tank is not empty at the last level. Drain it, or state what is left.")
        raise BadDose(message, 0, "remainder_l")
    points = points_as_read(run, lines, rules)
    if rules >= SECOND and points and not is_zero_known(run, points):
        points = points[1:]
    if len(points) < 2:
        raise BadDose(_("A table needs more doses."))
    return points


def points_as_read(run: Run, lines: list[Line], rules: int = EDITION) -> list[Point]:
    """A tank that starts empty is taken to start at the dip point."""
    readings = [
        _Reading(line.dose.level, line.tape_factor, line.volume, line.number)
        for line in (_without_overlaps(run, lines) if rules >= SECOND else lines)
        if not line.is_resumption
    ]
    start = run.start_height_mm
    if rules >= SECOND and start and lines and _has_gone_back(run, lines[0], start):
        first = lines[0]
        readings.insert(0, _Reading(first.dose.level, first.tape_factor, first.volume, 0))
    elif lines and (start is not None or not (run.start_volume_l or run.emptying)):
        volume = starting_total(run, rules) * lines[0].ctsq
        readings.insert(0, _Reading(start or Decimal(0), lines[0].tape_factor, volume, 0))
    if run.emptying:
        readings.reverse()
    for low, high in pairwise(readings):
        # While liquid lies below the datum, the gauge stays at zero.
        is_idle = high.level == low.level and (not low.level or high.volume == low.volume)
        if not is_idle and (high.level <= low.level or high.volume <= low.volume):
            message = _("The level does not follow the volume here, so no table can be made.")
            raise BadDose(message, max(low.number, high.number), "height_mm")
    # Of readings within one millimetre, the highest counts.
    highest = {_corrected(run, r.level, r.tape_factor): r for r in readings}
    exact = float if run.in_barrels else int
    return sorted(Point(exact(height), r.volume, r.number) for height, r in highest.items())


def _has_gone_back(run: Run, first: Line, start: Decimal) -> bool:
    """In an interruption before the first dose. The table then starts from there."""
    return first.is_resumption and (first.dose.level - start) * (-1 if run.emptying else 1) < 0


def _without_overlaps(run: Run, lines: list[Line]) -> Iterator[Line]:
    """After an interruption the liquid may have shrunk or swollen back into levels that were
    measured already. Doses that only make that up give no new point."""
    sign, last, before, is_behind = -1 if run.emptying else 1, None, None, False
    for line in lines:
        if line.is_resumption:
            is_behind = last is not None and sign * (line.dose.level - last.dose.level) < 0
        elif is_behind and last and before and sign * (line.dose.level - before.dose.level) > 0:
            gains = float(line.dose.level - last.dose.level), line.volume - last.volume
            is_behind = min(sign * gain for gain in gains) <= 0
        else:
            is_behind = False
        if not (line.is_resumption or is_behind):
            yield (last := line)
        before = line


def liquid_expansion(run: Run, celsius: Decimal) -> float:
    """Per °C, at that temperature."""
    step = Decimal("0.01") if celsius < 20 else Decimal("-0.01")
    here, beside = (_density(run, t, 0, "") for t in (celsius, celsius + step))
    return (here / beside - 1) / float(step)


def tape_temperature(run: Run, tq: Decimal) -> float:
    """A tape of the tank's own metal grows with the tank, and so reads as calibrated (A.4)."""
    alike = run.tape_material == run.tank_material and not run.tank_expansion
    return float(run.tape_temp_c if alike else tq)


def _corrected(run: Run, level: Decimal, tape_factor: float) -> Decimal:
    """To 1 mm (§6.3.8.5); finer for a tape in inches, whose marks fall between millimetres."""
    return from_float(float(level) * tape_factor, 1 if run.in_barrels else 0)


class _Reading(NamedTuple):
    level: Decimal
    tape_factor: float
    volume: float
    number: int


def _read(value: Decimal | None, earlier: Decimal | None, number: int, field: str) -> Decimal:
    if (found := earlier if value is None else value) is None:
        raise BadDose(
            _("No temperature has been read yet. Give one here, or for the start."), number, field
        )
    return found


def _density(run: Run, celsius: Decimal, number: int, field: str) -> float:
    """For oil the VCF serves, as only the ratio of two is used."""
    try:
        if run.liquid == "water":
            return water_density(celsius)
        return table_54(run.liquid, run.density_15 or Decimal(0), celsius)
    except ValueError as error:
        raise BadDose(str(error), number, field) from None


def _delivered(
    run: Run, amount: Decimal, reading: Decimal, tp: Decimal, number: int
) -> tuple[float, float]:
    if run.standard == "measure":
        factor = 1 + 3 * EXPANSION[run.measure_material] * float(tp - run.measure_temp_c)
        return factor, float(amount) * factor
    if amount < reading:
        raise BadDose(
            _("The meter's reading is below the one before. Give its running total."),
            number,
            "amount",
        )
    return float(run.meter_factor), float((amount - reading) * run.meter_factor)


def _shell_factor(run: Run, wall: float) -> float:
    expansion = float(run.tank_expansion or EXPANSION[run.tank_material])
    return 1 + 2 * expansion * (float(run.reference_temp_c) - wall)


def _tape_factor(run: Run, tq: Decimal) -> float:
    warmth = tape_temperature(run, tq) - float(run.reference_temp_c)
    return 1 + EXPANSION[run.tape_material] * warmth
