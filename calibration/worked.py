"""A look-up or two in words, so that a wrong sign or unit is seen before a table is stored."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from calibration.choices import unit_words
from lingo import gettext as _
from lingo import number
from metrology.rounding import rounded
from metrology.tanks.lookup import volume_from_gauge
from metrology.tanks.tables import Gauge, Grid, OutsideTable, Table
from metrology.tanks.units import convert

_MOST_GAUGES_TRIED = 40


def in_words(table: Table, tank: str) -> list[str]:
    """One line each for trim, list and wedge; with none of those, one for an even keel."""
    lines = [
        line for grid in (table.trim, table.heel) if grid and (line := _tilted(table, grid, tank))
    ]
    lines = lines or [_level(table, table.heights[len(table.heights) // 2], tank)]
    return [*lines, *(_wedge(table, table.wedge, tank) if table.wedge else ())]


def _level(table: Table, gauge: Decimal, tank: str) -> str:
    message = (
        _("At ullage %(gauge)s, %(tank)s holds %(volume)s.")
        if table.gauge == Gauge.ULLAGE
        else _("At innage %(gauge)s, %(tank)s holds %(volume)s.")
    )
    volume = _volume(volume_from_gauge(table, gauge).volume, table.volume_unit)
    return message % {"gauge": _gauge(table, gauge), "tank": tank, "volume": volume}


def _tilted(table: Table, grid: Grid, tank: str) -> str:
    """Near half full, at a gauge where the trim or list makes a difference."""
    across, is_list = _usual(grid), grid is table.heel
    trim = Decimal(0) if is_list else convert(across, grid.axis_unit, "m")
    changes = {}
    for gauge in _from_the_middle(grid):
        with suppress(OutsideTable):
            tilted = volume_from_gauge(table, gauge, trim, across if is_list else Decimal(0))
            changes[gauge] = rounded(tilted.volume - table.volume_at(gauge), 3)
    if not changes:
        return ""
    gauge = next((gauge for gauge, change in changes.items() if change), next(iter(changes)))
    change = changes[gauge]
    message = (
        _("%(attitude)s it holds %(volume)s more.")
        if change > 0
        else _("%(attitude)s it holds %(volume)s less.")
        if change < 0
        else _("%(attitude)s it holds the same.")
    )
    shown = {
        "attitude": _attitude(grid, across, is_list),
        "volume": _volume(abs(change), table.volume_unit),
    }
    return f"{_level(table, gauge, tank)} {message % shown}"


def _wedge(table: Table, grid: Grid, tank: str) -> Iterator[str]:
    across = _usual(grid)
    for gauge in _from_the_middle(grid):
        with suppress(OutsideTable):
            yield _("%(attitude)s and innage %(gauge)s, the wedge in %(tank)s is %(volume)s.") % {
                "attitude": _attitude(grid, across, is_list=False),
                "gauge": _gauge(table, gauge),
                "tank": tank,
                "volume": _volume(grid.at(gauge, across, ""), grid.unit),
            }
            return


def _usual(grid: Grid) -> Decimal:
    """The column nearest to one by the stern or to starboard; failing that, on the other side."""
    return min(grid.axis, key=lambda across: (not across, across < 0, abs(abs(across) - 1)))


def _from_the_middle(grid: Grid) -> list[Decimal]:
    middle = len(grid.heights) // 2
    order = sorted(range(len(grid.heights)), key=lambda index: abs(index - middle))
    return [grid.heights[i] for i in order[:: 1 + len(order) // _MOST_GAUGES_TRIED]]


def _attitude(grid: Grid, across: Decimal, is_list: bool) -> str:
    if is_list:
        message = _("At %(list)s° to starboard") if across > 0 else _("At %(list)s° to port")
        return message % {"list": number(abs(across))}
    message = _("At %(trim)s by the stern") if across > 0 else _("At %(trim)s by the head")
    return message % {"trim": f"{number(abs(across))} {grid.axis_unit}"}


def _gauge(table: Table, gauge: Decimal) -> str:
    if table.in_feet:
        return f"{number(gauge // 12)} ft {number(gauge % 12)} in"
    return f"{number(gauge)} {table.height_unit}"


def _volume(volume: Decimal, unit: str) -> str:
    return f"{number(rounded(volume, 3))} {unit_words(unit)}"
