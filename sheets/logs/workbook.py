"""A file's tables, each sifted into lines, and what becomes of its other sheets and its notes."""

import datetime
import re
from dataclasses import replace

from lingo import gettext as _
from sheets.cells import areas
from sheets.figures import footnote_mark, is_quantity
from sheets.grid import Sheet, text_of
from sheets.logs.captions import Section, TextLine, caption
from sheets.logs.days import looks_like_date, rough_day
from sheets.logs.finding import find_logs, unheaded_log
from sheets.logs.layout import LogTable
from sheets.logs.options import LogOptions
from sheets.logs.roles import find_roles
from sheets.logs.sifting import sift
from sheets.logs.telling import AFTER_DRY_DOCK, VESSEL_BASIS, is_rule, telling
from sheets.problems import Question, Remark, Report, Unreadable
from sheets.tables import tables_named
from sheets.vocabulary import ideas

_READ, _SKIP = "read", "skip"
_MOST_NOTES = 500
_MOST_ASKED = 10
# The first voyage after a dry dock so long before the log begins is not in it.
_LONG_BEFORE = datetime.timedelta(days=180)


class Workbook:
    def __init__(self, sheets: list[Sheet], options: LogOptions, report: Report) -> None:
        self.options, self.report = options, report
        # Of sheets that hold no table.
        self.loose_notes: list[TextLine] = []
        if not sheets:
            raise Unreadable(_("The workbook has no sheet of cells."))
        found = [(sheet, find_logs(sheet)) for sheet in sheets]
        self.all = [log for sheet, logs in found for log in logs or [unheaded_log(sheet)]]
        self.headed = [log for _sheet, logs in found for log in logs]
        layouts = list(dict.fromkeys(tuple(log.headings) for log in self.headed + self.all))
        unheaded = [log for log in self.all if log not in self.headed]
        for number, log in enumerate([*self.headed, *unheaded], start=1):
            log.number, log.layout = number, layouts.index(tuple(log.headings)) + 1
            log.table.names_sheet = len(sheets) > 1
        known = self.headed or self.all
        report.recall("log", *dict.fromkeys(tuple(log.headings) for log in known))

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(log.table.name for log in self.all))

    def open(self) -> list[LogTable]:
        """The tables to read, with their lines."""
        logs = self._named() if self.options.sheet else self._likely()
        chosen = self.options.columns
        for log in logs:
            is_mapped = chosen is not None and log.headings == logs[0].headings
            find_roles(log, chosen if is_mapped else None, self.report)
            self.report.cells.use(
                log.sheet, range(log.table.top, log.table.first), log.span, _("Heading")
            )
            sift(log, self._opening(log), self.report)
        return logs

    def account_for_notes(
        self, notes: list[TextLine], placed: set[TextLine], first_day: datetime.date | None
    ) -> None:
        asked = 0
        for note in notes:
            where = note.sheet, [note.index], note.columns
            text, is_figures = note.text, any(map(_is_large, note.content))
            if is_figures and not ideas("log", text) & {"summary", "property", "capacity"}:
                continue
            if note in placed or caption(note.content):
                self.report.cells.use(*where, _("Title or note"))
            else:
                self.report.cells.pass_over(*where, _("Text with no bearing on a figure"))
            if note not in placed and asked < _MOST_ASKED and _may_bear(note, first_day):
                self._ask_about_note(note)
                asked += 1

    def _ask_about_note(self, note: TextLine) -> None:
        message = _(
            "A note says “%(text)s”, and names no voyage of this log. If it is a dry dock or a "
            "change, record it on the vessel. If it excludes a voyage, mark that voyage."
        )
        question = Question(
            f"note-{note.cells[0]}".replace("=", ""),
            message % {"text": note.text[:160]},
            (("ignore", _("It changes no voyage of this file")),),
            note.cells,
            assumed="ignore",
        )
        self.report.ask(question)

    def _named(self) -> list[LogTable]:
        named = tables_named([log.table for log in self.all], self.options.sheet)
        logs = [log for log in self.all if any(log.table is table for table in named)]
        for log in self.all:
            if log not in logs:
                self._pass_over(log, _("Another sheet was chosen"))
        return logs

    def _likely(self) -> list[LogTable]:
        known = self.headed or [
            max(self.all, key=lambda log: (not log.sheet.hidden, len(log.table.rows)))
        ]
        real = [log for log in known if not log.sheet.hidden and not _is_example(log)]
        logs = (
            [log for log in real if _rows_of_figures(log)]
            or [g for g in known if _rows_of_figures(g)]
            or known
        )
        for log in [log for log in self.all if log not in logs]:
            if log in self.headed and _is_example(log):
                self._pass_over(log, _("An example"))
            elif _rows_of_figures(log) if log in self.headed else _may_hold_voyages(log):
                logs += [log] if self._is_wanted(log) else []
            elif log in self.headed:
                self._pass_over(log, _("No quantities"))
            else:
                lines = (TextLine(log.sheet, n, log.span) for n in range(len(log.sheet.rows)))
                self._pass_over(log, _("No voyages on this sheet"))
                self.loose_notes += [line for line in lines if line.content][:_MOST_NOTES]
        return logs

    def _is_wanted(self, log: LogTable) -> bool:
        if log.sheet.hidden:
            message = _("The sheet “%(name)s” is hidden, and holds figures. Are they voyages?")
        else:
            message = _(
                "The sheet “%(name)s” holds figures under unknown headings. Are they voyages?"
            )
        question = Question(
            f"sheet-{log.number}",
            message % {"name": log.table.name},
            ((_SKIP, _("No, leave the sheet out")), (_READ, _("Yes, read it too"))),
            areas(log.sheet, range(log.table.top, log.table.end), log.span),
            assumed=_SKIP,
        )
        if self.report.ask(question) == _READ:
            return True
        self._pass_over(log, _("Left out"))
        return False

    def _pass_over(self, log: LogTable, reason: str) -> None:
        rows = (
            range(log.table.top, log.table.end)
            if log in self.headed
            else range(len(log.sheet.rows))
        )
        self.report.cells.pass_over(log.sheet, rows, log.span, reason)
        for line in (*log.titles, *log.notes):
            self.report.cells.pass_over(line.sheet, [line.index], line.columns, reason)

    def _opening(self, log: LogTable) -> Section:
        """The sheet's name and first titles hold for each table on it, but for which log it is."""
        section = Section().under([log.sheet.name])
        first = next(other for other in self.all if other.sheet.name == log.sheet.name)
        by_name = section.end
        for title in first.titles if first is not log else ():
            section = replace(section.under(title.content), end=by_name)
        titles = [t for t in log.titles if not footnote_mark(t.text) and not is_rule(t.text)]
        for title in titles:
            section = section.under(title.content)
        return replace(section, year=Section().under([log.sheet.name]).year or section.year)

    def note_unread(self, read: list[LogTable]) -> None:
        names = list(dict.fromkeys(log.table.name for log in read))
        others = [log.table.name for log in self.headed if log.table.name not in names]
        if names and others:
            message = _("Read the sheet “%(name)s”. Not read: %(others)s.")
            shown = {"name": "”, “".join(names), "others": ", ".join(others)}
            self.report.notes.append(Remark(message % shown))


