"""Which column holds what: by its heading first, then checked against what is in it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import islice
from statistics import median

from lingo import gettext as _
from sheets.grid import Cell, is_blank
from sheets.logs.choices import parse_choice
from sheets.logs.headings import QUANTITIES, Meaning, best_columns, meaning
from sheets.logs.rows import bare_number
from sheets.numbers import MARKS, is_number, parse_number
from sheets.problems import Remark, Report
from sheets.tables import Table
from sheets.units import units_in

_SAMPLE = 200
_VESSEL_SIDE = ("vessel_tcv", "net")


def map_columns(
    table: Table, direction: str, chosen: Mapping[str, int] | None, report: Report
) -> dict[str, int]:
    """`chosen` is the user's own mapping, if they made one."""
    if chosen is None:
        mapping = _find(table, direction, report)
    else:
        mapping = {field: c for field, c in chosen.items() if 0 <= c < len(table.headings)}
    shown = {"seen": ", ".join(filter(None, table.headings))[:300] or "-"}
    if not mapping.keys() & _VESSEL_SIDE:
        message = _(
            "No column holds the vessel's quantity (vessel_tcv). The headings are: %(seen)s"
        )
        report.problems.append(Remark(message % shown, table.top + 1))
    if "shore_tcv" not in mapping:
        message = _("No column holds the shore quantity (shore_tcv). The headings are: %(seen)s")
        report.problems.append(Remark(message % shown, table.top + 1))
    return mapping


def _find(table: Table, direction: str, report: Report) -> dict[str, int]:
    rows = list(islice(table.rows.values(), _SAMPLE))
    cells = [[row[c] for row in rows if not is_blank(row[c])] for c in range(len(table.headings))]
    found = (_meaning(heading, cells[c], direction) for c, heading in enumerate(table.headings))
    meanings = {column: one for column, one in enumerate(found) if one}
    if (shore := best_columns(meanings)[0].get("shore_tcv")) is not None:
        meanings = {c: _beside_shore(one, table, cells, c, shore) for c, one in meanings.items()}
    mapping, rivals = best_columns(meanings)

    for column in rivals:
        message = _("Not used, though it could stand for the same as “%(heading)s”.")
        used = table.headings[mapping[meanings[column].field]]
        report.notes.append(table.remark(message % {"heading": used}, column=column))
    if not mapping.keys() & {"obq_rob", "net"}:
        message = _("Not used, and no column was found for OBQ or ROB. Is it this one?")
        report.notes += [
            table.remark(message, column=column)
            for column, values in enumerate(cells)
            if column not in meanings and any(map(is_number, values))
        ]
    return mapping


def _meaning(heading: str, cells: list[Cell], direction: str) -> Meaning | None:
    holds_numbers = len(cells) < 3 or any(is_number(bare_number(cell)) for cell in cells)
    found = meaning(heading, direction, holds_numbers)
    # "L/D", "Type", "Op.": the values say what no list of headings could.
    if _share_of_choices("direction", cells) > 0.8 and not (found and found.rank > 1):
        return Meaning("direction", 2)
    if found and found.rank < 9 and found.field in ("same_vcf", "gauging", "direction"):
        return found if not cells or _share_of_choices(found.field, cells) else None
    return found


def _beside_shore(
    found: Meaning, table: Table, cells: list[list[Cell]], column: int, shore: int
) -> Meaning:
    """Of "before" and "after", the small one is OBQ or ROB; of two units, take the shore's."""
    if found.field not in QUANTITIES or found.field == "shore_tcv" or found.rank >= 9:
        return found
    own, theirs = (units_in(table.headings[c]) for c in (column, shore))
    if own and theirs and own != theirs:
        return replace(found, rank=found.rank - 1)
    is_small = cells[column] and _size(cells[column], max) * 10 < _size(cells[shore], min)
    return Meaning("obq_rob", 0.5) if found.field in _VESSEL_SIDE and is_small else found


def _size(cells: list[Cell], pick: Callable[[list[Decimal]], Decimal]) -> Decimal:
    """The typical value. The decimal mark is not settled yet, so `pick` takes the safe reading."""
    sizes = []
    for cell in cells:
        readings = []
        for mark in MARKS.values():
            with suppress(ValueError):
                readings.append(parse_number(bare_number(cell), mark))
        sizes += [pick(readings)] if any(readings) else []
    return median(sizes) if sizes else Decimal(0)


def _share_of_choices(field: str, cells: list[Cell]) -> float:
    count = 0
    for cell in cells:
        with suppress(ValueError):
            parse_choice(field, cell)
            count += 1
    return count / len(cells) if cells else 0
