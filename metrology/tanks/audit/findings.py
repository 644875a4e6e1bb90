"""What the checks find, and how it is put into words."""

from dataclasses import dataclass
from decimal import Decimal

from lingo import gettext as _
from lingo import number
from metrology.tanks.tables import Grid, Table


@dataclass(frozen=True)
class Finding:
    height: Decimal
    code: str
    message: str
    # The volume in doubt, by which findings are ranked.
    size: float
    # The trim, list or wedge column, in words. Empty for the table's own volumes.
    column: str = ""


@dataclass(frozen=True)
class Fault:
    """A finding before it is worded. `size` is in the unit of its column."""

    height: Decimal
    code: str
    size: float
    figures: dict[str, Decimal]


def worded(fault: Fault, column: str = "", volume_per_unit: float = 1) -> Finding:
    shown = {name: number(figure) for name, figure in fault.figures.items()}
    message = (_in_a_column() if column else _alone())[fault.code] % {**shown, "column": column}
    return Finding(fault.height, fault.code, message, fault.size * volume_per_unit, column)


def _alone() -> dict[str, str]:
    return {
        "repeated": _("This height appears twice, with %(first)s and %(second)s."),
        "gap": _("Rows seem to be missing between %(low)s and %(high)s."),
        "mistyped": _("%(volume)s looks mistyped: its neighbours suggest about %(expected)s."),
        "falls": _("The volume falls by %(amount)s as the level rises."),
        "increment": _("The increment is %(gain)s where its neighbours have about %(expected)s."),
    }


def _in_a_column() -> dict[str, str]:
    return {
        "repeated": _("In %(column)s, this height appears twice."),
        "gap": _("In %(column)s, rows seem to be missing between %(low)s and %(high)s."),
        "mistyped": _(
            "At %(column)s, %(volume)s looks mistyped: its neighbours suggest about %(expected)s."
        ),
        "falls": _("At %(column)s, the volume falls by %(amount)s as the level rises."),
        "increment": _(
            "At %(column)s, the increment is %(gain)s where its neighbours have about %(expected)s."
        ),
    }


def grid_name(table: Table, grid: Grid) -> str:
    if grid is table.wedge:
        return _("the wedge table")
    return _("the list table") if grid is table.heel else _("the trim table")


def column_name(table: Table, grid: Grid, across: Decimal) -> str:
    if grid is table.heel:
        if not across:
            return _("0° of list")
        name = _("%(angle)s° to starboard") if across > 0 else _("%(angle)s° to port")
        return name % {"angle": number(abs(across))}
    name = _("%(trim)s %(unit)s by the stern") if across > 0 else _("%(trim)s %(unit)s by the head")
    name = (
        name % {"trim": number(abs(across)), "unit": grid.axis_unit} if across else _("even keel")
    )
    return _("%(column)s in the wedge table") % {"column": name} if grid is table.wedge else name
