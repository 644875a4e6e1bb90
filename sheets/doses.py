"""A liquid calibration's doses, from a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from lingo import gettext as _
from sheets.columns import ColumnReader
from sheets.files import read_sheets
from sheets.gauges import LENGTHS, VOLUMES, unit_of, units_named
from sheets.grid import is_blank, words_of
from sheets.numbers import is_number
from sheets.problems import Remark, Report
from sheets.tables import Table, bare_table, choose_table, find_tables, line_of

FIELDS = (
    *("dose", "meter_l", "measure_l", "standard_temp_c", "tank_temp_c", "height_mm"),
    *("ambient_temp_c", "second_height_mm", "reference_height_mm", "flow_l_min"),
)
_TEMPERATURE = {"temp", "temperature", "temperatura", "t", "c"}
_FAHRENHEIT = {"f", "fahrenheit"}
_TO_MM: dict[str, Decimal | int] = {
    "mm": 1,
    "cm": 10,
    "m": 1000,
    "in": Decimal("25.4"),
    "ft": Decimal("304.8"),
}
_TO_LITRES: dict[str, Decimal | int] = {
    "l": 1,
    "m3": 1000,
    "gal": Decimal("3.785411784"),
    "bbl": Decimal("158.987294928"),
}


@dataclass
class DoseFile:
    table: Table
    table_names: list[str]
    mapping: dict[str, int]
    report: Report
    # By row number. "amount" stands for the meter's or the measures' column.
    rows: dict[int, dict[str, Decimal | None]] = field(default_factory=dict)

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
) -> DoseFile:
    report = Report()
    tables = [
        t
        for one in read_sheets(content, encoding)
        for t in find_tables(one, _fit) or [bare_table(one)]
    ]
    table = choose_table(tables, sheet, lambda t: (bool(t.rows), _fit(t.headings)), report)
    chosen = _mapping(table.headings) if columns is None else columns
    mapping = {name: column for name, column in chosen.items() if 0 <= column < len(table.headings)}
    file = DoseFile(table, [one.name for one in tables], mapping, report)
    if "height_mm" not in mapping or not mapping.keys() & {"meter_l", "measure_l"}:
        message = _(
            "Columns are needed for height_mm, and for meter_l or measure_l. The headings are: "
            "%(seen)s"
        )
        report.problems.append(
            Remark(message % {"seen": ", ".join(table.headings)[:300]}, table.top + 1)
        )
    else:
        _read_rows(file, decimal)
    report.sort()
    return file


def _read_rows(file: DoseFile, decimal: str) -> None:
    table, amount = file.table, f"{file.standard}_l"
    wanted = {
        n: c
        for n, c in file.mapping.items()
        if n == amount or n not in ("dose", "meter_l", "measure_l")
    }
    reader = ColumnReader(table, file.report)
    reader.decide_marks(
        {c: [row[c] for row in table.rows.values()] for c in wanted.values()}, decimal
    )
    scales = {name: _scale(reader, name, column) for name, column in wanted.items()}
    _note_unused(file, reader)
    for line, row in table.rows.items():
        if overflow := table.overflow(line):
            file.report.problems.append(overflow)
        elif not any(is_number(row[column]) for column in wanted.values()):
            file.report.skipped.append(Remark(_("No quantities") + f": {line_of(row)[:80]}", line))
        else:
            values = {
                name: _value(reader, line, name, column, scales[name])
                for name, column in wanted.items()
            }
            _check_blanks(reader, line, wanted, amount)
            file.rows[line] = {"amount": values.pop(amount), **values}
    if not file.rows and file.report.is_clear:
        reader.fault(_("There are no doses under the header."), table.top + 1)


def _units_for(name: str) -> dict[str, str]:
    return LENGTHS if name.endswith("_mm") else VOLUMES if name.endswith("_l") else {}


def _scale(reader: ColumnReader, name: str, column: int) -> Decimal | int:
    """What turns the column's figures into millimetres or litres."""
    heading, line, units = reader.table.headings[column], reader.table.top + 1, _units_for(name)
    if name.endswith("_c") and _FAHRENHEIT & set(words_of(heading)):
        reader.fault(_("Temperatures must be in °C."), line, column)
    if not units:
        return 1
    scales, usual = (_TO_MM, "mm") if units is LENGTHS else (_TO_LITRES, "L")
    if unit := unit_of(heading, units):
        return scales[unit]
    if units_named(heading, units):
        message = _("This unit cannot be converted. Use one of: %(units)s.")
        reader.fault(message % {"units": ", ".join(scales)}, line, column)
    else:
        reader.note(_("No unit is named, so %(unit)s is taken.") % {"unit": usual}, line, column)
    return 1


def _note_unused(file: DoseFile, reader: ColumnReader) -> None:
    table = file.table
    for column in set(range(len(table.headings))) - set(file.mapping.values()):
        if any(is_number(row[column]) for row in table.rows.values()):
            reader.note(_("This column is not read."), table.top + 1, column)


def _check_blanks(reader: ColumnReader, line: int, wanted: dict[str, int], amount: str) -> None:
    blank = {name for name, column in wanted.items() if is_blank(reader.table.rows[line][column])}
    given = wanted.keys() - blank
    # A temperature at the standard shows that a dose was given, and its amount forgotten.
    if amount in blank and "tank_temp_c" in given and "standard_temp_c" not in given:
        message = _("With no amount, this row is taken as a reading after an interruption.")
        reader.note(message, line, wanted[amount])
        blank.remove(amount)
    for name in blank & {amount, "height_mm"}:
        reader.fault(_("The figure is missing."), line, wanted[name])


def _value(
    reader: ColumnReader, line: int, name: str, column: int, scale: Decimal | int
) -> Decimal | None:
    if is_blank(cell := reader.table.rows[line][column]):
        return None
    value = (reader.number if name.endswith("_c") else reader.quantity)(cell, line, column)
    return None if value is None else value * scale


def _fit(headings: list[str]) -> float:
    mapping = _mapping(headings)
    if "height_mm" not in mapping or not mapping.keys() & {"meter_l", "measure_l"}:
        return 0
    # So that a row of units under the headings is taken as part of them.
    stating = [n for n, column in mapping.items() if units_named(headings[column], _units_for(n))]
    return len(mapping) + len(stating) / 10


def _mapping(headings: list[str]) -> dict[str, int]:
    mapping: dict[str, int] = {}
    for column, heading in enumerate(headings):
        name = _meaning(words_of(heading))
        mapping.setdefault(
            "second_height_mm" if name == "height_mm" and name in mapping else name, column
        )
    mapping.pop("", None)
    return mapping


def _meaning(ordered: list[str]) -> str:
    words = set(ordered)
    if (exact := "_".join(ordered)) in FIELDS:
        return exact
    if words & _FAHRENHEIT:
        return ""
    if words & {"ambient", "ambiente", "air", "aire"}:
        return "ambient_temp_c"
    if words & {"tp", "tq"} or words & _TEMPERATURE:
        return "tank_temp_c" if words & {"tq", "tank", "tanque"} else "standard_temp_c"
    if words & {"flow", "flujo", "caudal"}:
        return "flow_l_min"
    if words & {"height", "level", "innage", "dip", "altura", "nivel"}:
        return "reference_height_mm" if words & {"reference", "referencia"} else "height_mm"
    if words & {"meter", "contador", "cumulative", "acumulativo", "acumulado"}:
        return "meter_l"
    if words & {"measure", "measures", "nominal", "recipiente", "adicionada", "added"}:
        return "measure_l"
    return "dose" if words & {"dose", "dosis", "no"} else ""
