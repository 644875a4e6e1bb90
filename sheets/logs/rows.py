"""One row of a log, read and checked."""

import datetime
import re
from dataclasses import dataclass, fields
from decimal import Decimal
from typing import Any

from lingo import gettext as _
from lingo import number
from sheets.columns import ColumnReader
from sheets.grid import Cell, is_blank, is_to_come, text_of
from sheets.logs.choices import CHOICE_FIELDS, hinted_ground, is_yes, parse_choice
from sheets.logs.headings import QUANTITIES
from sheets.numbers import is_number
from sheets.tables import Table
from sheets.units import split_unit, units_in

_TEXTS = ("voyage", "port", "cargo", "comments", "officer", "inspection_company")


@dataclass(slots=True, kw_only=True)
class LogRow:
    line: int
    # The heading of a column such as "STS (Y/N)" that is ticked on this row.
    ticked: str = ""
    direction: str = ""
    voyage: str = ""
    date: datetime.date | None = None
    port: str = ""
    cargo: str = ""
    gauging: str = ""
    unit: str = ""
    vessel_tcv: Decimal
    obq_rob: Decimal
    capacity_pct: Decimal | None = None
    shore_tcv: Decimal | None = None
    basis: str = "S"
    same_vcf: bool | None = None
    tanks: tuple[str, ...] = ()
    exclusion: str = ""
    comments: str = ""
    officer: str = ""
    inspection_company: str = ""
    arrival_figures: bool = False
    active_shore_tank: bool = False

    @property
    def hint(self) -> str:
        """A ground for exclusion that the row's words suggest but its columns do not state."""
        if self.exclusion or self.basis != "S":
            return ""
        return hinted_ground(f"{self.comments} {self.ticked}".strip()) or (
            "vessel-basis" if hinted_ground(self.port) == "vessel-basis" else ""
        )


# What export writes, in order.
COLUMNS = tuple(
    field.name for field in fields(LogRow) if field.name not in ("line", "ticked", "direction")
)


def split_tanks(text: str) -> tuple[str, ...]:
    """
    >>> split_tanks("1P, 1S; Slop P")
    ('1P', '1S', 'Slop P')
    """
    return tuple(dict.fromkeys(filter(None, map(str.strip, re.split(r"[,;]", text)))))


def bare_number(cell: Cell) -> Cell:
    """The cell without a unit or percent sign after its digits."""
    return (
        cell.removesuffix("%").strip()
        if str(cell).endswith("%") and isinstance(cell, str)
        else split_unit(cell)[0]
    )


def heading_units(table: Table, mapping: dict[str, int]) -> dict[int, str]:
    """By column, for the quantities whose heading names one unit."""
    return {
        column: units.pop()
        for name, column in mapping.items()
        if name in QUANTITIES and len(units := units_in(table.headings[column])) == 1
    }


