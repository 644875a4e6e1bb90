"""A decimal mark typed for a thousands separator: 1.250 among 501,828 and 499,860."""

import re
from collections.abc import Mapping

from lingo import gettext as _
from sheets.figures import bare_number
from sheets.logs.headings import QUANTITIES
from sheets.logs.layout import Line, Part, listed
from sheets.problems import Question, Report

_READS_BOTH_WAYS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_THOUSANDS = "thousands"


def settle_stray_marks(part: Part, marks: Mapping[int, str], report: Report) -> None:
    """Takes the mark out of the cells where it is found to separate thousands."""
    if not (strays := _strays(part, marks)):
        return
    message = _(
        "The other figures have no decimals. Does the mark separate thousands in these: "
        "%(figures)s?"
    )
    question = Question(
        part.own_id("stray-marks"),
        message % {"figures": listed(line.cells[column] for line, column in strays)},
        ((_THOUSANDS, _("Yes, it separates thousands")), ("decimals", _("No, it marks decimals"))),
        tuple(area for line, column in strays for area in part.source.cells([line], [column])),
        assumed=_THOUSANDS,
    )
    if report.ask(question) == _THOUSANDS:
        for line, column in strays:
            line.cells[column] = str(line.cells[column]).replace(marks[column], "", 1)


def _strays(part: Part, marks: Mapping[int, str]) -> list[tuple[Line, int]]:
    """None unless they are the only decimals, on few lines, and more figures are grouped."""
    strays, grouped = [], 0
    for column in part.columns(*QUANTITIES):
        for line in part.entries:
            cell = line.cells[column]
            if isinstance(cell, float) and not cell.is_integer():
                return []
            if not isinstance(cell, str) or cell.isdecimal():
                continue
            figure = str(bare_number(cell))
            if _READS_BOTH_WAYS.fullmatch(figure) and marks[column] in figure:
                strays.append((line, column))
            elif re.search(rf"\d[{marks[column]}]\d", figure):
                return []
            elif re.search(r"\d[.,]\d{3}", figure):
                grouped += 1
    lines = {line for line, _column in strays}
    are_few = len(lines) * 3 <= max(len(part.entries), 3) and len(strays) * 2 <= grouped
    return strays if are_few else []
