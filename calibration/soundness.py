"""Whether a calculated table may be relied on: its run, and the header that its record settles."""

import re
from decimal import Decimal
from typing import Any, Protocol

from django.utils.translation import gettext as _

from calibration.models import CapacityTable
from calibration.workings import LiquidSheet
from core.frozen import from_json
from lingo import number
from metrology.rounding import from_float, rounded
from metrology.tanks.liquid import sheet
from metrology.tanks.liquid.record import Run
from metrology.tanks.liquid.uncertainty import Uncertainty, what_it_lacks
from metrology.tanks.liquid.units import FAHRENHEIT, units_of, with_unit
from metrology.tanks.spheroid.volumes import Spheroid
from metrology.tanks.tables import Table
from vessels.history import label

Record = Run | Spheroid
_TEMPERATURE = re.compile(r"(-?\d+(?:[.,]\d+)?)[^\dCF]*([CF])?", re.IGNORECASE)


class Headed(Protocol):
    @property
    def reference_height(self) -> Decimal | None: ...
    @property
    def method(self) -> str: ...


def record_of(stored: CapacityTable) -> Record | None:
    if stored.liquid:
        return from_json(Run, stored.liquid)
    return from_json(Spheroid, stored.spheroid) if stored.spheroid else None


def method_of(record: Record) -> str:
    if isinstance(record, Spheroid):
        return _("Measurement, API 2552")
    return _("Liquid calibration, NC 1068:2015 and API 2555")


def table_temperature(record: Record) -> str:
    if isinstance(record, Spheroid):
        return record.units.temperature(record.shell_temp_f)
    return with_unit(units_of(record.in_barrels).temperature, record.reference_temp_c)


def settled_by(record: Record | None) -> dict[str, Any]:
    """The header's items that the calculation used, or worked out."""
    if record is None:
        return {}
    if isinstance(record, Spheroid):
        return {
            "reference_temperature": table_temperature(record),
            "datum_elevation": record.units.value(record.datum_elevation, "in"),
            **({"instruments": record.notes.instruments} if record.notes.instruments else {}),
        }
    units, height = units_of(record.in_barrels), record.reference_height_mm
    found = {
        "reference_temperature": table_temperature(record),
        "reference_height": height and units.height.shown(height),
        "calibrated_on": record.date,
        "uncertainty_pct": uncertainty_pct(record),
    }
    return {name: value for name, value in found.items() if value}


def uncertainty_pct(run: Run) -> Decimal | None:
    """Of the full tank. None if the record lacks what it takes."""
    if what_it_lacks(run):
        return None
    found = Uncertainty(run)
    return from_float(min(found.at(found.span[1]).percent or 0, 100), 3)


def disagreements(record: Record | None, header: Headed) -> dict[str, str]:
    """By the name of each item of the header that its figures contradict."""
    message = _("The header differs from the calculation, which has “%(item)s: %(value)s”.")
    settled = settled_by(record)
    found = {
        name: message % {"item": label(CapacityTable(), name), "value": _shown(value)}
        for name, value in settled.items()
        if not _agrees(name, getattr(header, name), value)
    }
    height = header.reference_height
    if record and height and "reference_height" not in settled and height < _top(record):
        found["reference_height"] = _("The reference height is below the highest level.")
    read = _reference_heights(record) if "reference_height" not in settled else []
    slack = units_of(isinstance(record, Run) and record.in_barrels).height.shown(Decimal(1))
    if height and read and not min(read) - slack <= height <= max(read) + slack:
        message = _("The header's reference height is not the field record's, %(height)s.")
        found["reference_height"] = message % {"height": number(read[0])}
    others = ("2552",) if isinstance(record, Run) else ("1068", "2555") if record else ()
    if any(standard in header.method for standard in others):
        found["method"] = _("The header names a standard that the table was not made by.")
    return found


def _reference_heights(record: Record | None) -> list[Decimal]:
    """Those read after the start, in the table's unit."""
    if not isinstance(record, Run):
        return []
    read = (
        *(dose.reference_height_mm for dose in record.doses),
        record.closing_reference_height_mm,
    )
    return [units_of(record.in_barrels).height.shown(one) for one in read if one]


def _top(record: Record) -> Decimal:
    """In the table's unit."""
    if isinstance(record, Spheroid):
        return rounded(record.units.value(record.arcs[-1].high, "in"), 3)
    top = max([record.start_height_mm or Decimal(0), *(dose.level for dose in record.doses)])
    return units_of(record.in_barrels).height.shown(top)


def failures(record: Record | None) -> list[str]:
    message = _("Its run has failed. %(cause)s")
    causes = LiquidSheet(record).failures if isinstance(record, Run) else []
    return [message % {"cause": cause} for cause in causes]


def faults(stored: CapacityTable) -> list[str]:
    """Each keeps the table from being certified or put in force."""
    record, run = record_of(stored), stored.liquid_run
    # A leak may be found, and recorded on the run, after the table was made.
    found = failures(record) or failures(run.as_record() if run else None)
    if isinstance(record, Run) and not _follows(stored.table, record):
        found.append(_("The rules have been corrected since it was made. Make the table again."))
        return found
    return [*found, *disagreements(record, stored).values()]


def rows_agree(table: Table, again: Table) -> bool:
    # The last digit may differ between versions of the interpolating library.
    digit = Decimal(1).scaleb(-table.places)
    pairs = zip(again.volumes, table.volumes, strict=False)
    return again.heights == table.heights and all(abs(a - b) <= digit for a, b in pairs)


def _follows(table: Table, run: Run) -> bool:
    try:
        return rows_agree(table, sheet.capacity_table(run))
    except sheet.BadDose:
        return False


def _agrees(name: str, stated: Any, settled: Any) -> bool:
    if name in ("datum_elevation", "reference_height"):
        # A length that was converted has more places than anyone types.
        return stated is not None and bool(abs(stated - settled) < Decimal("0.001"))
    if name == "instruments":
        # A browser sends its own line endings.
        return bool(stated.split() == settled.split())
    if name != "reference_temperature":
        return bool(stated == settled)
    return is_same_temperature(settled, stated)


def is_same_temperature(settled: str, stated: str) -> bool:
    ours, theirs = (_TEMPERATURE.search(text.replace("−", "-")) for text in (settled, stated))
    if not (ours and theirs):
        # Words without a figure contradict none, and the certificate prints ours.
        return bool(stated)
    # With no unit, it is in the calculation's.
    degrees = [_celsius(one[1], one[2] or ours[2]) for one in (ours, theirs)]
    return abs(degrees[0] - degrees[1]) < Decimal("0.06")


def _celsius(digits: str, unit: str) -> Decimal:
    value = Decimal(digits.replace(",", "."))
    return FAHRENHEIT.to_metric(value) if unit.upper() == "F" else value


def _shown(value: Any) -> str:
    return number(value) if isinstance(value, Decimal) else str(value)