class RowReader:
    def __init__(self, columns: ColumnReader, mapping: dict[str, int], unit: str) -> None:
        self.columns = columns
        self.mapping = mapping
        self.unit = unit
        # Headings that disagree among themselves are reported once, not on each row.
        headed = set(heading_units(columns.table, mapping).values())
        self.headed_units = headed if len(headed) == 1 else set()
        headings = enumerate(columns.table.headings)
        self.telling = {c: heading for c, heading in headings if hinted_ground(heading)}

    def read(self, line: int, cells: list[Cell]) -> LogRow | None:
        """The row, or None after reporting each of its faults."""
        problems = self.columns.report.problems
        faults_before = len(problems)
        if overflow := self.columns.table.overflow(line):
            problems.append(overflow)
            return None
        row = {field: cells[column] for field, column in self.mapping.items()}
        values: dict[str, Any] = {f: text_of(row[f]) for f in _TEXTS if f in row}
        values |= self._choices(line, row) | self._quantities(line, row)
        values["unit"] = self._unit(line, row, values.get("unit", ""))
        values["tanks"] = split_tanks(text_of(row.get("tanks", "")))
        if row.get("voyage") == "":
            self._fault(_("The voyage number is missing."), line, "voyage")
        if "date" in row and is_blank(row["date"]):
            self._fault(_("The date is missing."), line, "date")
        elif "date" in row:
            values["date"] = self.columns.date(row["date"], line, self.mapping["date"])
        if len(problems) > faults_before:
            return None
        ticked = (heading for c, heading in self.telling.items() if is_yes(cells[c]))
        result = LogRow(line=line, ticked=next(ticked, ""), **values)
        self._compare_ratio(result, row.get("ratio", ""))
        return result

    def _fault(self, message: str, line: int, field: str) -> None:
        self.columns.fault(message, line, self.mapping.get(field))

    def _choices(self, line: int, row: dict[str, Cell]) -> dict[str, object]:
        values = {}
        for field in CHOICE_FIELDS:
            if not is_blank(row.get(field, "")):
                try:
                    values[field] = parse_choice(field, row[field])
                except ValueError as error:
                    self._fault(str(error), line, field)
        return values

    def _unit(self, line: int, row: dict[str, Cell], stated: str) -> str:
        given = [field for field in QUANTITIES if not is_blank(row.get(field, ""))]
        units = {split_unit(row[field])[1] or stated or self.unit for field in given}
        units = {*units, stated, *self.headed_units} - {""}
        if len(units) > 1:
            message = _("The quantities are in different units: %(units)s.")
            self._fault(message % {"units": ", ".join(sorted(units))}, line, "shore_tcv")
        return min(units, default=self.unit)

    def _number(self, line: int, row: dict[str, Cell], field: str) -> Decimal | None:
        if is_blank(row.get(field, "")):
            return None
        return self.columns.quantity(bare_number(row[field]), line, self.mapping[field])

    def _quantities(self, line: int, row: dict[str, Cell]) -> dict[str, Decimal | None]:
        gross, residue, shore, share = (
            self._number(line, row, field)
            for field in ("vessel_tcv", "obq_rob", "shore_tcv", "capacity_pct")
        )
        if is_to_come(row.get("obq_rob", "")):
            message = _("OBQ or ROB cannot be left for later. Give the figure, or 0.")
            self._fault(message, line, "obq_rob")
        source = "vessel_tcv"
        if is_blank(row.get("vessel_tcv", "")):
            source = "net" if "net" in row else source
            if is_blank(row.get("net", "")):
                self._fault(_("The vessel's quantity is missing."), line, source)
            net = self._number(line, row, "net")
            gross = None if net is None else net + (residue or 0)
        elif gross and is_number(bare_number(row.get("net", ""))):
            residue = self._residue_beside_net(line, row, gross, residue)
        residue = residue or Decimal(0)
        if gross == 0 or (source == "net" and gross == residue):
            self._fault(_("The vessel's quantity is zero."), line, source)
        elif gross is not None and residue >= gross:
            message = _("OBQ or ROB of %(residue)s is not below the vessel TCV of %(tcv)s.")
            self._fault(
                message % {"residue": number(residue), "tcv": number(gross)}, line, "obq_rob"
            )
        if shore == 0:
            message = _("The shore quantity is zero. Leave the cell empty if it is still to come.")
            self._fault(message, line, "shore_tcv")
        return {"vessel_tcv": gross, "obq_rob": residue, "shore_tcv": shore, "capacity_pct": share}

    def _residue_beside_net(
        self, line: int, row: dict[str, Cell], gross: Decimal, residue: Decimal | None
    ) -> Decimal | None:
        net = self._number(line, row, "net")
        if net is None:
            return residue
        if "obq_rob" not in row and 0 < net <= gross:
            return gross - net
        if _differs(net, gross - (residue or 0)):
            self.columns.note(
                _("The stated net is %(stated)s, but the figures give %(net)s, which is used.")
                % {"stated": number(net), "net": number(gross - (residue or 0))},
                line,
                self.mapping["net"],
            )
        return residue

    def _compare_ratio(self, row: LogRow, cell: Cell) -> None:
        column = self.mapping.get("ratio")
        if column is None or not row.shore_tcv or not is_number(cell):
            return
        stated = self.columns.number(cell, row.line, column)
        actual = (row.vessel_tcv - row.obq_rob) / row.shore_tcv
        if not stated or not _differs(stated, actual, places=5):
            return
        if _differs(stated, 1 / actual, places=5):
            message = _("The stated ratio is %(stated)s, but the figures give %(ratio)s.")
        else:
            message = _("The stated ratio %(stated)s is shore/vessel. Vessel/shore is %(ratio)s.")
        shown = {"stated": number(stated), "ratio": number(actual, 5)}
        self.columns.note(message % shown, row.line, column)


def _differs(stated: Decimal, actual: Decimal, places: int = 3) -> bool:
    """By more than rounding to the stated digits can explain."""
    last_digit = Decimal(1).scaleb(max(min(int(stated.as_tuple().exponent), 0), -places))
    return abs(stated - actual) > last_digit * Decimal("0.6")
