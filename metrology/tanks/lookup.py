"""Volume from gauge, and gauge from volume, with trim and list."""

from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from lingo import gettext as _
from lingo import number
from metrology.tanks.tables import Grid, Holds, OutsideTable, Table
from metrology.tanks.units import convert

ZERO = Decimal(0)


@dataclass(frozen=True)
class Reading:
    """Unrounded, in the table's units."""

    gauge: Decimal
    corrected_gauge: Decimal
    volume: Decimal
    list_ignored: bool = False


def volume_from_gauge(
    table: Table, gauge: Decimal, trim_m: Decimal = ZERO, heel: Decimal = ZERO
) -> Reading:
    """Trim is by the stern positive; heel in degrees, to starboard positive.

    Corrections are looked up at the observed gauge, the volume at the corrected one.
    """
    if trim_m and table.trim is None:
        raise OutsideTable(_("This table is for an even keel only: it has no trim table."))
    trim = in_axis_unit(trim_m, table.trim)
    level = extra = ZERO
    for grid, across, name in ((table.trim, trim, _("Trim")), (table.heel, heel, _("List"))):
        if grid and across and grid.holds == Holds.LEVEL_CORRECTION:
            level += convert(grid.at(gauge, across, name), grid.unit, table.height_unit)
        elif grid and across and grid.holds == Holds.VOLUME_CORRECTION:
            extra += convert(grid.at(gauge, across, name), grid.unit, table.volume_unit)
    if table.trim and trim and table.trim.holds == Holds.VOLUME:
        volume = convert(
            table.trim.at(gauge + level, trim, _("Trim")), table.trim.unit, table.volume_unit
        )
    else:
        volume = table.volume_at(gauge + level)
    return Reading(
        gauge, gauge + level, max(volume + extra, ZERO), bool(heel) and table.heel is None
    )


def gauge_from_volume(
    table: Table, volume: Decimal, trim_m: Decimal = ZERO, heel: Decimal = ZERO
) -> Reading:
    """The gauge that one would observe. Where several give this volume, the smallest."""
    readings = []
    for height in table.heights:
        with suppress(OutsideTable):
            readings.append(volume_from_gauge(table, height, trim_m, heel))
    if not readings:
        return volume_from_gauge(table, table.heights[len(table.heights) // 2], trim_m, heel)
    for low, high in pairwise(readings):
        if min(low.volume, high.volume) <= volume <= max(low.volume, high.volume):
            rising = high.volume >= low.volume
            for _halving in range(40):
                middle = volume_from_gauge(table, (low.gauge + high.gauge) / 2, trim_m, heel)
                is_short = middle.volume < volume if rising else middle.volume > volume
                low, high = (middle, high) if is_short else (low, middle)
            return high
    volumes = [round(reading.volume, 3) for reading in readings]
    raise OutsideTable(
        _("%(name)s %(value)s is outside the table, which runs from %(low)s to %(high)s.")
        % {
            "name": _("The volume"),
            "value": number(volume),
            "low": number(min(volumes)),
            "high": number(max(volumes)),
        }
    )


def in_axis_unit(trim_m: Decimal, grid: Grid | None) -> Decimal:
    return convert(trim_m, "m", grid.axis_unit) if grid else trim_m
