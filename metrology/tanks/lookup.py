"""Volume from gauge, and gauge from volume, with trim and list."""

from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from lingo import gettext as _
from metrology.tanks.tables import Grid, Holds, OutsideTable, Table
from metrology.tanks.units import convert

ZERO = Decimal(0)
_HALVINGS = 40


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
    readings = _readings(table, trim_m, heel)
    if not readings:
        return volume_from_gauge(table, table.heights[len(table.heights) // 2], trim_m, heel)
    for low, high in pairwise(readings):
        if min(low.volume, high.volume) <= volume <= max(low.volume, high.volume):
            rising = high.volume >= low.volume
            for _halving in range(_HALVINGS):
                middle = volume_from_gauge(table, (low.gauge + high.gauge) / 2, trim_m, heel)
                is_short = middle.volume < volume if rising else middle.volume > volume
                low, high = (middle, high) if is_short else (low, middle)
            return high
    volumes = [reading.volume for reading in readings]
    raise OutsideTable.of(_("The volume"), volume, min(volumes), max(volumes))


def _readings(table: Table, trim_m: Decimal, heel: Decimal) -> list[Reading]:
    """At each height that can be read, and as far beyond the first and last as a correction
    still lands in the table."""

    def read(gauge: Decimal) -> Reading | None:
        with suppress(OutsideTable):
            return volume_from_gauge(table, gauge, trim_m, heel)
        return None

    def edge(inside: Reading, outside: Decimal) -> Reading:
        for _halving in range(_HALVINGS):
            middle = (inside.gauge + outside) / 2
            inside, outside = (found, outside) if (found := read(middle)) else (inside, middle)
        return inside

    readings = list(filter(None, map(read, table.heights)))
    if readings and readings[0].gauge > table.heights[0]:
        readings.insert(0, edge(readings[0], table.heights[0]))
    if readings and readings[-1].gauge < table.heights[-1]:
        readings.append(edge(readings[-1], table.heights[-1]))
    return readings


def in_axis_unit(trim_m: Decimal, grid: Grid | None) -> Decimal:
    return convert(trim_m, "m", grid.axis_unit) if grid else trim_m
