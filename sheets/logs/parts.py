"""Reading one part of a log, from its mapped columns to checked rows."""

from lingo import gettext as _
from sheets.logs import checks
from sheets.logs.amounts import Amounts
from sheets.logs.bases import ask_if_unlike
from sheets.logs.captions import TextLine
from sheets.logs.copies import ask_about_uncopied
from sheets.logs.dating import Dates
from sheets.logs.doubts import Doubts
from sheets.logs.entries import EntryReader
from sheets.logs.flags import Flags
from sheets.logs.folding import Folder
from sheets.logs.headings import role_words
from sheets.logs.layout import Part
from sheets.logs.marks import read_formatting, read_notes
from sheets.logs.numbering import ask_about_repeated_numbers, number_voyages
from sheets.logs.options import LogOptions
from sheets.logs.pairs import split_pairs
from sheets.logs.rows import LogRow
from sheets.logs.series import ask_about_series
from sheets.logs.totals import check_totals
from sheets.problems import Report


class PartReader:
    """`notes` are all the file's lines of text; `placed` those found to be about some voyage."""

    def __init__(
        self, options: LogOptions, notes: list[TextLine], date_order: str, report: Report
    ) -> None:
        self.options, self.notes, self.date_order, self.report = options, notes, date_order, report
        self.placed: set[TextLine] = set()
        # Each row whose sheet, title or own column says which year's numbering it belongs to.
        self.years: list[tuple[LogRow, str]] = []

    def read(self, part: Part) -> list[LogRow]:
        report = self.report
        on_arrival_figures = ask_if_unlike(part, report)
        amounts = Amounts(part, self.options, report)
        if any(question.option == "decimal" for question in report.questions):
            return []
        folder = Folder(part, self.options.unit, report)
        drafts = folder.fold([amounts.read(line) for line in part.lines])

        dates = Dates(part, [draft.line for draft in drafts], report)
        days = dates.read(self.options.date_order, self.date_order)
        reader = EntryReader(part, amounts.reader, report)
        read = (reader.read(d, dates.voyages[d.line], days.get(d.line)) for d in drafts)
        entries = [entry for entry in read if entry and (entry.row.date or not dates.field)]
        reader.as_percent(entries)
        number_voyages(part, entries, dates.has_voyages, report)
        checks.check_nets(part, entries, report)
        checks.check_ratios(part, entries, amounts.reader, report)
        checks.check_differences(part, entries, report)

        doubts = Doubts(part, entries, report)
        legends = read_formatting(doubts, self.notes)
        self.placed |= legends | read_notes(doubts, [n for n in self.notes if n not in legends])
        Flags(doubts).read()
        checks.check_nearness(doubts)
        checks.ask_about_missing_ratios(doubts)
        ask_about_uncopied(doubts)
        ask_about_series(doubts)
        if len(entries) == len(drafts):
            check_totals(doubts, folder.totals)
        entries = split_pairs(part, doubts.kept, report)
        ask_about_repeated_numbers(part, entries, report)
        for entry in entries if on_arrival_figures else ():
            entry.row.arrival_figures = True
        self.years += [(e.row, year) for e in entries if (year := dates.years[e.draft.line])]
        part.rows_read = [line.number - 1 for entry in entries for line in entry.draft.lines]
        return [entry.row for entry in entries]


def account_for(parts: list[Part], report: Report) -> None:
    """What one end passes over, the other may use, so all that is used is entered last."""
    for part in parts:
        for column, reason in part.passed.items():
            report.cells.pass_over(part.source.sheet, _rows(part), [column], reason)
    for part in parts:
        for name, words in role_words().items():
            for column in part.columns(name):
                is_added = column != part.mapping.get(name)
                role = _("Added to: %(role)s") % {"role": words} if is_added else words
                report.cells.use(part.source.sheet, _rows(part), [column], role)


def _rows(part: Part) -> list[int]:
    return [*range(part.source.table.top, part.source.table.first), *part.rows_read]
