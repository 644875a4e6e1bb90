"""From drafts to rows: the other columns are read, and impossible figures are refused."""

import datetime
from dataclasses import dataclass
from decimal import Decimal

from lingo import gettext as _
from lingo import number
from sheets.columns import ColumnReader
from sheets.figures import bare_number
from sheets.grid import is_blank, is_broken, text_of
from sheets.logs.amounts import ZERO, Draft
from sheets.logs.choices import CHOICE_FIELDS, choice_in, why_not_a_choice
from sheets.logs.layout import Part
from sheets.logs.rows import LogRow, split_tanks
from sheets.numbers import why_broken
from sheets.problems import Report

_TEXTS = ("port", "cargo", "comments", "officer", "inspection_company")
_LONGEST_JOINED = 120


@dataclass(slots=True, eq=False)
class Entry:
    draft: Draft
    row: LogRow


class EntryReader:
    def __init__(self, part: Part, columns: ColumnReader, report: Report) -> None:
        self.part, self.columns, self.report = part, columns, report
        self.texts = [(name, part.mapping[name]) for name in _TEXTS if name in part.mapping]
        self.choices = [name for name in CHOICE_FIELDS if name in part.mapping]

    def read(self, draft: Draft, voyage: str, date: datetime.date | None) -> Entry | None:
        """The entry, or None after reporting each of its faults."""
        part, line, problems = self.part, draft.line, self.report.problems
        if overflow := part.source.table.overflow(line.number):
            problems.append(overflow)
            return None
        faults_before = len(problems)
        problems += draft.faults
        vessel_tcv, obq_rob = self._vessel_side(draft)
        row = LogRow(
            line=line.number,
            sheet=part.source.sheet.name,
            direction=part.end,
            voyage=voyage,
            date=date,
            unit=draft.unit,
            vessel_tcv=vessel_tcv,
            obq_rob=obq_rob,
            shore_tcv=draft.shore_tcv,
        )
        if draft.shore_tcv == 0:
            message = _("The shore quantity is zero. Leave the cell empty if it is still to come.")
            self._fault(message, draft, "shore_tcv")
        if is_broken(voyage) and part.source.sheet.separator == "":
            self._fault(why_broken(voyage), draft, "voyage")
        self._read_words(draft, row)
        if "capacity_pct" in part.mapping:
            row.capacity_pct = self._share(draft)
        return Entry(draft, row) if len(problems) == faults_before else None

    def as_percent(self, entries: list[Entry]) -> None:
        """A workbook stores a cell that shows 96 % as 0.96."""
        part = self.part
        shares = [entry for entry in entries if entry.row.capacity_pct is not None]
        if not shares:
            return
        are_fractions = part.source.headings[
            part.mapping["capacity_pct"]
        ] != "capacity_pct" and all(
            (entry.row.capacity_pct or 0) <= 1
            and "%" not in str(part.cell(entry.draft.line, "capacity_pct"))
            for entry in shares
        )
        if are_fractions:
            message = _("These are fractions of one, and were read as percent.")
            self.report.notes.append(part.remark(message, name="capacity_pct"))
        for entry in shares:
            entry.row.capacity_pct = (entry.row.capacity_pct or ZERO) * (
                100 if are_fractions else 1
            )
            if entry.row.capacity_pct > 100:
                message = _("A share of capacity cannot be above 100.")
                self._fault(message, entry.draft, "capacity_pct")

    def _fault(self, message: str, draft: Draft, name: str) -> None:
        self.report.problems.append(self.part.remark(message, draft.line, name))

    def _vessel_side(self, draft: Draft) -> tuple[Decimal, Decimal]:
        gross, residue, source = draft.vessel_tcv, draft.obq_rob or ZERO, "vessel_tcv"
        if gross is None:
            source = "net" if "net" in self.part.mapping else source
            if draft.net is None:
                columns = {column + 1 for column in self.part.columns("vessel_tcv", "net")}
                if not any(columns & {fault.column} for fault in draft.faults):
                    self._fault(_("The vessel's quantity is missing."), draft, source)
                return ZERO, ZERO
            gross = draft.net + residue
        elif draft.obq_rob is None and draft.net and draft.net <= gross:
            residue = gross - draft.net
        if gross == 0 or (source == "net" and gross == residue):
            self._fault(_("The vessel's quantity is zero."), draft, source)
        elif residue >= gross:
            message = _("OBQ or ROB of %(residue)s is not below the vessel TCV of %(tcv)s.")
            shown = {"residue": number(residue), "tcv": number(gross)}
            self._fault(message % shown, draft, "obq_rob")
        return gross, residue

    def _read_words(self, draft: Draft, row: LogRow) -> None:
        for name, column in self.texts:
            if len(lines := draft.all_lines if name == "comments" else draft.lines) == 1:
                setattr(row, name, text_of(draft.line.cells[column]))
            else:
                texts = dict.fromkeys(
                    text_of(li.cells[column])
                    for li in lines
                    if name == "comments" or not li.is_summary
                )
                joined = ", ".join(filter(None, texts))
                setattr(row, name, joined if name == "comments" else joined[:_LONGEST_JOINED])
        for name in self.choices:
            for line in draft.all_lines:
                if is_blank(cell := self.part.cell(line, name)):
                    continue
                if (value := choice_in(name, text_of(cell))) is None:
                    message = why_not_a_choice(name, text_of(cell))
                    self.report.problems.append(self.part.remark(message, line, name))
                elif name != "basis" or row.basis == "S":
                    setattr(row, name, value)
        if "tanks" in self.part.mapping:
            row.tanks = split_tanks(
                ",".join(text_of(self.part.cell(li, "tanks")) for li in draft.lines)
            )
        if draft.shore_words:
            row.comments = f"{row.comments} {draft.shore_words}".strip()
            if (basis := choice_in("basis", draft.shore_words)) in ("V", "VVEF"):
                row.basis = str(basis)

    def _share(self, draft: Draft) -> Decimal | None:
        column = self.part.mapping["capacity_pct"]
        cells = {
            li.cells[column]: li.number for li in draft.lines if not is_blank(li.cells[column])
        }
        shares = [self.columns.quantity(bare_number(c), row, column) for c, row in cells.items()]
        return sum(filter(None, shares), ZERO) if shares else None
