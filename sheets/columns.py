"""Reading a table's cells, with the decimal mark decided column by column."""

from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal

from lingo import gettext as _
from lingo import number, plain
from sheets.grid import Cell, text_of
from sheets.numbers import MARKS, evident_marks, parse_number, without_float_noise
from sheets.problems import Question, Report
from sheets.tables import Table


class ColumnReader:
    """Turns cells into values, and their faults into problems that name row and column."""

    def __init__(self, table: Table, report: Report) -> None:
        self.table = table
        self.report = report
        self.marks: dict[int, str] = {}
        if table.sheet.guessed_encoding:
            self.note(
                _("The file does not state its encoding and was read as %(encoding)s. Check names.")
                % {"encoding": table.sheet.guessed_encoding}
            )

    def fault(self, message: str, row: int | None = None, column: int | None = None) -> None:
        self.report.problems.append(self.table.remark(message, row, column))

    def note(self, message: str, row: int | None = None, column: int | None = None) -> None:
        self.report.notes.append(self.table.remark(message, row, column))

    def decide_marks(
        self,
        columns: Mapping[int, Iterable[Cell]],
        stated: str = "",
        infer: Callable[[str], str] | None = None,
    ) -> None:
        """A column's own values decide; then the user; then the other columns; then `infer`,
        which is given a doubtful value. What stays open becomes a question."""
        evidence = {column: evident_marks(cells) for column, cells in columns.items()}
        agreed = {mark for mark, _doubtful in evidence.values() if mark}
        fallback = MARKS.get(stated) or (agreed.pop() if len(agreed) == 1 else "")
        for column, (mark, doubtful) in evidence.items():
            if not mark and not fallback and doubtful is not None:
                fallback = infer(text_of(doubtful)) if infer else ""
                if fallback:
                    self.note(
                        _("“%(text)s” and its like were read as %(value)s.")
                        % {"text": doubtful, "value": plain(parse_number(doubtful, fallback))},
                        column=column,
                    )
                else:
                    fallback = MARKS.get(self._ask_mark(doubtful, column), "")
            self.marks[column] = mark or fallback or "."

    def number(self, cell: Cell, row: int, column: int) -> Decimal | None:
        try:
            return without_float_noise(parse_number(cell, self.marks[column]))
        except ValueError as error:
            self.fault(str(error), row, column)
            return None

    def quantity(self, cell: Cell, row: int, column: int) -> Decimal | None:
        """A number that cannot be negative."""
        value = self.number(cell, row, column)
        if value is not None and value < 0:
            self.fault(_("%(value)s is negative.") % {"value": number(value)}, row, column)
            return None
        return value

    def _ask_mark(self, doubtful: Cell, column: int) -> str:
        message = _("The mark in “%(text)s” can be a decimal mark or a thousands separator.")
        return self.report.ask(
            Question(
                "decimal",
                str(self.table.remark(message % {"text": doubtful}, column=column)),
                tuple((name, plain(parse_number(doubtful, mark))) for name, mark in MARKS.items()),
                self.table.column_cells(column),
                is_lasting=True,
            )
        )
