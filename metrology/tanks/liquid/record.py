"""The field record of NC 1068 Annex B. Litres, millimetres and degrees Celsius throughout."""

import datetime
from dataclasses import dataclass
from decimal import Decimal

from metrology.tanks.units import MILLIMETRES

# Linear expansion per °C; the cubical coefficient is three times this (Annex A.1).
EXPANSION = {"mild-steel": 11e-6, "stainless": 17e-6, "aluminium": 23e-6}

# Table 1: percent of capacity in a dose, and how many such doses.
_PLAN = (("0.5", 2), ("1", 4), ("2", 10), ("5", 10), ("2", 10), ("1", 4), ("0.5", 2))


@dataclass(frozen=True)
class Instrument:
    kind: str  # meter, measure, tape or thermometer
    description: str = ""
    serial: str = ""
    certificate: str = ""
    valid_until: datetime.date | None = None
    error_pct: Decimal | None = None
    min_flow: Decimal | None = None
    max_flow: Decimal | None = None
    # Who issued the certificate, and its uncertainty at k = 2: in %, mm or °C by the kind.
    laboratory: str = ""
    uncertainty: Decimal | None = None
    factor: Decimal | None = None
    nominal_l: Decimal | None = None
    division_l: Decimal | None = None
    length_m: Decimal | None = None


@dataclass(frozen=True)
class Dose:
    """`amount` is the meter's running reading, or the measures' nominal volume. With none, the
    row is the reading taken on resuming after an interruption (§6.3.6)."""

    amount: Decimal | None
    height_mm: Decimal
    standard_temp_c: Decimal | None = None
    tank_temp_c: Decimal | None = None
    ambient_temp_c: Decimal | None = None
    second_height_mm: Decimal | None = None
    reference_height_mm: Decimal | None = None
    flow_l_min: Decimal | None = None

    @property
    def level(self) -> Decimal:
        second = self.second_height_mm
        return self.height_mm if second is None else (self.height_mm + second) / 2


@dataclass(frozen=True)
class Run:
    doses: tuple[Dose, ...]
    instruments: tuple[Instrument, ...] = ()
    date: datetime.date | None = None
    technician: str = ""
    standard: str = "meter"  # or measure
    emptying: bool = False
    shape: str = "horizontal"  # or upright, other
    liquid: str = "water"  # or the oil's table 54 group: A, B, D
    density_15: Decimal | None = None
    nominal_capacity_l: Decimal | None = None
    reference_temp_c: Decimal = Decimal(20)
    reference_height_mm: Decimal | None = None
    # When emptying it is only a cross-check, since the run is there to find it.
    start_volume_l: Decimal = Decimal(0)
    start_height_mm: Decimal | None = None
    # Stands in until a temperature is read.
    start_temp_c: Decimal | None = None
    meter_start_l: Decimal = Decimal(0)
    meter_factor: Decimal = Decimal(1)
    measure_material: str = "stainless"
    measure_temp_c: Decimal = Decimal(20)
    tank_material: str = "mild-steel"
    tank_expansion: Decimal | None = None
    tape_material: str = "mild-steel"
    insulated: bool = False
    step_mm: int = 10
    linear: bool = False
    # When emptying: what the tank held at the last level.
    remainder_l: Decimal | None = None
    # Of the starting volume or the remainder, at k = 2.
    unmetered_u_l: Decimal | None = None
    # Is the volume at 0 mm what the record shows there? If nobody says, the lowest doses tell.
    known_at_zero: bool | None = None
    tape_temp_c: Decimal = Decimal(20)
    closing_reference_height_mm: Decimal | None = None
    # Typed, shown and tabled in inches, barrels and °F. The record itself stays metric.
    in_barrels: bool = False
    # The codes of `procedure.OPERATIONS`. One that is in neither is not on record.
    met: tuple[str, ...] = ()
    not_met: tuple[str, ...] = ()
    # The rest of Annex B and §5.1.
    record_number: str = ""
    owner: str = ""
    location: str = ""
    province: str = ""
    siting: str = ""  # above-ground or buried
    inclined: bool = False
    liquid_name: str = ""
    site_conditions: str = ""
    dimensions: str = ""
    service: str = ""
    service_gauges: str = ""
    remarks: str = ""


def unmetered_litres(run: Run) -> Decimal:
    """What the tank held at its lowest level, as stated."""
    return (run.remainder_l if run.emptying else run.start_volume_l) or Decimal(0)


def graduation_mm(run: Run) -> Decimal:
    """A tape in inches is taken to be read no finer than its levels show."""
    if not run.in_barrels:
        return Decimal(1)
    marks = (MILLIMETRES["in"] / parts for parts in (4, 8))
    fitting = (mark for mark in marks if not any(dose.height_mm % mark for dose in run.doses))
    return next(fitting, MILLIMETRES["in"] / 16)


def dose_plan(capacity: Decimal) -> list[Decimal]:
    """The 42 doses of Table 1 for a horizontal tank.

    >>> plan = dose_plan(Decimal(40000)); len(plan), sum(plan), plan[0]
    (42, Decimal('40000.0'), Decimal('200.0'))
    """
    return [capacity * Decimal(percent) / 100 for percent, count in _PLAN for _ in range(count)]
