"""Turning one sheet's cells into figures, and their faults into problems that name the place."""

from decimal import Decimal

from lingo import gettext as _
from lingo import number
from sheets.capacity.bands import numbers_in
from sheets.capacity.blocks import Block
from sheets.capacity.evidence import reversals
from sheets.capacity.headings import GAUGE_ROLES, VALUE_ROLES, Heading, Role
from sheets.capacity.lines import cell_at, remark_at
from sheets.cells import areas
from sheets.columns import ColumnReader
from sheets.grid import Cell, Place, Sheet, is_ditto
from sheets.numbers import MARKS, evident_marks, parse_number, without_float_noise
from sheets.problems import Question, Report
from sheets.tables import Table


class FigureReader:
    def __init__(self, sheet: Sheet, blocks: list[Block], decimal: str, report: Report) -> None:
        self.sheet = sheet
        self.report = report
        self._marks = _decimal_marks(sheet, blocks, decimal, report)
        self._left_out: set[Place] = set()
        self._dittos: dict[Place, int] = {}
        self._rows_left_out: set[int] = set()
        for block in blocks:
            self._ask_about_unseen(block)

    def cell(self, row: int, heading: Heading) -> Cell:
        return cell_at(self.sheet, row, heading.index)

    def row_meant(self, row: int, heading: Heading) -> int:
        """The row that a ditto mark refers to. Asked from the top down, each takes one step."""
        if row - 1 in heading.band.rows and is_ditto(self.cell(row, heading)):
            above = self._dittos.get((row - 1, heading.index), row - 1)
            return self._dittos.setdefault((row, heading.index), above)
        return row

    def is_left_out(self, row: int, heading: Heading) -> bool:
        return row in self._rows_left_out or (row, heading.index) in self._left_out

    def fault(self, message: str, row: int | None = None, heading: Heading | None = None) -> None:
        column, text = (heading.index, heading.text) if heading else (None, "")
        self.report.problems.append(remark_at(self.report, self.sheet, message, row, column, text))

    def note(self, message: str, row: int, heading: Heading) -> None:
        remark = remark_at(self.report, self.sheet, message, row, heading.index, heading.text)
        self.report.notes.append(remark)

    def parse(self, row: int, heading: Heading) -> Decimal:
        return without_float_noise(
            parse_number(self.cell(row, heading), self._marks[heading.index])
        )

    def number(self, row: int, heading: Heading) -> Decimal | None:
        try:
            return self.parse(row, heading)
        except ValueError as error:
            self.fault(str(error), row, heading)
            return None

    def quantity(self, row: int, heading: Heading) -> Decimal | None:
        """A number that cannot be negative."""
        value = self.number(row, heading)
        if value is not None and value < 0:
            self.fault(_("%(value)s is negative.") % {"value": number(value)}, row, heading)
            return None
        return value

    def _ask_about_unseen(self, block: Block) -> None:
        """Hiding is mostly for printing, so those figures are read. Striking out cancels them."""
        sheet, rows = self.sheet, block.band.rows
        columns = [one.index for one in block.headings if one.role not in (None, Role.NONE)]
        choices = (("read", _("Read them")), ("leave-out", _("Leave them out")))
        if hidden := [row for row in sheet.hidden_rows if row in rows]:
            message = _("Some rows of the table are hidden. Do they belong to it?")
            question = Question(
                "hidden-rows", message, choices, areas(sheet, hidden, columns), "read"
            )
            if self.report.ask(question) == "leave-out":
                self._rows_left_out.update(hidden)
        if hidden := [column for column in columns if column in sheet.hidden_columns]:
            message = _("Some columns of the table are hidden. Do they belong to it?")
            cells = areas(sheet, rows, hidden)
            if (
                self.report.ask(Question("hidden-columns", message, choices, cells, "read"))
                != "read"
            ):
                for heading in block.headings:
                    if heading.index in hidden:
                        heading.role = Role.NONE
                self.report.cells.pass_over(sheet, [*block.band.header, *rows], hidden, _("Hidden"))
        struck = {(r, c) for r, c in sheet.struck if r in rows and c in columns}
        struck |= {
            (row, column)
            for top, column in sheet.struck
            if top in block.band.header[-1:] and column in columns
            for row in rows
        }
        if struck:
            message = _("Some figures of the table are struck through. Do they still hold?")
            cells = tuple(
                a for row, column in sorted(struck) for a in areas(sheet, [row], [column])
            )
            question = Question("struck-figures", message, choices, cells[:500], "leave-out")
            if self.report.ask(question) != "read":
                self._left_out |= struck


def _decimal_marks(
    sheet: Sheet, blocks: list[Block], stated: str, report: Report
) -> dict[int, str]:
    names = [""] * sheet.width
    cells: dict[int, list[Cell]] = {}
    for block in blocks:
        for heading in block.having(*GAUGE_ROLES, Role.GAUGE_PART, *VALUE_ROLES):
            names[heading.index] = names[heading.index] or heading.text
            column = cells.setdefault(heading.index, [])
            column += [cell_at(sheet, row, heading.index) for row in block.band.rows]

    def smoother_mark(_doubtful: str) -> str:
        """After 950, "1,050" is a thousand and fifty."""
        doubtful = [column for column in cells.values() if evident_marks(column)[1] is not None]
        point, comma = (
            sum(reversals(numbers_in(column, mark)) for column in doubtful)
            for mark in MARKS.values()
        )
        return "" if min(point, comma) or point == comma else "," if point else "."

    reader = ColumnReader(Table(sheet, names, [], 0, 0, len(sheet.rows)), report)
    reader.decide_marks(cells, stated, smoother_mark)
    return reader.marks
