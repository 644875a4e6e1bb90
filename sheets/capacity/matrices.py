"""Tables in which a cell's gauge is its row plus its column: tens by units, feet by inches."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from statistics import median

from lingo import gettext as _
from sheets.capacity.bands import numbers_in
from sheets.capacity.blocks import Block
from sheets.capacity.evidence import reversals, runs_on
from sheets.capacity.headings import GRID_ROLES, Heading, Role
from sheets.capacity.lines import cell_at
from sheets.capacity.words import axes_in, sides_in
from sheets.gauges import parse_inches
from sheets.numbers import evident_marks
from sheets.problems import Question, Report

# How many of the smaller unit may make one of the larger.
_RATIOS = (1, 10, 12, 100, 1000)


@dataclass(frozen=True)
class Matrix:
    """The larger unit runs down the rows, or else across the columns."""

    ratio: int
    is_large_across: bool = False


def assign_steps(block: Block, report: Report) -> None:
    """Headings 0 to 9 are units if each row's volumes run on into the next, and trims if not."""
    columns = block.having(Role.STEP, *GRID_ROLES)
    if block.having(Role.STEP):
        choice = "gauge"
    elif any(map(_names_an_axis, columns)) or not (matrix := matrix_of(block, columns)):
        return
    else:
        lines = _lines(block, columns, matrix)
        is_smooth = runs_on(lines)
        turns = reversals([figure for line in lines for figure in line])
        if not is_smooth and turns * 2 >= len(lines) - 1:
            return
        is_plain = is_smooth and (len(columns) > 4 or matrix.is_large_across)
        choice = "gauge" if is_plain else _ask(columns, is_smooth, matrix, report)
    for heading in columns:
        if choice == "gauge" and not heading.is_mapped_by_hand:
            heading.role = Role.STEP


def matrix_of(block: Block, columns: list[Heading]) -> Matrix | None:
    """The way in which the headings exactly fill the gaps between the gauges, if there is one."""
    across = [heading.mark.figure for heading in columns if heading.mark]
    gauge = block.gauges[0]
    cells = block.band.cells(gauge.whole.index)
    down = (
        [inches for cell in cells if (inches := parse_inches(cell)) is not None]
        if gauge.in_feet
        else block.band.figures(gauge.whole.index)
    )
    steps = {b - a for a, b in pairwise(across)}
    if len(steps) != 1 or len(down) < 2 or gauge.part or min(across) < 0 or min(steps) <= 0:
        return None
    step_across, step_down = steps.pop(), median(abs(b - a) for a, b in pairwise(down))
    # Ten columns of feet beside rows of inches would also pass for tenths of an inch.
    is_feet_across = gauge.unit == "in" and all(c.mark and c.mark.unit == "ft" for c in columns)
    for ratio in () if is_feet_across else _RATIOS:
        if across[0] <= step_across and step_across * len(across) == step_down * ratio:
            return Matrix(ratio)
    for ratio in _RATIOS:
        if min(down) == 0 and step_down * len(set(down)) == step_across * ratio:
            return Matrix(ratio, is_large_across=True)
    return None


def _names_an_axis(heading: Heading) -> bool:
    texts = (*heading.own, *heading.spread)
    is_sided = heading.mark and (heading.mark.sides or heading.mark.along)
    return bool(heading.is_mapped_by_hand or is_sided) or any(
        axes_in(t) or sides_in(t) for t in texts
    )


def _lines(block: Block, columns: list[Heading], matrix: Matrix) -> list[list[Decimal]]:
    """By rising gauge."""
    band = block.band
    gauges = band.figures(block.gauges[0].whole.index)
    order = -1 if len(gauges) > 1 and gauges[1] < gauges[0] else 1
    if matrix.is_large_across:
        return [band.figures(heading.index)[::order] for heading in columns]
    rows = [[cell_at(band.sheet, row, one.index) for one in columns] for row in band.rows[:200]]
    mark, _doubtful = evident_marks(cell for row in rows for cell in row)
    return [line for row in rows[::order] if (line := numbers_in(row, mark or "."))]


def _ask(columns: list[Heading], is_smooth: bool, matrix: Matrix, report: Report) -> str:
    message = _("Are the headings %(headings)s steps to add to the gauge, or trims?")
    is_gauge = is_smooth and matrix.ratio == 1
    question = Question(
        "steps-or-trims",
        message % {"headings": ", ".join(heading.mark_text for heading in columns[:12])},
        (("gauge", _("Steps to add to the gauge")), ("trim", _("Trims"))),
        tuple(area for heading in columns for area in heading.cells),
        assumed="gauge" if is_gauge else "trim",
        is_lasting=True,
    )
    return report.ask(question)
