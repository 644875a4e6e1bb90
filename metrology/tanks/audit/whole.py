"""The audit of a whole table: every check on every column, with each fault told once."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import groupby, product

from metrology.tanks.audit.cells import wrong_cells
from metrology.tanks.audit.column import Column
from metrology.tanks.audit.figures import last_place
from metrology.tanks.audit.findings import Fault, Finding, column_name, grid_name, worded
from metrology.tanks.audit.increments import odd_increments
from metrology.tanks.audit.rows import gaps, repeats
from metrology.tanks.audit.typos import typos
from metrology.tanks.tables import Gauge, Grid, Holds, Table
from metrology.tanks.units import LITRES, MILLIMETRES

MOST_FINDINGS = 20
# No table rounds its heights more coarsely than this.
_COARSEST_HEIGHT_MM = 10
# The programs that work out trimmed volumes can wobble by a unit in the last place.
_GRID_WOBBLE = 1.5
# In a grid, a doubt under this share of the tank is half a millimetre of level in ten metres.
_NEGLIGIBLE = 0.00005

# The height and code of each fault already reported.
_Told = set[tuple[Decimal, str]]


def audit(table: Table) -> list[Finding]:
    """Worst first, and no more than twenty."""
    own = list(_own_faults(table))
    findings = [worded(fault) for fault in own]
    for grid in filter(None, (table.trim, table.heel, table.wedge)):
        findings += _in_grid(table, grid, own)
    return sorted(findings, key=lambda finding: -finding.size)[:MOST_FINDINGS]


def _own_faults(table: Table) -> Iterator[Fault]:
    heights, volumes = table.heights, table.volumes
    height_grain = _height_grain(table, heights)
    for row in repeats(heights):
        figures = {"first": volumes[row], "second": volumes[row + 1]}
        yield Fault(heights[row], "repeated", math.inf, figures)
    yield from gaps(heights, volumes, height_grain)
    rows = [(heights[row], volumes[row]) for row in _agreed(heights, volumes)]
    column = Column(rows, _sign(table), height_grain)
    yield from _in_column(column, [], wobble=0)


def _in_grid(table: Table, grid: Grid, own: list[Fault]) -> Iterator[Finding]:
    # A wedge table has heights of its own, even where the numbers are the same.
    told = set() if grid is table.wedge else {(fault.height, fault.code) for fault in own}
    scale = _volume_per_unit(table, grid)
    for fault in _row_faults(table, grid):
        if (fault.height, fault.code) not in told:
            yield worded(fault, grid_name(table, grid), scale)
    least = _NEGLIGIBLE * float(table.capacity) / scale if scale else 0
    faults = [one for one in _cell_faults(table, grid) if one[1].size > least]
    faults.sort(key=lambda one: -one[1].size)
    counts = Counter((fault.height, fault.code) for _column, fault in faults)
    for column, fault in faults:
        key, is_volume = (fault.height, fault.code), grid.holds == Holds.VOLUME
        if is_volume and _is_told(table, grid, column, fault, told):
            continue
        # Most of a row at once is one fault, such as a mistyped height.
        if is_volume and counts[key] > max(2, len(grid.axis) / 2):
            if key in told:
                continue
            told.add(key)
        yield worded(fault, column_name(table, grid, grid.axis[column]), scale)


def _is_told(table: Table, grid: Grid, column: int, fault: Fault, told: _Told) -> bool:
    """The even-keel column is usually the table's own volumes over again."""
    row = bisect_left(table.heights, fault.height)
    if grid.axis[column] or table.heights[row : row + 1] != (fault.height,):
        return False
    cell = grid.rows[bisect_left(grid.heights, fault.height)][column]
    is_same = cell == table.volumes[row] or grid.unit != table.volume_unit
    near = product(table.heights[max(0, row - 1) : row + 2], ("mistyped", "falls", "increment"))
    return is_same and not told.isdisjoint(near)


def _row_faults(table: Table, grid: Grid) -> Iterator[Fault]:
    for row in repeats(grid.heights):
        yield Fault(grid.heights[row], "repeated", math.inf, {})
    # Tables of corrections leave out the rows where nothing changes.
    if grid.holds == Holds.VOLUME:
        fullest = [max(filter(None, row), default=Decimal(0)) for row in grid.rows]
        yield from gaps(grid.heights, fullest, _height_grain(table, grid.heights))


def _cell_faults(table: Table, grid: Grid) -> Iterator[tuple[int, Fault]]:
    kept = _agreed(grid.heights, grid.rows)
    heights, rows = tuple(grid.heights[n] for n in kept), tuple(grid.rows[n] for n in kept)
    cells = list(wrong_cells(replace(grid, heights=heights, rows=rows)))
    if grid.holds != Holds.VOLUME:
        yield from cells
        return
    sign, grain = 1 if grid is table.wedge else _sign(table), _height_grain(table, heights)
    for index, figures in enumerate(zip(*rows, strict=True)):
        filled = [
            (h, figure) for h, figure in zip(heights, figures, strict=True) if figure is not None
        ]
        known = [fault for column, fault in cells if column == index]
        for fault in _in_column(Column(filled, sign, grain), known, _GRID_WOBBLE):
            yield index, fault


def _in_column(column: Column, known: list[Fault], wobble: float) -> Iterator[Fault]:
    """`known` are wrong cells that the columns beside this one have shown up."""
    yield from known
    wrong = {bisect_left(column.heights, fault.height) for fault in known}
    errors = {
        row: error
        for row, error in typos(column).items()
        if wrong.isdisjoint((row - 1, row, row + 1))
    }
    yield from (column.mistyped(row, error) for row, error in errors.items())
    yield from odd_increments(column, wrong | errors.keys(), wobble * column.grain)


def _agreed(heights: Sequence[Decimal], figures: Sequence[object]) -> list[int]:
    """One row for each height, and none for a height whose rows disagree."""
    groups = (list(rows) for _height, rows in groupby(range(len(heights)), heights.__getitem__))
    return [rows[0] for rows in groups if all(figures[n] == figures[rows[0]] for n in rows[1:])]


def _sign(table: Table) -> int:
    return 1 if table.gauge == Gauge.INNAGE else -1


def _height_grain(table: Table, heights: Sequence[Decimal]) -> float:
    coarsest = _COARSEST_HEIGHT_MM / float(MILLIMETRES.get(table.height_unit, 1))
    return min(10.0 ** last_place(heights), coarsest)


def _volume_per_unit(table: Table, grid: Grid) -> float:
    """What one unit of a cell is worth, so that findings of all kinds rank together."""
    if grid.holds != Holds.LEVEL_CORRECTION:
        return float(LITRES.get(grid.unit, 1) / LITRES.get(table.volume_unit, Decimal(1)))
    depth = (table.heights[-1] - table.heights[0]) * MILLIMETRES.get(table.height_unit, 1)
    return float(table.capacity / depth * MILLIMETRES.get(grid.unit, 1)) if depth else 1
