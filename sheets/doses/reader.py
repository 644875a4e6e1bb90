"""From a file to doses. Each cell ends as used, as passed over for a reason, or in a question."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import accumulate

from lingo import gettext as _
from sheets.columns import ColumnReader
from sheets.doses import surroundings
from sheets.doses.headings import AMOUNTS, fit, is_fahrenheit, role_words, units_for
from sheets.doses.mapping import Mapper
from sheets.figures import is_quantity
from sheets.files import read_sheets
from sheets.gauges import LENGTHS, unit_of, units_named
from sheets.grid import is_blank, is_broken, is_ditto, text_of
from sheets.leftovers import ask_about_leftovers
from sheets.mapping import Column
from sheets.numbers import is_number, without_float_noise
from sheets.problems import Memory, Question, Remark, Report, Unreadable
from sheets.samples import Sample
from sheets.tables import Table, bare_table, find_tables, is_numbering, line_of, tables_named
from sheets.vocabulary import ideas

_WITH_UNIT = re.compile(r"([\d.,]+)\s?([^\W\d]\w{0,9})")


@dataclass
class DoseFile:
    table: Table
    table_names: list[str]
    mapping: dict[str, int]
    report: Report
    # By row number. "amount" stands for the meter's or the measures' column.
    rows: dict[int, dict[str, Decimal | None]] = field(default_factory=dict)
    columns: list[Column] = field(default_factory=list)

    @property
    def standard(self) -> str:
        return "meter" if "meter_l" in self.mapping else "measure"

    def remark(self, message: str, number: int, name: str) -> Remark:
        """About the `number`th dose; about the whole file for 0."""
        column = self.mapping.get(f"{self.standard}_l" if name == "amount" else name)
        return self.table.remark(message, list(self.rows)[number - 1] if number else None, column)


def read_doses(
    content: bytes,
    decimal: str = "",
    sheet: str = "",
    encoding: str = "",
    columns: Mapping[str, int] | None = None,
    answers: Mapping[str, str] | None = None,
    memory: Memory | None = None,
    meter_start: Decimal | None = None,
) -> DoseFile:
    """`meter_start` is the meter's reading before the first dose, if the run states one."""
    report = Report(answers, memory)
    report.sheets = read_sheets(content, encoding)
    tables = [t for one in report.sheets for t in find_tables(one, fit) or [bare_table(one)]]
    table = _choose(tables, sheet, report)
    report.recall("doses", table.headings)
    mapper = Mapper(table, report)
    if columns is None:
        mapper.map()
    else:
        width = range(len(table.headings))
        mapper.mapping = {name: column for name, column in columns.items() if column in width}
        mapper.passed = dict.fromkeys(width, _("Left out"))
    file = DoseFile(table, [one.name for one in tables], mapper.mapping, report)
    file.columns = mapper.columns()
    if "height_mm" not in file.mapping or not file.mapping.keys() & AMOUNTS:
        message = _(
            "Columns are needed for height_mm, and for meter_l or measure_l. The headings are: "
            "%(seen)s"
        )
        shown = {"seen": ", ".join(table.headings)[:300]}
        report.problems.append(Remark(message % shown, table.top + 1))
    else:
        _RowReader(file, mapper, decimal).read(meter_start)
        ask_about_leftovers(report)
    report.sort()
    return file


def _choose(tables: list[Table], name: str, report: Report) -> Table:
    if not tables:
        raise Unreadable(_("The workbook has no sheet of cells."))
    wanted = tables_named(tables, name)[:1] if name else tables
    wanted = sorted(wanted, key=lambda t: (not t.rows, t.sheet.hidden, -fit(t.headings)))
    usable = [table for table in wanted if table.rows and fit(table.headings)]
    chosen = surroundings.choose_table(wanted, usable, report)
    for table in tables:
        if table is not chosen and (name or table in usable):
            top = table.top if table.sheet is chosen.sheet else 0
            where = table.sheet, range(top, table.end), range(table.sheet.width)
            report.cells.pass_over(*where, _("Another sheet was chosen"))
    return chosen


