"""A log's table while it is being read: its columns' meanings and its lines."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from openpyxl.utils import get_column_letter

from sheets.cells import Area, areas
from sheets.grid import Cell, Sheet, is_blank
from sheets.logs.captions import Section, TextLine
from sheets.logs.headings import DISCHARGE, Meaning
from sheets.problems import Remark, Report
from sheets.tables import Table, line_of

# The mark of a line whose voyage number stands in brackets.
BRACKETS = "( )"
# As in the calculation: ships use a number again, but not within this time.
SAME_VOYAGE = datetime.timedelta(days=90)


@dataclass(slots=True, eq=False)
class Line:
    """A row with figures. Its cells have merges and ditto marks filled in."""

    # As people see it, from 1.
    number: int
    cells: list[Cell]
    section: Section
    # It has no voyage number or date of its own, and has taken those of the line above.
    continues: bool = False
    # It has none, and stands apart from the voyages.
    is_adrift: bool = False
    # It calls itself a total, an average or the like.
    is_summary: bool = False
    # Footnote marks, such as "*".
    marks: tuple[str, ...] = ()
    end: str = ""
    vessel: str = ""


@dataclass(eq=False)
class LogTable:
    table: Table
    # The sheet's columns that belong to it: another table may stand beside it.
    span: range
    titles: list[TextLine]
    # Tables count from 1 through the file, and so do their distinct sets of headings.
    number: int = 1
    layout: int = 1
    meanings: dict[int, Meaning] = field(default_factory=dict)
    # The columns whose role the user has set, or has said that they have none.
    by_hand: set[int] = field(default_factory=set)
    lines: list[Line] = field(default_factory=list)
    notes: list[TextLine] = field(default_factory=list)
    holds_both_logs: bool = False
    # The keys of the names that the wanted ship goes by.
    own_names: set[str] = field(default_factory=set)
    # The columns of single tanks, and the one that adds them up.
    tanks: list[int] = field(default_factory=list)
    tanks_total: int | None = None

    @property
    def sheet(self) -> Sheet:
        return self.table.sheet

    @property
    def headings(self) -> list[str]:
        return self.table.headings

    @cached_property
    def entries(self) -> list[Line]:
        return [line for line in self.lines if not line.is_summary]

    def columns_of(self, *fields: str) -> list[int]:
        """The likeliest first."""
        found = [column for column, one in self.meanings.items() if one.field in fields]
        hidden = self.sheet.hidden_columns - self.by_hand
        return sorted(found, key=lambda c: (c in hidden, -self.meanings[c].rank, c))

    def letter(self, column: int) -> str:
        return str(column + 1) if self.sheet.is_turned else get_column_letter(column + 1)

    def name_of(self, column: int) -> str:
        heading = self.headings[column][:60]
        return f"“{heading}” ({self.letter(column)})" if heading else self.letter(column)

    def layout_id(self, name: str, column: int | None = None) -> str:
        """A question's id, which tables with the same headings share."""
        parts = [name]
        if column is not None:
            parts.append(self.letter(column))
        if self.layout > 1:
            parts.append(str(self.layout))
        return "-".join(parts)

    def own_id(self, name: str) -> str:
        return f"{name}-{self.number}" if self.number > 1 else name

    def cells(self, lines: Iterable[Line], columns: Iterable[int]) -> tuple[Area, ...]:
        return areas(self.sheet, (line.number - 1 for line in lines), columns)

    def heading_cells(self, columns: Iterable[int]) -> tuple[Area, ...]:
        return areas(self.sheet, range(self.table.top, self.table.first), columns)

    def skip(self, lines: Iterable[Line], reason: str, report: Report) -> None:
        for line in lines:
            report.cells.pass_over(self.sheet, [line.number - 1], self.span, reason)
            report.skipped.append(self.skipped(line.number, line.cells, reason))

    def skipped(self, number: int, cells: list[Cell], reason: str) -> Remark:
        return self.table.remark(f"{reason}: {line_of(cells)[:80]}", number)


@dataclass(eq=False)
class Part:
    """The lines of one table that belong to one log, and the columns they are read from."""

    source: LogTable
    end: str
    lines: list[Line]
    # These very lines have figures from the other end of the voyage too.
    has_both_ends: bool = False
    mapping: dict[str, int] = field(default_factory=dict)
    # Further columns to add to a quantity: free water, a second B/L.
    addends: dict[str, list[int]] = field(default_factory=dict)
    # Why each of these columns is not read.
    passed: dict[int, str] = field(default_factory=dict)
    # Unread columns that repeat the vessel's figure or the shore's.
    copies: list[int] = field(default_factory=list)
    # The indexes of the sheet's rows that became entries.
    rows_read: list[int] = field(default_factory=list)

    @cached_property
    def entries(self) -> list[Line]:
        return [line for line in self.lines if not line.is_summary]

    def columns(self, *fields: str) -> list[int]:
        mapped = [self.mapping[name] for name in fields if name in self.mapping]
        return mapped + [column for name in fields for column in self.addends.get(name, [])]

    def cell(self, line: Line, name: str) -> Cell:
        return line.cells[self.mapping[name]] if name in self.mapping else ""

    def is_bare(self, line: Line) -> bool:
        """Figures, and nothing of its own to say what they are."""
        if line.continues:
            written = self.source.sheet.rows[line.number - 1]
            columns = self.columns("cargo", "port", "voyage")
            return all(is_blank(written[column]) for column in columns if column < len(written))
        is_named = "voyage" in self.mapping or "date" in self.mapping or line.section.voyage
        return line.is_adrift or not is_named

    def remark(self, message: str, line: Line | None = None, name: str = "") -> Remark:
        number = line.number if line else None
        return self.source.table.remark(message, number, self.mapping.get(name))

    def own_id(self, name: str) -> str:
        is_second = self.end == DISCHARGE and self.source.holds_both_logs
        return self.source.own_id(f"{name}-{self.end}" if is_second else name)


def listed(names: Iterable[object], most: int = 8) -> str:
    """
    >>> listed([1, 2, 2, 3], most=2)
    '1, 2 …'
    """
    distinct = [str(name)[:40] for name in dict.fromkeys(names)]
    shown = ", ".join(distinct[:most])
    return f"{shown} …" if len(distinct) > most else shown
