"""A liquid calibration's doses, from a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from lingo import gettext as _
from sheets.columns import ColumnReader
from sheets.files import read_sheets
from sheets.gauges import LENGTHS, VOLUMES, unit_of
from sheets.grid import words_of
from sheets.logs.choices import is_blank
from sheets.numbers import is_number
from sheets.problems import Remark, Report
from sheets.tables import Table, bare_table, choose_table, find_tables, line_of

FIELDS = (
    *("dose", "meter_l", "measure_l", "standard_temp_c", "tank_temp_c", "height_mm"),
    *("ambient_temp_c", "second_height_mm", "reference_height_mm", "flow_l_min"),
)
_TEMPERATURE = {"temp", "temperature", "temperatura", "t", "c"}
_TO_MM: dict[str, Decimal | int] = {
    "cm": 10,
    "m": 1000,
    "in": Decimal("25.4"),
    "ft": Decimal("304.8"),
}
_TO_LITRES: dict[str, Decimal | int] = {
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
    for line, row in table.rows.items():
        if overflow := table.overflow(line):
            file.report.problems.append(overflow)
        elif not any(is_number(row[column]) for column in wanted.values()):
            file.report.skipped.append(Remark(_("No quantities") + f": {line_of(row)[:80]}", line))
        else:
            values = {
                name: _value(reader, line, name, column, name in (amount, "height_mm"))
                for name, column in wanted.items()
            }
            file.rows[line] = {"amount": values.pop(amount), **values}
    if not file.rows and file.report.is_clear:
        reader.fault(_("There are no doses under the header."), table.top + 1)


def _value(
    reader: ColumnReader, line: int, name: str, column: int, is_required: bool
) -> Decimal | None:
    cell, heading = reader.table.rows[line][column], reader.table.headings[column]
    if is_blank(cell):
        if is_required:
            reader.fault(_("The figure is missing."), line, column)
        return None
    value = reader.number(cell, line, column)
    if value is None or name.endswith("_c"):
        return value
    if value < 0:
        reader.fault(_("%(value)s is negative.") % {"value": value}, line, column)
    if name.endswith("_mm"):
        return value * _TO_MM.get(unit_of(heading, LENGTHS), 1)
    return value * _TO_LITRES.get(unit_of(heading, VOLUMES), 1) if name.endswith("_l") else value


def _fit(headings: list[str]) -> float:
    mapping = _mapping(headings)
    return (
        len(mapping) if "height_mm" in mapping and mapping.keys() & {"meter_l", "measure_l"} else 0
    )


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
    if words & {"f", "fahrenheit"}:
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
