"""A table whose columns come twice, once for each end of the voyage."""

from dataclasses import replace

from lingo import gettext as _
from sheets.grid import text_of
from sheets.logs.headings import DISCHARGE, LOAD, VESSEL_SIDE, other_end, stated_end
from sheets.logs.layout import LogTable
from sheets.problems import Question, Report
from sheets.samples import Sample, agree, misfit

_ONE_CARGO = 0.01
_SHARED = ("voyage", "cargo", "vessel_name", "unit")


def place_twins(log: LogTable, sample: Sample, report: Report) -> None:
    """A caption may stand anywhere over its block, so the blocks are found by their repeating."""
    if not (blocks := _blocks(log)):
        return
    first, second = (_end_over(log, block) for block in blocks)
    if first != second:
        first = first or other_end(second)
    else:
        first = "" if first else _ask(log, blocks, sample, report)
    for block, end in zip(blocks, (first, other_end(first)), strict=True) if first else ():
        for column in (set(block) & log.meanings.keys()) - log.by_hand:
            if log.meanings[column].field not in _SHARED:
                log.meanings[column] = replace(log.meanings[column], end=end, is_end_stated=True)


def _blocks(log: LogTable) -> tuple[range, range] | None:
    """Two runs of columns with the same fields in the same order, each with ship and shore."""
    columns = [c for c in sorted(log.meanings) if log.meanings[c].field not in _SHARED]
    kinds = [(log.meanings[column].field, log.meanings[column].measure) for column in columns]
    for length in range(len(kinds) // 2, 1, -1):
        for start in range(len(kinds) - 2 * length + 1):
            middle, end = start + length, start + 2 * length
            fields = {field for field, _measure in kinds[start:middle]}
            if (
                kinds[start:middle] == kinds[middle:end]
                and fields > {"shore_tcv"}
                and fields & {*VESSEL_SIDE}
            ):
                # A caption in a column of its own stands before its block.
                left = columns[start - 1] + 1 if start else log.span.start
                cut = next(c for c in range(columns[middle], -1, -1) if _has_content(log, c - 1))
                return range(left, cut), range(cut, columns[end - 1] + 1)
    return None


def _has_content(log: LogTable, column: int) -> bool:
    return column < 0 or any(line.cells[column] != "" for line in log.entries[:50])


def _end_over(log: LogTable, block: range) -> str:
    rows = log.sheet.rows[log.table.top : log.table.first]
    texts = [text_of(cell) for row in rows for cell in row[block.start : block.stop]]
    ends = set(map(stated_end, texts)) - {""}
    ends = ends or {log.meanings[c].end for c in block if c in log.meanings} - {""}
    return ends.pop() if len(ends) == 1 else ""


def _ask(log: LogTable, blocks: tuple[range, range], sample: Sample, report: Report) -> str:
    """Only where both blocks hold much the same cargo. Else they are grades."""
    shores = [c for block in blocks for c in sorted({*block} & {*log.columns_of("shore_tcv")})[:1]]
    figures = [sample.figures(column) for column in shores]
    if len(shores) < 2 or misfit(*figures) > _ONE_CARGO or agree(figures[0], figures[1], 0):
        return ""
    if set(shores) & log.sheet.hidden_columns:
        return ""
    question = Question(
        log.layout_id("twice"),
        _("The columns of ship and shore come twice, with nearly the same figures. What are they?"),
        (
            (LOAD, _("The loading, then the discharge")),
            (DISCHARGE, _("The discharge, then the loading")),
            ("other", _("Something else")),
        ),
        log.heading_cells(column for block in blocks for column in block),
        assumed=LOAD,
        is_lasting=True,
    )
    return report.ask(question).replace("other", "")