class _RowReader:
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
        self.scales = {name: self._scale(name, column) for name, column in self.wanted.items()}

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
        number = text_of(row[self.file.mapping["dose"]]) if "dose" in self.file.mapping else ""
        is_dose_zero = number == "0" and not any(map(is_quantity, others))
        is_start = is_dose_zero or "start" in ideas("dose", line_of(row))
        if not is_start or is_quantity(row[self.wanted["height_mm"]]):
            return None
        self._skip(lines[0], _("The meter's reading at the start"))
        return self._value(lines.pop(0), "meter_l")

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
            opening = surroundings.ask_for_start(
                self.table, first_line, column, readings, heights, self.report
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
        values = {name: self._value(line, name) for name in self.wanted}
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

    def _value(self, line: int, name: str) -> Decimal | None:
        column, reader = self.wanted[name], self.reader
        if is_blank(cell := self.table.rows[line][column]):
            return None
        if not name.endswith("_c"):
            scale, units = self.scales[name], units_for(name)
            # "5.2 cm"
            written = _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) else None
            if written and units and (unit := unit_of(written[2], units)):
                cell, scale = written[1], Decimal(units[unit])
            value = reader.quantity(cell, line, column)
            return None if value is None else value * scale
        value = reader.number(cell, line, column)
        if value is not None and is_fahrenheit(self.table.headings[column]):
            return without_float_noise(round((value - 32) / Decimal("1.8"), 2))
        return value

    def _scale(self, name: str, column: int) -> Decimal:
        """What turns the column's figures into millimetres or litres."""
        table, units = self.table, units_for(name)
        heading, line = table.headings[column], table.top + 1
        if name.endswith("_c") and is_fahrenheit(heading):
            self.reader.note(_("These are °F, and were converted to °C."), line, column)
        if not units:
            return Decimal(1)
        is_foreign = "weight" in ideas("dose", heading) or re.search(
            r"[x×*] ?10+\b|\bhl\b", heading, re.I
        )
        if (unit := unit_of(heading, units)) and not is_foreign:
            return Decimal(units[unit])
        if is_foreign or units_named(heading, units):
            message = _("This unit cannot be converted. Use one of: %(units)s.")
            self.reader.fault(message % {"units": ", ".join(units)}, line, column)
            return Decimal(1)
        cells = [row[column] for row in table.rows.values() if row[column] != ""]
        if all(isinstance(cell, str) and _WITH_UNIT.fullmatch(cell) for cell in cells):
            return Decimal(1)
        notes = [line_of(row) for row in table.rows.values() if not any(map(is_number, row))]
        if unit := unit_of(" ".join([*table.titles, *notes]), units):
            self.reader.note(
                _("A title or note gives the unit as %(unit)s.") % {"unit": unit}, line, column
            )
            return Decimal(units[unit])
        assumed = "mm" if units is LENGTHS else "l"
        # No tank is calibrated over a few millimetres.
        top = max(filter(None, Sample(list(table.rows.values())).figures(column)), default=0)
        is_too_small = units is LENGTHS and top < 30 and len(cells) > 5
        message = _("No unit is named, so %(unit)s is taken.") % {"unit": assumed}
        question = Question(
            f"unit-{name}",
            str(table.remark(_("Which unit is this column in?"), column=column)),
            tuple((one, one) for one in units),
            table.column_cells(column),
            "" if is_too_small else assumed,
            is_lasting=True,
        )
        unit = self.report.ask(question) or assumed
        if question in self.report.questions:
            self.reader.note(message, line, column)
        return Decimal(units[unit])

    def _check_total(self, line: int) -> None:
        if is_number(self.table.rows[line][column := self.wanted[self.amount]]):
            found = sum(filter(None, (row["amount"] for row in self.file.rows.values())), Decimal())
            stated = self._value(line, self.amount) or found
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
