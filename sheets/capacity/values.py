"""Which of a block's columns hold its figures: one of volumes, or one for each trim or list."""

import re
from collections import Counter
from decimal import Decimal

from lingo import gettext as _
from sheets.capacity.blocks import Block
from sheets.columns import ColumnReader
from sheets.gauges import VOLUMES, unit_of
from sheets.grid import words_of

_POSITIVE = {"aft", "stern", "popa", "s", "stbd", "starboard", "estribor"}
_NEGATIVE = {"fwd", "fore", "forward", "head", "bow", "proa", "p", "port", "babor"}
_NOT_VOLUME = {
    *("diff", "difference", "increment", "inc", "incr", "diferencia", "incremento", "%", "per")
}
_VOLUME = {"volume", "vol", "capacity", "volumen", "capacidad"}

Axis = dict[int, tuple[Decimal, bool]]


def axis_of(block: Block) -> Axis:
    """For each column headed by a trim or list: its value, and whether words gave its sign."""
    found = _headed_by_figures(block)
    return found if len({value for value, _signed in found.values()}) == len(found) > 1 else {}


def _main_columns(block: Block) -> list[int]:
    if axis := axis_of(block):
        return sorted(axis, key=lambda column: axis[column][0])
    return [max(block.value_columns, key=lambda column: _merit(block, column))]


def column_sets(block: Block) -> list[list[int]]:
    """The block's tables: a column of volumes may stand beside the corrections for trim."""
    axis = axis_of(block)
    beside = [
        [column]
        for column in block.value_columns
        if axis and column not in axis and _is_volume(block.heading(column))
    ]
    return [*beside[:1], _main_columns(block)]


def report_rivals(block: Block, reader: ColumnReader) -> None:
    """Where one column was taken for the volumes and another could have been."""
    if axis_of(block):
        return
    [chosen], line = _main_columns(block), block.top + 1
    headed = Counter(
        (value, unit_of(block.heading(column), VOLUMES))
        for column, (value, _signed) in _headed_by_figures(block).items()
    )
    if max(headed.values(), default=0) > 1:
        message = _(
            "Two columns are headed by the same figure. Give each trim or list its sign, such as "
            "-1 and +1, or each tank its own gauges."
        )
        return reader.fault(message, line)
    for column in block.value_columns:
        if column != chosen and _merit(block, column) == _merit(block, chosen):
            message = _("This column is not read. The volumes are those under “%(heading)s”.")
            reader.note(message % {"heading": block.heading(chosen)}, line, column)


def _is_volume(heading: str) -> bool:
    words = set(words_of(heading))
    return bool(words & _VOLUME) and not words & _NOT_VOLUME


def _merit(block: Block, column: int) -> tuple[bool, bool]:
    heading = block.heading(column)
    words = set(words_of(heading))
    return not words & _NOT_VOLUME, bool(words & _VOLUME or unit_of(heading, VOLUMES))


def _headed_by_figures(block: Block) -> Axis:
    found = {}
    for column in block.value_columns:
        heading = block.heading(column)
        words = set(words_of(heading))
        text = re.sub(r"(?i)m\^?3|m³", "", heading).replace("−", "-")
        if _is_volume(heading):
            text = re.sub(r"\b(15|20) ?°? ?C\b|\b60 ?°? ?F\b", "", text)
        figures = re.findall(r"[-+]?\d+(?:[.,]\d+)?", text)
        if words & {"even", "upright", "ek", "adrizado", "iguales"}:
            found[column] = Decimal(0), True
        elif len(figures) == 1 and not words & _NOT_VOLUME:
            value = Decimal(figures[0].replace(",", "."))
            side = bool(words & _POSITIVE) - bool(words & _NEGATIVE)
            found[column] = (abs(value) * side, True) if side else (value, not value)
    return found
