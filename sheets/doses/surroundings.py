"""What stands around the doses: titles, notes, totals, marked rows and other tables."""

import re
from decimal import Decimal
from itertools import pairwise

from lingo import gettext as _
from sheets.cells import areas
from sheets.doses.headings import meaning
from sheets.grid import Cell, text_of
from sheets.problems import Question, Report
from sheets.tables import Table, line_of
from sheets.vocabulary import ideas

_MOST_NOTES_ASKED = 10
# What the calculation takes from the run's own fields, never from a file's notes.
_BEARING = {"factor", "start", "interruption", "fault", "emptying", "ullage"}


def read_notes(table: Table, rows: list[int], report: Report) -> None:
    """`rows` index the sheet's lines of text."""
    sheet, asked = table.sheet, 0
    for index in rows:
        row = sheet.rows[index]
        text, columns = line_of(row), [c for c, cell in enumerate(row) if cell != ""]
        report.cells.pass_over(sheet, [index], columns, _("Text with no bearing on a figure"))
        is_between_doses = table.first < index < table.end - 1 and _has_figures(text)
        if (_may_bear(text) or is_between_doses) and asked < _MOST_NOTES_ASKED:
            asked += 1
            message = _(
                "A note says “%(text)s”. Only the doses are read from a file: enter anything "
                "else that it means for the table on the run."
            )
            choices = (("ignore", _("The run has it, or it changes nothing")),)
            cells = areas(sheet, [index], columns)
            key = f"note-{index + 1}"
            report.ask(Question(key, message % {"text": text[:160]}, choices, cells, "ignore"))


def _may_bear(text: str) -> bool:
    said = ideas("dose", text)
    is_other_base = said >= {"reference", "temperature"} and not re.search(r"\b20\b", text)
    return bool(
        said & _BEARING
        or said >= {"medium", "oil"}
        or said >= {"material", "other_metal"}
        or (is_other_base and _has_figures(text))
    )


def _has_figures(text: str) -> bool:
    return bool(re.search(r"\d", text)) and "page" not in ideas("log", text)


def rows_set_aside(table: Table, lines: list[int], columns: list[int], report: Report) -> set[int]:
    """The numbers of struck-through or hidden rows that are not to be read."""
    sheet, left_out = table.sheet, set()
    struck = [n for n in lines if any((n - 1, column) in sheet.struck for column in columns)]
    hidden = [n for n in lines if n - 1 in sheet.hidden_rows]
    noted = [n for n in lines if any((n - 1, column) in sheet.comments for column in columns)]
    void = [n for n in lines if "void" in ideas("dose", line_of(table.rows[n]))]
    for key, message, numbers, assumed in (
        ("void", _("Some rows are marked as void."), void, "skip"),
        ("struck", _("Some rows are struck through."), struck, "skip"),
        ("hidden", _("Some rows are hidden."), hidden, "read"),
        ("noted", _("Some cells have a note."), noted, "read"),
    ):
        choices = (("read", _("Read them")), ("skip", _("Leave them out")))
        cells = areas(sheet, (number - 1 for number in numbers), columns)
        if numbers and report.ask(Question(key, message, choices, cells, assumed)) == "skip":
            left_out |= {*numbers}
    return left_out


def ask_for_start(
    table: Table,
    line: int,
    column: int,
    readings: list[Decimal],
    heights: list[Decimal],
    is_dose_zero: bool,
    report: Report,
) -> Decimal | None:
    """The first reading, if it turns out to be the one at the start and not a dose."""
    largest = max(abs(later - earlier) for earlier, later in pairwise(readings))
    second, rise = readings[1] - readings[0], heights[1] - heights[0]
    is_too_wide = heights[0] > 0 < rise and readings[0] * rise > 3 * second * heights[0]
    # With no level yet, the reading may be the meter's start, or liquid below the dip point.
    is_dry = heights[0] == 0 < readings[0] and rise > 0
    if readings[0] <= 3 * largest and not is_too_wide and not is_dry:
        return None
    assumed = "zero" if readings[0] * 2 < readings[-1] else ""
    if is_dry and is_dose_zero:
        assumed = "first-row"
    message = _(
        "The first reading is large for its height. If the meter did not start at 0, state "
        "its starting reading on the run, or with --meter-start."
    )
    question = Question(
        "meter-start",
        message,
        (("zero", _("It started at 0")), ("first-row", _("The first row is the starting reading"))),
        areas(table.sheet, [line - 1], [column]),
        assumed=assumed,
    )
    return readings[0] if report.ask(question) == "first-row" else None


def check_numbering(table: Table, lines: list[int], column: int, report: Report) -> None:
    """A dose that is missing, or entered twice, shifts every volume above it."""
    numbers = [(line, text_of(table.rows[line][column])) for line in lines]
    counted = [(line, int(text)) for line, text in numbers if text.isdecimal() and len(text) < 9]
    odd = [line for (_line, before), (line, own) in pairwise(counted) if own != before + 1]
    if odd:
        message = _("The dose numbers do not run on in row %(row)d. Is a dose missing or repeated?")
        choices = (("as-written", _("The figures are right: use them")),)
        cells = areas(table.sheet, (line - 1 for line in odd), [column])
        report.ask(Question("numbering", message % {"row": odd[0]}, choices, cells, "as-written"))


def check_total(
    table: Table, line: int, column: int, stated: Decimal, found: Decimal, report: Report
) -> None:
    if abs(stated - found) > max(found / 10_000, Decimal("0.5")):
        message = _("The total in row %(row)d is not the sum of the doses read. Is one missing?")
        choices = (("ignore", _("The doses are right: pass over the total")),)
        cells = areas(table.sheet, [line - 1], [column])
        report.ask(Question("totals", message % {"row": line}, choices, cells, "ignore"))


def is_total(row: list[Cell]) -> bool:
    return any(isinstance(cell, str) and "summary" in ideas("log", cell) for cell in row)


def _goes_on_from_another(table: Table) -> bool:
    columns = [c for c, heading in enumerate(table.headings) if meaning(heading) == "dose"]
    first = text_of(next(iter(table.rows.values()))[columns[0]]) if columns else ""
    return first.isdecimal() and first not in ("0", "1")


def choose_table(tables: list[Table], usable: list[Table], report: Report) -> Table:
    """`usable` have the headings of a field record, the likeliest first."""
    chosen = (usable or tables)[0]
    if len(usable) > 1:
        question = Question(
            "table",
            _(
                "The file holds several tables of doses. Which is this run's? If one goes on "
                "from another, put them on one sheet."
            ),
            tuple((table.name, table.name) for table in usable),
            tuple(a for t in usable for a in areas(t.sheet, [t.top], range(len(t.headings)))),
            assumed="" if any(map(_goes_on_from_another, usable)) else chosen.name,
        )
        name = report.ask(question)
        chosen = next((table for table in usable if table.name == name), chosen)
    return chosen
