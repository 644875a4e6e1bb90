"""A field record's figures in millimetres, litres and °C, whatever units it is kept in."""

import re
from decimal import Decimal

from lingo import gettext as _
from sheets.columns import ColumnReader
from sheets.doses.headings import is_fahrenheit, units_for
from sheets.gauges import LENGTHS, unit_of, units_named
from sheets.grid import is_blank
from sheets.numbers import is_number, without_float_noise
from sheets.problems import Question, Report
from sheets.samples import Sample
from sheets.tables import Table, line_of
from sheets.vocabulary import ideas

_WITH_UNIT = re.compile(r"([\d.,]+)\s?([^\W\d]\w{0,9})")


class Scaler:
    """`columns` are those to be read, by field."""

    def __init__(
        self, table: Table, columns: dict[str, int], reader: ColumnReader, report: Report
    ) -> None:
        self.table, self.columns, self.reader, self.report = table, columns, reader, report
        self.scales = {name: self._scale(name, column) for name, column in columns.items()}

    def value(self, line: int, name: str) -> Decimal | None:
        column, reader = self.columns[name], self.reader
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
            _("Which unit is %(column)s in?") % {"column": table.remark("", column=column).place},
            tuple((one, one) for one in units),
            table.column_cells(column),
            "" if is_too_small else assumed,
            is_lasting=True,
        )
        unit = self.report.ask(question) or assumed
        if question in self.report.questions:
            self.reader.note(message, line, column)
        return Decimal(units[unit])
