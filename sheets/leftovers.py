"""The last step of every reader: a cell that nothing has accounted for becomes a question."""

from itertools import islice

from lingo import gettext as _
from sheets.cells import Area
from sheets.grid import Place, Sheet, text_of
from sheets.problems import Question, Report

_MOST_CELLS = 2_000


def ask_about_leftovers(report: Report) -> None:
    """A file with faults is read only in part, so there it would ask about the faults again."""
    if not report.is_clear:
        return
    if any(sheet.has_values_only for sheet in report.sheets):
        message = _(
            "In this kind of workbook, errors and hidden or struck-through cells cannot be seen. "
            "If it has any, save it as xlsx first."
        )
        report.ask(Question("values-only", message, (("none", _("It has none")),), assumed="none"))
    asked = [area for one in (*report.questions, *report.answered) for area in one.cells]
    for number, sheet in enumerate(report.sheets, start=1):
        own = [area for area in asked if area.sheet == sheet.name]
        places = (
            place
            for place in report.cells.left_over(sheet)
            if not any(area.holds(sheet.name, *place) for area in own)
        )
        texts = {(r, c): text_of(sheet.rows[r][c]) for r, c in islice(places, _MOST_CELLS)}
        if texts := texts | sheet.strays:
            report.ask(_question(sheet, number, texts))


def _question(sheet: Sheet, number: int, texts: dict[Place, str]) -> Question:
    cells = tuple(Area(sheet.name, row, column, row, column) for row, column in texts)
    shown = [f"{area} “{text[:30]}”" for area, text in zip(cells[:3], texts.values(), strict=False)]
    message = _("Some cells belong to nothing that was read, such as %(cells)s. Do they matter?")
    return Question(
        f"left-over-{number}",
        message % {"cells": ", ".join(shown)},
        (("ignore", _("No, leave them out")),),
        cells,
        assumed="ignore",
    )
