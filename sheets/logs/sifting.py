"""Telling a log's lines of figures from its titles, notes, repeated headers and empty rows."""

import re
from dataclasses import replace
from functools import lru_cache
from itertools import chain, islice

from lingo import gettext as _
from sheets.figures import footnote_mark, is_quantity
from sheets.grid import Cell, is_blank, is_broken, text_of
from sheets.logs.captions import Section, TextLine, caption, is_section_title
from sheets.logs.days import rough_day
from sheets.logs.headings import DATE_PARTS, QUANTITIES, VESSEL_SIDE
from sheets.logs.layout import Line, LogTable
from sheets.logs.rows import COLUMNS
from sheets.logs.shorthand import Shorthand, may_be_shorthand, repeats
from sheets.logs.telling import GROUNDS, telling
from sheets.numbers import is_number
from sheets.problems import Report
from sheets.samples import SAMPLE
from sheets.tables import is_labelled, is_numbering, line_of
from sheets.vocabulary import ideas, terms

# Written once for all the grades of a voyage.
_VOYAGE_WIDE = ("voyage", "date", "port", "unit", "direction", "basis", "vessel_name", *DATE_PARTS)
_MOST_LISTED = 40
_HAS_A_WORD = re.compile(r"[^\W\d]{2}")
_ONLY_ABOUT_TOTALS = {"summary", "total", "voyage", "cargo", "log"}


def sift(log: LogTable, opening: Section, report: Report) -> None:
    """Fills the table's `lines` and `notes`."""
    _Sieve(log, opening, report).run()


