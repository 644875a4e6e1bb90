"""From a gauge to an observed volume, by the correction that fits what is in the tank."""

from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from lingo import gettext as _
from metrology.surveys.wedge import Geometry, wedge
from metrology.tanks.lookup import in_axis_unit, volume_from_gauge
from metrology.tanks.tables import Gauge, OutsideTable, Table
from metrology.tanks.units import convert


class Way(StrEnum):
    EMPTY = "empty"
    CORRECTED = "corrected"
    NO_LIST_TABLE = "no-list-table"
    UNKNOWN_REACH = "unknown-reach"
    BEYOND_WEDGE_TABLE = "beyond-wedge-table"
    WEDGE_TABLE = "wedge-table"
    WEDGE_FORMULA = "wedge-formula"
    NON_LIQUID = "non-liquid"

    @property
    def reason(self) -> str:
        return {
            Way.EMPTY: _("Nothing found at the gauge point."),
            Way.CORRECTED: _("Liquid on all bulkheads: trim and list corrections apply."),
            Way.NO_LIST_TABLE: _("There is no list table, so no list correction was made."),
            Way.UNKNOWN_REACH: _(
                "Trim and list corrections used. The table has no wedge data to tell whether the "
                "liquid touches all bulkheads."
            ),
            Way.BEYOND_WEDGE_TABLE: _(
                "Trim and list corrections used, as the wedge table has no figure for this innage "
                "and trim. Check that the liquid touches all bulkheads."
            ),
            Way.WEDGE_TABLE: _(
                "Liquid short of the far bulkhead: the ship's wedge table applies, without list."
            ),
            Way.WEDGE_FORMULA: _(
                "Liquid short of the far bulkhead: the wedge formula applies, without list."
            ),
            Way.NON_LIQUID: _("Non-liquid: no trim, list or wedge correction."),
        }[self]


@dataclass(frozen=True)
class Tank:
    """`reference_height` is in the table's unit."""

    table: Table
    reference_height: Decimal | None = None
    geometry: Geometry | None = None

    def restated(self, gauge: Decimal, kind: str, wanted: str) -> Decimal:
        if kind == wanted:
            return gauge
        if self.reference_height is None:
            raise OutsideTable(
                _("Its table states no reference height, to go between innage and ullage.")
            )
        if gauge > self.reference_height:
            raise OutsideTable(_("The gauge is more than the reference height."))
        return self.reference_height - gauge


@dataclass(frozen=True)
class Observed:
    """Unrounded. The corrected gauge is of the kind that was read."""

    cubic_metres: Decimal
    corrected_gauge: Decimal
    way: Way


def observe(
    tank: Tank,
    gauge: Decimal,
    kind: str,
    trim: Decimal,
    heel: Decimal,
    *,
    liquid: bool,
    shallow: bool,
) -> Observed:
    """`shallow` says that the layer is expected near the bottom: a residue, or free water."""
    table = tank.table
    knows_innage = kind == Gauge.INNAGE or tank.reference_height is not None
    innage = tank.restated(gauge, kind, Gauge.INNAGE) if knows_innage else None
    if innage == 0:
        return Observed(Decimal(0), gauge, Way.EMPTY)
    if liquid and trim and innage is not None and (found := _as_wedge(tank, innage, trim)):
        return Observed(found[0], gauge, found[1])
    attitude = (trim, heel) if liquid else ()
    reading = volume_from_gauge(table, tank.restated(gauge, kind, table.gauge), *attitude)
    way = Way.NO_LIST_TABLE if reading.list_ignored else Way.CORRECTED
    if trim and not tank.geometry:
        if table.wedge and innage is not None:
            way = Way.BEYOND_WEDGE_TABLE if innage <= table.wedge.heights[-1] else way
        elif shallow:
            way = Way.UNKNOWN_REACH
    correction = (reading.corrected_gauge - reading.gauge) * (1 if kind == table.gauge else -1)
    return Observed(
        convert(reading.volume, table.volume_unit, "m3"),
        gauge + correction,
        way if liquid else Way.NON_LIQUID,
    )


def _as_wedge(tank: Tank, innage: Decimal, trim: Decimal) -> tuple[Decimal, Way] | None:
    table = tank.table
    shape = tank.geometry and wedge(tank.geometry, convert(innage, table.height_unit, "m"), trim)
    if shape and shape.reach >= 1:
        return None
    if table.wedge:
        with suppress(OutsideTable):
            volume = table.wedge.at(innage, in_axis_unit(trim, table.wedge), _("Trim"))
            return convert(volume, table.wedge.unit, "m3"), Way.WEDGE_TABLE
    if not shape:
        return None
    half = tank.restated(
        convert(shape.depth / 2, "m", table.height_unit), Gauge.INNAGE, table.gauge
    )
    return convert(table.volume_at(half), table.volume_unit, "m3") * shape.reach, Way.WEDGE_FORMULA
