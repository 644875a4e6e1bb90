"""A field record's rows: which are doses, and what each gives."""

from decimal import Decimal
from itertools import accumulate

from lingo import gettext as _
from sheets.columns import ColumnReader
from sheets.doses import surroundings
from sheets.doses.file import DoseFile
from sheets.doses.headings import AMOUNTS, role_words
from sheets.doses.mapping import Mapper
from sheets.doses.scaling import Scaler
from sheets.figures import is_quantity
from sheets.grid import is_blank, is_broken, is_ditto, text_of
from sheets.numbers import is_number
from sheets.problems import Remark
from sheets.tables import is_numbering, line_of
from sheets.vocabulary import ideas


class RowReader:
    def __init__(self, file: DoseFile, mapper: Mapper, decimal: str) -> None:
        self.file, self.table, self.report, self.mapper = file, file.table, file.report, mapper
        self.amount = f"{file.standard}_l"
        self.wanted = {
            name: column
            for name, column in file.mapping.items()
            if name == self.amount or name not in ("dose", *AMOUNTS)
        }
        self.reader = ColumnReader(self.table, self.report)
        rows = self.table.rows.values()
        self.reader.decide_marks(
            {c: [row[c] for row in rows] for c in self.wanted.values()}, decimal
        )
        self.scaler = Scaler(self.table, self.wanted, self.reader, self.report)

    def read(self, meter_start: Decimal | None) -> None:
        table, report = self.table, self.report
        table.fill_merged({c for name, c in self.wanted.items() if name.endswith("_c")})
        lines, totals, notes = self._sift()
        left_out = surroundings.rows_set_aside(table, lines, list(self.wanted.values()), report)
        for line in left_out:
            self._skip(line, _("Left out"))
        lines = [line for line in lines if line not in left_out]
        start = self._opening_reading(lines)
        for above, line in zip([0, *lines], lines, strict=False):
            self._read_row(line, above)
        if not self.file.rows and not report.problems:
            self.reader.fault(_("There are no doses under the header."), table.top + 1)
        if self.amount == "meter_l" and not report.problems:
            self._count_from(start, meter_start)
        if "dose" in self.file.mapping and not left_out:
            surroundings.check_numbering(table, lines, self.file.mapping["dose"], report)
        if totals and self.amount == "measure_l" and not report.problems:
            self._check_total(totals[-1])
        surroundings.read_notes(table, notes, report)
        self._account([*range(table.top, table.first), *(line - 1 for line in lines)])

    def _sift(self) -> tuple[list[int], list[int], list[int]]:
        """The numbers of the doses' rows and of totals, and the indexes of lines of text."""
        table = self.table
        lines: list[int] = []
        totals: list[int] = []
        header = [line_of(row) for row in table.sheet.rows[table.top : table.first]]
        notes = [
            n for n in range(table.top) if table.is_first_in_sheet and any(table.sheet.rows[n])
        ]
        for line, row in table.rows.items():
            figures = [row[column] for column in self.wanted.values()]
            if overflow := table.overflow(line):
                self.report.problems.append(overflow)
            elif line_of(row) in header or (not lines and is_numbering(row) and line < table.end):
                self._skip(line, _("Headings again"))
            elif not any(is_number(cell) or is_broken(cell) for cell in figures):
                self._skip(line, _("No quantities"))
                if any(not is_number(cell) for cell in row if cell != ""):
                    notes.append(line - 1)
            elif surroundings.is_total(row[: min(self.wanted.values())]):
                self._skip(line, _("Totals or summary"))
                totals.append(line)
            else:
                lines.append(line)
        return lines, totals, notes

    def _opening_reading(self, lines: list[int]) -> Decimal | None:
        """Takes out a first row that only gives the meter's reading before any liquid went in."""
        if self.amount != "meter_l" or len(lines) < 2:
            return None
        row = self.table.rows[lines[0]]
        others = [row[column] for name, column in self.wanted.items() if name != "meter_l"]
        is_dose_zero = self._number_of(lines[0]) == "0" and not any(map(is_quantity, others))
        is_start = is_dose_zero or "start" in ideas("dose", line_of(row))
        if not is_start or is_quantity(row[self.wanted["height_mm"]]):
            return None
        self._skip(lines[0], _("The meter's reading at the start"))
        return self.scaler.value(lines.pop(0), "meter_l")

    def _number_of(self, line: int) -> str:
        column = self.file.mapping.get("dose")
        return "" if column is None else text_of(self.table.rows[line][column])

    def _count_from(self, opening: Decimal | None, stated: Decimal | None) -> None:
        """A meter that does not start at 0 would put its whole history into the tank."""
        rows = [row for row in self.file.rows.values() if row["amount"] is not None]
        readings = [row["amount"] or Decimal(0) for row in rows]
        if self.mapper.has_meter_steps:
            readings, opening = list(accumulate(readings)), -(stated or Decimal(0))
        elif stated:
            return
        elif opening is None and len(rows) > 2:
            heights = [row["height_mm"] or Decimal(0) for row in rows]
            first_line = next(iter(self.file.rows))
            column = self.wanted["meter_l"]
            is_dose_zero = self._number_of(first_line) == "0"
            opening = surroundings.ask_for_start(
                self.table, first_line, column, readings, heights, is_dose_zero, self.report
            )
            if opening:
                del self.file.rows[first_line]
        for row, reading in zip(rows, readings, strict=True):
            row["amount"] = reading - (opening or 0)

    def _read_row(self, line: int, above: int) -> None:
        row = self.table.rows[line]
        for column in self.wanted.values():
            if above and is_ditto(row[column]):
                row[column] = self.table.rows[above][column]
        values = {name: self.scaler.value(line, name) for name in self.wanted}
        blank = {name for name, column in self.wanted.items() if is_blank(row[column])}
        given = self.wanted.keys() - blank
        # A temperature at the standard shows that a dose was given, and its amount forgotten.
        if self.amount in blank and "tank_temp_c" in given and "standard_temp_c" not in given:
            message = _("With no amount, this row is taken as a reading after an interruption.")
            self.reader.note(message, line, self.wanted[self.amount])
            blank.remove(self.amount)
        for name in blank & {self.amount, "height_mm"}:
            self.reader.fault(_("The figure is missing."), line, self.wanted[name])
        self.file.rows[line] = {"amount": values.pop(self.amount), **values}

    def _check_total(self, line: int) -> None:
        if is_number(self.table.rows[line][column := self.wanted[self.amount]]):
            found = sum(filter(None, (row["amount"] for row in self.file.rows.values())), Decimal())
            stated = self.scaler.value(line, self.amount) or found
            surroundings.check_total(self.table, line, column, stated, found, self.report)

    def _skip(self, line: int, reason: str) -> None:
        row = self.table.rows[line]
        self.report.skipped.append(Remark(f"{reason}: {line_of(row)[:80]}", line))
        self.report.cells.pass_over(self.table.sheet, [line - 1], range(len(row)), reason)

    def _account(self, rows: list[int]) -> None:
        sheet, cells = self.table.sheet, self.report.cells
        for column, reason in self.mapper.passed.items():
            cells.pass_over(sheet, rows, [column], reason)
        for name, column in self.file.mapping.items():
            cells.use(sheet, rows, [column], role_words()[name])
