"""A line's quantities as numbers. Its faults wait until it is known to be a voyage."""

import re
from dataclasses import dataclass, field
from decimal import Decimal

from lingo import gettext as _
from lingo import number
from sheets.columns import ColumnReader
from sheets.figures import bare_number, figures_in
from sheets.grid import Cell, is_blank, is_broken, is_to_come, text_of
from sheets.logs.bases import Measure, measure_of
from sheets.logs.captions import Section
from sheets.logs.choices import choice_in, said_in, why_not_a_choice
from sheets.logs.headings import QUANTITIES
from sheets.logs.layout import Line, Part
from sheets.logs.options import LogOptions
from sheets.logs.stray_marks import settle_stray_marks
from sheets.logs.telling import telling
from sheets.numbers import MARKS, evident_marks, is_number, parse_number, without_float_noise
from sheets.problems import Remark, Report
from sheets.samples import SAMPLE
from sheets.units import split_unit
from sheets.vocabulary import ideas

_MOST_LINES_FOR_MARKS = 5_000
ZERO = Decimal(0)
# A short way for the usual figure, by decimal mark.
_PLAIN = {mark: re.compile(rf"[0-9]{{1,12}}([{mark}][0-9]{{1,6}})?") for mark in MARKS.values()}


@dataclass(slots=True, eq=False)
class Draft:
    """An entry in the making, from one line or from several that add up to one."""

    lines: list[Line]
    vessel_tcv: Decimal | None = None
    obq_rob: Decimal | None = None
    net: Decimal | None = None
    shore_tcv: Decimal | None = None
    unit: str = ""
    # What stands in place of the shore figure, such as "STS".
    shore_words: str = ""
    faults: list[Remark] = field(default_factory=list)
    # The voyage's subtotal is not read for its figures, but may bear its flags and remarks.
    subtotals: tuple[Line, ...] = ()

    @property
    def line(self) -> Line:
        return self.lines[0]

    @property
    def all_lines(self) -> list[Line]:
        return [*self.lines, *self.subtotals] if self.subtotals else self.lines

    @property
    def written(self) -> Decimal | None:
        """The vessel's figure, gross or net."""
        return self.vessel_tcv or self.net

    @property
    def moved(self) -> Decimal | None:
        """The vessel's figure less OBQ or ROB."""
        if self.vessel_tcv is None or (self.obq_rob is None and self.net):
            return self.net
        return self.vessel_tcv - (self.obq_rob or ZERO)