def _may_bear(note: TextLine, first_day: datetime.date | None) -> bool:
    text = note.text
    said = telling(text)
    words = ideas("remark", text)
    is_about_next = "next" in words and words & {VESSEL_BASIS, "excluded"}
    if not said or not (said.ground or said.excludes or "doubt" in words or is_about_next):
        return False
    if said.ground == AFTER_DRY_DOCK and not said.excludes and first_day:
        day = _latest_day(note)
        if day and first_day - day > _LONG_BEFORE:
            return False
    return not (is_rule(text) or _is_legend(text) or "signature" in ideas("log", text))


def _latest_day(note: TextLine) -> datetime.date | None:
    """Of a date among other words only the year is read, and its last day is taken."""
    days = []
    for cell in note.content:
        if looks_like_date(cell) and (day := rough_day(cell, "")):
            days.append(day)
        else:
            years = re.findall(r"\b(?:19|20)\d\d\b", text_of(cell))
            days += [datetime.date(int(year), 12, 31) for year in years]
    return max(days, default=None)


def _is_legend(text: str) -> bool:
    """ "V = vessel measurement" explains a code of the basis column."""
    return bool(re.fullmatch(r"(?:S|V|VVEF) ?[=:–-] ?\D+", text))


def _may_hold_voyages(log: LogTable) -> bool:
    rows = log.table.rows.values()
    return _rows_of_figures(log) > 2 or any(sum(map(_is_large, row)) > 1 for row in rows)


def _is_example(log: LogTable) -> bool:
    return "example" in ideas("log", log.sheet.name)


def _is_large(cell: object) -> bool:
    return (
        isinstance(cell, str | float)
        and is_quantity(cell)
        and len(str(cell).removesuffix(".0")) > 4
    )


def _rows_of_figures(log: LogTable) -> int:
    """Up to three: enough to tell a table from a note with a number in it."""
    count = 0
    for row in log.table.rows.values():
        count += sum(map(is_quantity, row)) > 1
        if count > 2:
            break
    return count
