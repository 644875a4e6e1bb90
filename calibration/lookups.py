"""Reading and comparing stored tables, with refusals that a form or the API can show."""

from dataclasses import dataclass
from decimal import Decimal

from django.core.exceptions import ValidationError

from calibration.models import CapacityTable
from metrology.rounding import rounded
from metrology.tanks import audit
from metrology.tanks.lookup import gauge_from_volume, volume_from_gauge
from metrology.tanks.tables import OutsideTable, Table
from metrology.tanks.units import convert

GAUGE_PLACES = {"mm": 1, "cm": 2, "m": 4, "in": 3, "ft": 4}


@dataclass(frozen=True)
class Answer:
    gauge: Decimal
    corrected_gauge: Decimal
    volume: Decimal
    height_unit: str
    volume_unit: str
    list_ignored: bool


def look_up(
    table: Table,
    gauge: Decimal | None = None,
    volume: Decimal | None = None,
    trim: Decimal | None = None,
    heel: Decimal | None = None,
) -> Answer:
    attitude = (trim or Decimal(0), heel or Decimal(0))
    try:
        if gauge is None:
            reading = gauge_from_volume(table, volume or Decimal(0), *attitude)
        else:
            reading = volume_from_gauge(table, gauge, *attitude)
    except OutsideTable as error:
        raise ValidationError(str(error), code="outside-table") from None
    places = GAUGE_PLACES[table.height_unit]
    return Answer(
        rounded(reading.gauge, places),
        rounded(reading.corrected_gauge, places),
        rounded(reading.volume, {"m3": 3, "bbl": 2}.get(table.volume_unit, 1)),
        table.height_unit,
        table.volume_unit,
        reading.list_ignored,
    )


def compare(a: CapacityTable, b: CapacityTable) -> audit.Comparison:
    theirs = b.reference_height and convert(b.reference_height, b.height_unit, a.height_unit)
    # An ullage is measured from its own table's reference height.
    heights = (
        (theirs, a.reference_height) if b.table.gauge == "ullage" else (a.reference_height, theirs)
    )
    try:
        return audit.compare(a.table, b.table, heights[0] or heights[1])
    except ValueError as error:
        raise ValidationError(str(error)) from None