class _Sieve:
    def __init__(self, log: LogTable, opening: Section, report: Report) -> None:
        self.log, self.section, self.report = log, opening, report
        self.amounts = log.columns_of(*VESSEL_SIDE, "shore_tcv")
        self.voyage = log.columns_of("voyage")[:1]
        self.dates = log.columns_of("date", "month")
        self.voyage_wide = log.columns_of(*_VOYAGE_WIDE)
        self.free_text = set(log.columns_of("port", "comments", "inspection_company", "officer"))
        self.parties = _columns_of_names(log)
        self.ends, self.residues = log.columns_of("direction"), log.columns_of("obq_rob")
        self.shorthand = Shorthand(log)
        # What a row's cells may say is looked up once for each distinct cell, not on every row.
        texts = {
            c
            for c in {*chain.from_iterable(log.table.rows.values())}
            if isinstance(c, str) and not c.isdecimal()
        }
        self.labels = {text for text in texts if text.endswith(":")}
        self.shortened = set(filter(may_be_shorthand, texts))
        self.is_export = set(COLUMNS) <= set(log.headings)
        header = log.sheet.rows[log.table.top : log.table.first]
        self.header = {line_of(row) for row in header} - {""}
        self.titles = {title.text for title in log.titles}
        # The lines of text since the last figures.
        self.unread: list[TextLine] = []
        self.above: Line | None = None
        # The voyage numbers of one section, in their order.
        self.names: list[Cell] = []
        self.names_section = opening
        self.ever_named: set[Cell] = set()

    def run(self) -> None:
        log = self.log
        log.table.fill_merged(set(log.span) - set(log.columns_of(*QUANTITIES, "capacity_pct")))
        for number, row in log.table.rows.items():
            if is_numbering(row):
                self._pass_over(number, row, _("Column numbers"))
            elif self._is_form_head(row) or self._lists_voyages(row):
                self._read_note(number, row)
            elif (
                any(is_quantity(row[column]) for column in self.amounts)
                or self._is_faulty_voyage(row)
                or self._adds_to_line_above(row)
            ):
                self._read_figures(number, row)
            else:
                self._read_text(number, row)
        self.shorthand.restore_names()

    def _read_text(self, number: int, row: list[Cell]) -> None:
        line = TextLine(self.log.sheet, number - 1, self.log.span)
        if line.text in self.header:
            self.report.cells.pass_over(line.sheet, [line.index], line.columns, _("Headings again"))
            # Whatever stands just above a header is its title.
            for title in self.unread:
                self.section = self.section.under(title.content)
            self.section = replace(self.section)
            self.unread.clear()
        elif self._is_dated(row) and len(line.content) > 1 and not telling(line.text):
            # A voyage still to come, or the heading of the grades under it.
            self._pass_over(number, row, _("No quantities"))
            self.above = Line(number, row, self.section)
        elif self._is_unfilled(row):
            self._pass_over(number, row, _("No quantities"))
        else:
            self._read_note(number, row)

    def _read_note(self, number: int, row: list[Cell]) -> None:
        line = TextLine(self.log.sheet, number - 1, self.log.span)
        self.log.notes.append(line)
        self.report.skipped.append(self.log.skipped(number, row, _("No quantities")))
        said = telling(line.text)
        if footnote_mark(line.text) or (said and (said.ground or said.excludes)):
            return
        if is_section_title(line.content) or "voyage" in caption(line.content):
            self.section = self.section.under(line.content)
        else:
            self.section = replace(self.section, title=line.text)
        self.unread.append(line)

    def _is_form_head(self, row: list[Cell]) -> bool:
        """Each page may repeat the titles, with an IMO number where the quantities stand."""
        if not self.labels.isdisjoint(row) and is_labelled(row):
            return "summary" not in ideas("log", line_of(row))
        # A title is only looked for after other text, as most rows are voyages.
        return bool(self.unread) and line_of(row) in self.titles

    def _lists_voyages(self, row: list[Cell]) -> bool:
        """ "Excluded voyages | 3 | 7" is a note, though its numbers stand under the quantities."""
        if self.ever_named.isdisjoint(map(row.__getitem__, self.amounts)):
            return False
        names = self.names[-_MOST_LISTED:]
        if not any(row[column] in names for column in self.amounts) or self._is_named(row):
            return False
        numbers = [cell for cell in row if is_number(cell)]
        is_list = len(numbers) > 1 and all(number in names for number in numbers)
        return is_list and bool(telling(line_of(row)))

    def _read_figures(self, number: int, row: list[Cell]) -> None:
        line = Line(number, row, self.section)
        self.unread.clear()
        self._open_section_on_restart(line)
        self.log.lines.append(line)
        if not self.is_export and not self.shortened.isdisjoint(row):
            self.shorthand.resolve(line, self.above)
        if self.voyage and self._is_example(row[self.voyage[0]]):
            self.log.lines.pop()
            return self._pass_over(number, row, _("An example"))
        self._take_number_from_loading(row)
        if self._is_named(row):
            line.is_summary = not self.is_export and self._is_labelled_total(row)
        else:
            is_parcel = any(row[c] != "" for c in self.log.columns_of("cargo", "port"))
            aside = {*self.log.columns_of("comments"), *(self.parties if is_parcel else ())}
            label = [cell for column, cell in enumerate(row) if column not in aside]
            line.is_summary = self._is_year_total(row) or bool(
                ideas("log", line_of(label)) & {"summary", "signature"}
            )
            if not line.is_summary:
                self._attach(line)
        is_of_no_voyage = line.is_adrift or (line.is_summary and not self._is_named(row))
        self.above = None if is_of_no_voyage else line

    def _take_number_from_loading(self, row: list[Cell]) -> None:
        """Where the two ends take turns, only the loading may bear the voyage's number."""
        if not (self.voyage and self.ends and self.above) or row[self.voyage[0]] != "":
            return
        if row[self.ends[0]] not in ("", self.above.cells[self.ends[0]]):
            row[self.voyage[0]] = self.above.cells[self.voyage[0]]

    def _open_section_on_restart(self, line: Line) -> None:
        """Where the numbers start again, another ship's or another log's block may begin."""
        name = line.cells[self.voyage[0]] if self.voyage else ""
        if self.names_section is not self.section:
            self.names_section, self.names = self.section, []
        if name == "" or name in self.names[-1:] or (name in self.shortened and repeats(name)):
            return
        if len(self.names) > 2 and name == self.names[0]:
            line.section = self.names_section = self.section = replace(self.section)
            self.names = []
        self.names.append(name)
        self.ever_named.add(name)

    def _is_example(self, name: Cell) -> bool:
        return isinstance(name, str) and name[:1].isalpha() and "example" in ideas("log", name)

    def _attach(self, line: Line) -> None:
        """Further grades are written under a voyage's first, with number and date left blank."""
        names, above = [*self.voyage, *self.dates], self.above
        if not names:
            return
        if any(not is_blank(line.cells[column]) for column in names):
            # Words in the voyage's place, no date, and only one figure: "Upper limit, 1.004".
            sides = (self.log.columns_of(*VESSEL_SIDE), self.log.columns_of("shore_tcv"))
            has_vessel, has_shore = (any(is_quantity(line.cells[c]) for c in s) for s in sides)
            is_undated = all(is_blank(line.cells[column]) for column in self.dates)
            is_pending = has_vessel and not self.dates
            line.is_adrift = is_undated and not (has_vessel and has_shore) and not is_pending
        elif above is None:
            line.is_adrift = True
        else:
            line.continues = True
            for column in self.voyage_wide:
                if is_blank(line.cells[column]):
                    line.cells[column] = above.cells[column]

    def _is_named(self, row: list[Cell]) -> bool:
        """Does the row have a date, or what looks like a voyage number?"""
        for column in self.voyage:
            cell = row[column]
            if self._is_year_total(row):
                return False
            if isinstance(cell, float) or str(cell).isdecimal():
                return True
            if re.search(r"\d", str(cell)) and "summary" not in ideas("log", str(cell)):
                return True
        return self._is_dated(row)

    def _is_dated(self, row: list[Cell]) -> bool:
        return any(row[column] != "" and rough_day(row[column]) for column in self.dates)

    def _is_year_total(self, row: list[Cell]) -> bool:
        """A year in the voyage's column, no date, and under voyages of that year."""
        if not (self.voyage and self.dates and self.above and row[self.dates[0]] == ""):
            return False
        day = rough_day(self.above.cells[self.dates[0]])
        return bool(day and text_of(row[self.voyage[0]]) == str(day.year))

    def _is_labelled_total(self, row: list[Cell]) -> bool:
        """A total may carry a voyage number and a date. But Total is also an oil company."""
        for column, cell in enumerate(row):
            if not isinstance(cell, str) or cell.isdecimal() or column in self.free_text:
                continue
            is_label = _speaks_of_summary(cell) and (column in self.voyage or _is_only_total(cell))
            if is_label and (column not in self.parties or not self._may_be_own_cargo(row)):
                return True
        return False

    def _may_be_own_cargo(self, row: list[Cell]) -> bool:
        """If it adds up several lines after all, that shows when they are folded."""
        is_repeat = self.above and all(row[c] == self.above.cells[c] for c in self.amounts)
        return not is_repeat and (self._is_dated(row) or not self.dates)

    def _is_faulty_voyage(self, row: list[Cell]) -> bool:
        """Words, errors or zeros where the figures should be, on a row that is clearly a voyage."""
        stated = self.log.columns_of("vessel_tcv", "shore_tcv")
        if not self.log.columns_of("vessel_tcv"):
            stated = self.amounts
        words = [row[c] for c in stated if not is_blank(row[c]) and not is_number(row[c])]
        is_dated = self._is_dated(row)
        if any(map(is_broken, words)):
            is_described = any(row[c] != "" for c in self.log.columns_of("cargo", "port"))
            return is_dated or is_described or not self.dates
        text = line_of(words)
        if (
            not is_dated
            or "summary" in ideas("log", text)
            or ideas("remark", text) & {*GROUNDS, "excluded"}
        ):
            return False
        return bool(words) or any(is_number(row[c]) for c in self.log.columns_of("vessel_tcv"))

    def _adds_to_line_above(self, row: list[Cell]) -> bool:
        """By ditto marks, or with nothing but an OBQ."""
        has_residue = any(is_quantity(row[c]) for c in self.residues) and not self._is_named(row)
        return bool(self.above) and (has_residue or any(repeats(row[c]) for c in self.amounts))

    def _is_unfilled(self, row: list[Cell]) -> bool:
        """A voyage still to come, or a template's row of zeros and errors."""
        words = [
            cell
            for cell in row
            if isinstance(cell, str) and re.search(r"[^\W\d]{3}", cell) and not is_broken(cell)
        ]
        filled = [column for column, cell in enumerate(row) if cell != ""]
        is_year = len(filled) == 1 and re.fullmatch(r"(19|20)\d\d", text_of(row[filled[0]]))
        return not words and not is_year and not telling(line_of(row)) and line_of(row).isascii()

    def _pass_over(self, number: int, row: list[Cell], reason: str) -> None:
        self.report.cells.pass_over(self.log.sheet, [number - 1], self.log.span, reason)
        self.report.skipped.append(self.log.skipped(number, row, reason))


def _columns_of_names(log: LogTable) -> set[int]:
    """Headed columns of words that have no role, such as the charterer's."""
    rows = list(islice(log.table.rows.values(), SAMPLE))
    return {
        column
        for column in range(log.span.start, len(log.headings))
        if log.headings[column]
        and column not in log.meanings
        and not any(is_number(row[column]) for row in rows)
    }


@lru_cache(maxsize=2**12)
def _speaks_of_summary(text: str) -> bool:
    return bool(_HAS_A_WORD.search(text)) and "summary" in ideas("log", text)


def _is_only_total(text: str) -> bool:
    words = [term for term in terms("log", text) if not term.words.isdecimal()]
    known = [term for term in words if term.ideas & _ONLY_ABOUT_TOTALS]
    is_total = any("total" in term.ideas or term.words == "subtotal" for term in words)
    return is_total and all(term in known or term.words in ("sub", "grand") for term in words)
