"""The user's own sheet for a preview, a page at a time, with what was made of each cell."""

from dataclasses import dataclass, replace
from functools import cached_property

from django.core.paginator import Page, Paginator
from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from sheets.grid import Sheet, text_of
from sheets.problems import Question, Report

_ROWS_ON_A_PAGE = 60
_MOST_COLUMNS = 80
_LONGEST_TEXT = 120
USED, PASSED, ASKED, FAULTY = "used", "passed", "asked", "faulty"


@dataclass(frozen=True)
class ShownCell:
    text: str
    state: str = ""
    words: str = ""
    # The number of the open question that it is in.
    question: int = 0
    is_figure: bool = False
    is_struck: bool = False
    # Empty cells to its right that a long text may run over.
    width: int = 1


@dataclass(frozen=True)
class ShownRow:
    number: int
    cells: list[ShownCell]
    is_hidden: bool
    # Why the whole row is passed over, if it is.
    reason: str


@dataclass(frozen=True)
class ShownColumn:
    letter: str
    is_hidden: bool
    is_used: bool
    words: str


class SheetView:
    """`place` is "sheet-page", counted from 0 and 1. By default it shows the first thing asked."""

    def __init__(self, report: Report, questions: list[Question], place: str = "") -> None:
        self.report, self.questions = report, questions
        sheet, _dash, page = (place or self._first_place()).partition("-")
        self.index = min(int(sheet[:6]), len(report.sheets) - 1) if sheet.isdecimal() else 0
        self.sheet: Sheet = report.sheets[self.index]
        pages = Paginator(range(len(self.sheet.rows)), _ROWS_ON_A_PAGE)
        self.page: Page[int] = pages.get_page(page)
        filled = {
            c for row in self.page for c, cell in enumerate(self.sheet.rows[row]) if cell != ""
        }
        self.column_indexes = sorted(filled)[:_MOST_COLUMNS]
        self.has_more_columns = len(filled) > _MOST_COLUMNS

    @property
    def place(self) -> str:
        return f"{self.index}-{self.page.number}"

    def place_of(self, question: Question) -> str:
        """Where its first cells are, if that is not on this page."""
        place = (
            self._place(question.cells[0].sheet, question.cells[0].top) if question.cells else ""
        )
        return "" if place == self.place else place

    @cached_property
    def rows(self) -> list[ShownRow]:
        return [self._row(index) for index in self.page]

    @property
    def columns(self) -> list[ShownColumn]:
        return [self._column(index) for index in self.column_indexes]

    def _first_place(self) -> str:
        places = [(p.sheet, p.row - 1) for p in self.report.problems if p.row]
        places += [
            (area.sheet, area.top) for one in self.report.questions for area in one.cells[:1]
        ]
        read = [
            (sheet.name, 0)
            for sheet in self.report.sheets
            if any(self._is_used(sheet, row) for row in range(min(len(sheet.rows), 100)))
        ]
        return self._place(*(places or read or [("", 0)])[0])

    def _is_used(self, sheet: Sheet, row: int) -> bool:
        fates = (self.report.cells.fate(sheet.name, row, c) for c in range(len(sheet.rows[row])))
        return any(fate and fate.is_used for fate in fates)

    def _place(self, sheet: str, row: int) -> str:
        index = next((n for n, one in enumerate(self.report.sheets) if one.name == sheet), 0)
        return f"{index}-{row // _ROWS_ON_A_PAGE + 1}"

    @cached_property
    def _asked(self) -> dict[tuple[int, int], int]:
        rows = list(self.page)
        asked: dict[tuple[int, int], int] = {}
        for number, question in reversed(list(enumerate(self.questions, start=1))):
            for area in () if question.answer else question.cells:
                if area.sheet == self.sheet.name and rows:
                    down = range(max(area.top, rows[0]), min(area.bottom, rows[-1]) + 1)
                    across = [c for c in self.column_indexes if area.left <= c <= area.right]
                    asked |= {(row, column): number for row in down for column in across}
        return asked

    @cached_property
    def _faults(self) -> dict[tuple[int, int], str]:
        return {
            (problem.row - 1, problem.column - 1): problem.message
            for problem in self.report.problems
            if problem.row and problem.column and problem.sheet in ("", self.sheet.name)
        }

    def _row(self, index: int) -> ShownRow:
        cells = [self._cell(index, column) for column in self.column_indexes]
        filled = [cell for cell in cells if cell.text]
        reasons = {cell.words if cell.state == PASSED else "" for cell in filled}
        if len(filled) == 1 and not filled[0].is_figure:
            first = cells.index(filled[0])
            cells[first:] = [replace(filled[0], width=len(cells) - first)]
        reason = reasons.pop() if len(reasons) == 1 else ""
        return ShownRow(index + 1, cells, index in self.sheet.hidden_rows, reason)

    def _cell(self, row: int, column: int) -> ShownCell:
        cells, place = self.sheet.rows[row], (row, column)
        cell = cells[column] if column < len(cells) else ""
        fate, question = self.report.cells.fate(self.sheet.name, row, column), 0
        if place in self._faults:
            state, words = FAULTY, self._faults[place]
        elif cell == "":
            return ShownCell("")
        elif question := self._asked.get(place, 0):
            state, words = ASKED, _("Question %(number)d") % {"number": question}
        elif fate:
            state, words = USED if fate.is_used else PASSED, fate.words
        else:
            state, words = PASSED, _("Not read")
        text = text_of(cell)[:_LONGEST_TEXT]
        is_figure = isinstance(cell, float) or not text.strip("0123456789.,-+() ")
        return ShownCell(text, state, words, question, is_figure, place in self.sheet.struck)

    def _column(self, index: int) -> ShownColumn:
        """What most of its cells were taken for."""
        fates = [
            fate
            for row in self.page
            if (fate := self.report.cells.fate(self.sheet.name, row, index))
            and self.sheet.rows[row][index : index + 1] not in ([], [""])
        ]
        used = [fate for fate in fates if fate.is_used]
        fates = used if len(used) * 3 >= len(fates) else fates
        usual = max(fates, key=fates.count) if fates and not self._is_turned else None
        return ShownColumn(
            get_column_letter(index + 1),
            index in self.sheet.hidden_columns,
            bool(usual and usual.is_used),
            usual.words if usual else "",
        )

    @cached_property
    def _is_turned(self) -> bool:
        return self.sheet.name in self.report.cells.turned