class Amounts:
    def __init__(self, part: Part, options: LogOptions, report: Report) -> None:
        self.part, self.options, self.report = part, options, report
        self.columns = {name: part.columns(name) for name in QUANTITIES if part.columns(name)}
        self.reader = ColumnReader(part.source.table, report)
        self._measures: dict[tuple[str, str], Measure] = {}
        self._is_simple = "unit" not in part.mapping and all(
            len(columns) == 1 for columns in self.columns.values()
        )
        self._decide_marks()
        self.residues_are_negative = self._are_negative(part.columns("obq_rob"))

    def read(self, line: Line) -> Draft:
        draft, measure = Draft([line]), self.measure(line.section)
        if self._is_simple and measure.factor == 1 and self._read_whole(draft):
            draft.unit = measure.unit
            return draft
        stated = self._stated_unit(draft)
        units = {stated, measure.unit} if measure.is_headed else {stated}
        for name, columns in self.columns.items():
            total = None
            for column in columns:
                value, unit = self._value(draft, name, column, stated or measure.unit)
                if value is not None:
                    total = value if total is None else total + value
                    units.add(unit)
            if total is not None and measure.factor != 1:
                total = without_float_noise(total * measure.factor)
            setattr(draft, name, total)
        units.discard("")
        if len(units) > 1:
            message = _("The quantities are in different units: %(units)s.")
            self._fault(draft, message % {"units": ", ".join(sorted(units))}, "shore_tcv")
        draft.unit = min(units, default=measure.unit)
        return draft

    def measure(self, section: Section) -> Measure:
        key = section.unit, section.foreign_unit
        if key not in self._measures:
            self._measures[key] = measure_of(self.part, section, self.options.unit, self.report)
        return self._measures[key]

    def _read_whole(self, draft: Draft) -> bool:
        """A short way for the usual line, of bare whole numbers. False if it has anything else."""
        cells = draft.line.cells
        for name, (column,) in self.columns.items():
            cell = cells[column]
            if type(cell) is float and 0 <= cell < 1e12 and cell.is_integer():
                setattr(draft, name, Decimal(int(cell)))
            elif type(cell) is str and len(cell) <= 12 and cell.isdecimal() and cell.isascii():
                setattr(draft, name, Decimal(cell))
            elif cell != "":
                return False
        return True

    def _stated_unit(self, draft: Draft) -> str:
        if "unit" not in self.part.mapping or is_blank(cell := self.part.cell(draft.line, "unit")):
            return ""
        if not (unit := choice_in("unit", text_of(cell))):
            self._fault(draft, why_not_a_choice("unit", text_of(cell)), "unit")
        return str(unit or "")

    def _value(self, draft: Draft, name: str, column: int, unit: str) -> tuple[Decimal | None, str]:
        cell = draft.line.cells[column]
        if cell == "":
            return None, unit
        if type(cell) is float and 0 <= cell < 1e12 and cell.is_integer():
            return Decimal(int(cell)), unit
        if type(cell) is str and _PLAIN[self.reader.marks[column]].fullmatch(cell):
            return Decimal(cell.replace(",", ".")), unit
        try:
            if isinstance(cell, str) and not cell.isdecimal():
                value, unit = self._written(draft, name, column, unit)
            else:
                value = without_float_noise(parse_number(cell, "."))
            if value is not None and value < 0:
                if name != "obq_rob" or not self.residues_are_negative:
                    raise ValueError(_("%(value)s is negative.") % {"value": number(value)})
                value = -value
        except ValueError as error:
            draft.faults.append(
                self.part.source.table.remark(str(error), draft.line.number, column)
            )
            return None, unit
        return value, unit

    def _written(
        self, draft: Draft, name: str, column: int, unit: str
    ) -> tuple[Decimal | None, str]:
        text = str(draft.line.cells[column])
        figures = [split_unit(figure) for figure in figures_in(text)]
        if not is_number(figures[0][0]) and self._is_no_figure(draft, name, column, text):
            return None, unit
        units = [own or unit for _figure, own in figures]
        wanted = next((one for one in (unit, self.options.unit) if one in units), units[0])
        values = [
            without_float_noise(parse_number(figure, self.reader.marks[column]))
            for (figure, _own), one in zip(figures, units, strict=True)
            if one == wanted
        ]
        return sum(values[1:], values[0]), wanted

    def _is_no_figure(self, draft: Draft, name: str, column: int, text: str) -> bool:
        """Do the words rightly stand where a figure could?"""
        said, is_added = said_in(text), column != self.part.mapping.get(name)
        if is_to_come(text) or "to_come" in said:
            if name == "obq_rob":
                raise ValueError(_("OBQ or ROB cannot be left for later. Give the figure, or 0."))
            return True
        if "traces" in said and (name == "obq_rob" or is_added):
            message = _("“%(text)s” is taken as 0.") % {"text": text}
            self.report.notes.append(
                self.part.source.table.remark(message, draft.line.number, column)
            )
            return True
        is_reason = choice_in("basis", text) in ("V", "VVEF") or telling(text)
        if name == "shore_tcv" and is_reason and not any(map(str.isdecimal, text)):
            draft.shore_words = text
            return True
        # A net that only repeats what the other columns give may be anything.
        is_spare = name == "net" and self.columns.keys() >= {"vessel_tcv", "obq_rob"}
        if is_spare and not is_blank(self.part.cell(draft.line, "vessel_tcv")):
            return is_broken(text) or not any(map(str.isdecimal, text))
        return is_blank(text) or "nothing" in said

    def _fault(self, draft: Draft, message: str, name: str) -> None:
        draft.faults.append(self.part.remark(message, draft.line, name))

    def _are_negative(self, columns: list[int]) -> bool:
        """ "Less OBQ" may be written as what is added: (591) or -591, on every row."""
        cells = {bare_number(line.cells[c]) for line in self.part.entries[:SAMPLE] for c in columns}
        values = [parse_number(c, m) for c in cells for m in MARKS.values() if _reads(c, m)]
        is_deduction = any("less" in ideas("log", self.part.source.headings[c]) for c in columns)
        negative = {value for value in values if value < 0}
        return len(negative) > (not is_deduction) and not any(value > 0 for value in values)

    def _decide_marks(self) -> None:
        part = self.part
        columns = part.columns(*QUANTITIES, "capacity_pct", "ratio")
        written = {
            column: [
                bare_number(cell)
                for line in part.entries[:_MOST_LINES_FOR_MARKS]
                if isinstance(cell := line.cells[column], str) and not cell.isdecimal()
            ]
            for column in columns
        }
        self.reader.decide_marks(written, self.options.decimal, self._infer_mark)
        if any(written.values()):
            settle_stray_marks(part, self.reader.marks, self.report)

    def _infer_mark(self, doubtful: str) -> str:
        """Settle 849,442 where the file proves it: only one reading brings vessel near shore."""
        sound = [mark for mark in MARKS.values() if self._reconciles(mark)]
        if len(sound) == 1:
            return sound[0]
        lines, sheet = self.part.entries[:SAMPLE], self.part.source.sheet
        elsewhere = evident_marks(
            line.cells[c] for line in lines for c in self.part.source.columns_of(*QUANTITIES)
        )[0]
        if elsewhere:
            return elsewhere
        # Barrels are never kept to three decimals, and a comma cannot both separate and mark them.
        units = {choice_in("unit", text_of(self.part.cell(line, "unit"))) for line in lines} - {
            None
        }
        unit = units.pop() if len(units) == 1 else self.measure(lines[0].section).unit
        return "." if "," in doubtful and (unit == "bbl" or sheet.separator == ",") else ""

    def _reconciles(self, mark: str) -> bool:
        close = tried = 0
        for line in self.part.entries[:SAMPLE]:
            cells = {name: bare_number(self.part.cell(line, name)) for name in self.columns}
            try:
                values = {f: parse_number(c, mark) for f, c in cells.items() if not is_blank(c)}
                net = values.get("vessel_tcv") and values["vessel_tcv"] - abs(
                    values.get("obq_rob", ZERO)
                )
                close += abs((net or values["net"]) / values["shore_tcv"] - 1) * 20 < 1
            except (ValueError, KeyError, ArithmeticError):
                continue
            tried += 1
        return close * 2 > tried


def _reads(cell: Cell, mark: str) -> bool:
    try:
        parse_number(cell, mark)
    except ValueError:
        return False
    return True
