"""The calculation sheet (Tables C.3 and C.4), and the table that follows from it."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from lingo import gettext as _
from metrology.petroleum.tables_1980 import table_54
from metrology.ranges import require_within
from metrology.rounding import from_float
from metrology.tanks.liquid.curves import linear, pchip
from metrology.tanks.liquid.record import EXPANSION, Dose, Run
from metrology.tanks.tables import Gauge, Table

TAPE_TEMP_C = 20.0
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


def calculation_sheet(run: Run) -> list[Line]:
    """Annex A's corrections, all of them, also those that the standard lets one neglect."""
    if run.emptying and not run.start_volume_l:
        raise BadDose(_("Emptying needs the volume in the tank at the start."), 0, "start_volume_l")
    if run.liquid != "water" and run.density_15 is None:
        raise BadDose(_("Oil needs its density at 15 °C."), 0, "density_15")
    lines: list[Line] = []
    reading, total = run.meter_start_l, float(run.start_volume_l)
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
                *(wall, _shell_factor(run, wall), tape, from_float(float(dose.level) * tape, 0)),
            )
        )
    return lines


def capacity_table(run: Run) -> Table:
    """Interpolated through the sheet's points, to one litre; by PCHIP unless `run.linear`."""
    heights, volumes = zip(*_points(run, calculation_sheet(run)), strict=True)
    curve = (linear if run.linear else pchip)(heights, volumes)
    first, last, step = heights[0], heights[-1], run.step_mm
    if (last - first) // step > MOST_ROWS:
        raise BadDose(_("The table would have too many rows. Are the heights in millimetres?"))
    levels = sorted({first, *range(first - first % step + step, last, step), last})
    per_mm = (volumes[-1] - volumes[0]) / (last - first)
    is_coarse = run.shape == "upright" and step > 10
    return Table(
        Gauge.INNAGE,
        "mm",
        "l",
        tuple(map(Decimal, levels)),
        tuple(from_float(max(curve(level), 0), 0) for level in levels),
        proportional=tuple(from_float(per_mm * mm, 0) for mm in range(1, step) if is_coarse),
    )


def _points(run: Run, lines: list[Line]) -> list[tuple[int, float]]:
    """Height and volume, rising. A tank that starts empty starts at the datum."""
    readings = [
        _Reading(line.dose.level, line.tape_factor, line.volume, line.number)
        for line in lines
        if not line.is_resumption
    ]
    start = run.start_height_mm
    if lines and (start is not None or not run.start_volume_l):
        volume = float(run.start_volume_l) * lines[0].ctsq
        readings.insert(0, _Reading(start or Decimal(0), lines[0].tape_factor, volume, 1))
    if run.emptying:
        readings.reverse()
    for low, high in pairwise(readings):
        # While liquid lies below the datum, the gauge stays at zero.
        is_idle = high.level == low.level and (not low.level or high.volume == low.volume)
        if not is_idle and (high.level <= low.level or high.volume <= low.volume):
            message = _("The level does not follow the volume here, so no table can be made.")
            raise BadDose(message, max(low.number, high.number), "height_mm")
    # Of readings within one millimetre, the highest counts.
    points = {int(from_float(float(r.level) * r.tape_factor, 0)): r.volume for r in readings}
    if len(points) < 2:
        raise BadDose(_("A table needs more doses."))
    return sorted(points.items())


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
    """A tape of the tank's own metal grows with the tank, and so reads as if at 20 °C (A.4)."""
    alike = run.tape_material == run.tank_material and not run.tank_expansion
    tape_temp = TAPE_TEMP_C if alike else float(tq)
    return 1 + EXPANSION[run.tape_material] * (tape_temp - float(run.reference_temp_c))
