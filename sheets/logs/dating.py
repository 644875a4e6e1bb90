"""The dates of a part's lines. The reading that runs with the voyage numbers wins."""

import datetime
import re
from collections import Counter
from dataclasses import replace
from itertools import accumulate, groupby, pairwise

from lingo import gettext as _
from sheets.dates import ORDERS, evident_order, parts_of
from sheets.grid import Cell, is_blank, is_broken, text_of
from sheets.logs.days import DateStyle, Day, NoYear, read_day, rough_day, split_date
from sheets.logs.layout import Line, Part, listed
from sheets.numbers import why_broken
from sheets.problems import Question, Report
from sheets.vocabulary import ideas

_LONG_GAP = datetime.timedelta(days=300)
_HALF_A_YEAR = 183
_YEARS_OFFERED = 15
_MOST_LINES_TESTED = 2_000
_BY_HEADING = {"day_first": "dmy", "month_first": "mdy", "year_first": "ymd"}


class Dates:
    """`voyages` and `cells` hold each line's number and date, also where one cell has both."""

    def __init__(self, part: Part, lines: list[Line], report: Report) -> None:
        self.part, self.lines, self.report = part, lines, report
        self.field = next((name for name in ("date", "month") if name in part.mapping), "")
        self.voyages = {
            line: text_of(
                part.cell(line, "voyage") if "voyage" in part.mapping else line.section.voyage
            )
            for line in lines
        }
        self.cells = {line: part.cell(line, "date") for line in lines}
        self.has_voyages = "voyage" in part.mapping or (len({*self.voyages.values()} - {""}) > 1)
        self.years = self._years()
        self._split_shared_cells()
        self._split_off_ports()
        if self.field == "month":
            self.cells = {line: self._joined(line) for line in lines}

    def read(self, stated_order: str, order_elsewhere: str) -> dict[Line, datetime.date]:
        """Reports the lines that have no date which can be read."""
        if not self.field:
            return {}
        style = self._style(stated_order, order_elsewhere)
        self._ask_for_year(style)
        self._ask_at_new_year(style)
        days = {line: day for line in self.lines if (day := self._day(line, style))}
        self._note_loose_dates(days)
        dates = {line: day.date for line, day in days.items()}
        self._ask_if_out_of_step(dates)
        return dates

    def _years(self) -> dict[Line, str]:
        years, year = {}, ""
        for line in self.lines:
            year = text_of(self.part.cell(line, "year")) or year
            years[line] = year or line.section.year
        return years

    def _joined(self, line: Line) -> Cell:
        day, month = (text_of(self.part.cell(line, name)) for name in ("day", "month"))
        if len(parts_of(month)) > 1 or not self.years[line]:
            return f"{day} {month}".strip()
        return month and "/".join(filter(None, (self.years[line], month, day)))

    def _split_shared_cells(self) -> None:
        mapping = self.part.mapping
        if self.field == "date" and not self.has_voyages:
            heading = self.part.source.headings[mapping["date"]]
            field = "date" if "voyage" in ideas("log", heading) else ""
        else:
            field = "voyage" if self.has_voyages and not self.field else ""
        cells = [self.part.cell(line, field) for line in self.lines[:20]]
        if not field or sum(bool(split_date(cell)) for cell in cells) * 2 <= len(cells):
            return
        self.field, self.has_voyages = field, True
        mapping["date"] = mapping["voyage"] = mapping[field]
        for line in self.lines:
            cell = self.part.cell(line, field)
            self.voyages[line], self.cells[line] = split_date(cell) or (text_of(cell), "")

    def _split_off_ports(self) -> None:
        """ "Port / Date" """
        mapping = self.part.mapping
        if self.field != "date" or "port" in mapping:
            return
        column = mapping["date"]
        if not ideas("log", self.part.source.headings[column]) & {"port", "terminal"}:
            return
        unread = (line for line in self.lines if not rough_day(self.cells[line]))
        pairs = {line: pair for line in unread if (pair := split_date(self.cells[line]))}
        if len(pairs) * 2 > len(self.lines):
            mapping["port"] = column
            for line in self.lines:
                line.cells[column], self.cells[line] = pairs.get(line, ("", self.cells[line]))

    def _day(self, line: Line, style: DateStyle) -> Day | None:
        cell = self.cells[line]
        try:
            return read_day(cell, style, self.years[line])
        except NoYear:
            return None
        except ValueError as error:
            message = why_broken(cell) if is_broken(cell) else str(error)
            message = _("The date is missing.") if is_blank(cell) else message
            self.report.problems.append(self.part.remark(message, line, self.field))
            return None

    def _style(self, stated: str, elsewhere: str) -> DateStyle:
        log, cells = self.part.source, list(dict.fromkeys(self.cells.values()))
        said = ideas("log", log.headings[self.part.mapping[self.field]])
        headed = next((order for idea, order in _BY_HEADING.items() if idea in said), "")
        usual = DateStyle(counts_from_1904=log.sheet.counts_from_1904)
        usual = replace(usual, has_no_years=_are_days(cells))
        texts = [text for text in map(_as_text, cells) if text]
        readable = {
            order: [_tried(c, replace(usual, order=order)) for c in texts] for order in ORDERS
        }
        counts = {order: sum(map(bool, days)) for order, days in readable.items()}
        evident = max(counts, key=counts.__getitem__) if len({*counts.values()}) > 1 else ""
        order = stated or evident or headed or elsewhere
        orders = (
            [order] if order else list(ORDERS if readable["dmy"] != readable["mdy"] else ORDERS[:1])
        )
        if not stated and not headed and texts and all(map(_could_start_with_year, texts)):
            orders.append("ymd")
        style = self._choose_order([replace(usual, order=one) for one in orders], texts)
        return self._undo_swap(style, cells)

    def _choose_order(self, styles: list[DateStyle], texts: list[str]) -> DateStyle:
        if len(styles) == 1:
            return styles[0]
        faults = {style: self._faults(style) for style in styles}
        usual = [style for style in styles if style.order != "ymd"]
        if styles[-1] not in usual and faults[styles[-1]] >= min(faults[s] for s in usual):
            styles = usual
        if len(styles) == 1:
            return styles[0]
        best, second = sorted(styles, key=faults.__getitem__)[:2]
        examples = (text for text in texts if _tried(text, best) != _tried(text, second))
        example = next((text for text in examples if _tried(text, best)), texts[0])
        message = _("“%(text)s” and every date like it can be read in more than one way.")
        question = Question(
            "date_order",
            str(self.part.remark(message % {"text": example}, name=self.field)),
            tuple((style.order, str(_tried(example, style) or "–")) for style in styles),
            self.part.source.table.column_cells(self.part.mapping[self.field]),
            assumed=best.order if faults[best] == 0 and faults[second] > 1 else "",
            is_lasting=faults[best] == faults[second],
        )
        return replace(best, order=self.report.ask(question) or best.order)

    def _undo_swap(self, style: DateStyle, cells: list[Cell]) -> DateStyle:
        """Excel set for another country turns 03/01 into 1 March, and leaves 18/01 as text."""
        converted = [cell for cell in cells if isinstance(cell, datetime.date)]
        if not converted or any(cell.day > 12 for cell in converted):
            return style
        swapped, is_half = (
            replace(style, is_swapped=True),
            any(isinstance(c, str) and c for c in cells),
        )
        before, after = self._faults(style), self._faults(swapped)
        if all(cell.day == cell.month for cell in converted) or (after >= before and not is_half):
            return style
        if before == 0 and after > 0:
            return style
        example = next(cell for cell in converted if cell.day != cell.month)
        message = _(
            "Day and month seem to have changed places in the dates that the spreadsheet "
            "converted, such as %(date)s. Which is right?"
        )
        lines = [line for line, cell in self.cells.items() if isinstance(cell, datetime.date)]
        question = Question(
            self.part.own_id("swapped-dates"),
            message % {"date": example},
            (("as-written", str(example)), ("swapped", str(_tried(example, swapped)))),
            self.part.source.cells(lines, [self.part.mapping[self.field]]),
            assumed="swapped"
            if after < before and (is_half or before - after > 1)
            else "as-written",
        )
        return swapped if self.report.ask(question) == "swapped" else style

    def _faults(self, style: DateStyle) -> int:
        """Dates that cannot be, lie ahead, stand far apart, or run against the voyages."""
        lines, today = self.lines[:_MOST_LINES_TESTED], datetime.date.today()
        dates = {li: day for li in lines if (day := _tried(self.cells[li], style, self.years[li]))}
        steps = self._steps(dates) or list(pairwise(dates))
        gaps = [dates[later] - dates[earlier] for earlier, later in steps]
        against = min(sum(gap.days < 0 for gap in gaps), sum(gap.days > 0 for gap in gaps))
        ahead = sum(day > today + datetime.timedelta(days=1) for day in dates.values())
        return len(lines) - len(dates) + 2 * against + ahead + sum(abs(g) > _LONG_GAP for g in gaps)

    def _steps(self, dates: dict[Line, datetime.date]) -> list[tuple[Line, Line]]:
        """The first lines of each two voyages with consecutive numbers."""
        firsts = [next(run) for _name, run in groupby(dates, self.voyages.__getitem__)]
        keys = [tuple(map(int, re.findall(r"[0-9]{1,9}", self.voyages[line]))) for line in firsts]
        places = range(min(map(len, keys), default=0))
        if not places:
            return []
        place = max(places, key=lambda n: len({key[n] for key in keys}))
        counts, index = Counter(keys), {key: n for n, key in enumerate(keys)}
        steps = []
        for n, key in enumerate(keys):
            following = (*key[:place], key[place] + 1, *key[place + 1 :])
            if counts[key] == counts[following] == 1:
                steps.append((firsts[n], firsts[index[following]]))
            else:
                # Numbers that start again each year can be matched only with their neighbours.
                near = (m for m in (n - 1, n + 1) if 0 <= m < len(keys) and keys[m] == following)
                steps += [(firsts[n], firsts[m]) for m in near]
        return steps

    def _ask_for_year(self, style: DateStyle) -> None:
        lines = [line for line in self.lines if not self.years[line]]
        yearless = {
            cell for cell in {self.cells[line] for line in lines} if _lacks_year(cell, style)
        }
        if not yearless:
            return
        lines = [line for line in lines if self.cells[line] in yearless]
        years = (str(datetime.date.today().year - n) for n in range(_YEARS_OFFERED))
        message = _("“%(text)s” has no year, and no title gives one. Which year is it?")
        question = Question(
            self.part.source.own_id("year"),
            str(self.part.remark(message % {"text": self.cells[lines[0]]}, lines[0], self.field)),
            tuple((year, year) for year in years),
            self.part.source.cells(lines, [self.part.mapping[self.field]]),
        )
        self.years |= dict.fromkeys(lines, self.report.ask(question))

    def _ask_at_new_year(self, style: DateStyle) -> None:
        """Dates with no year that run from December into January cannot all be of one year."""
        yearless = {cell for cell in {*self.cells.values()} if _lacks_year(cell, style)}
        lines = [line for line in self.lines if self.cells[line] in yearless and self.years[line]]
        if len({self.years[line] for line in lines}) != 1 or not self.years[lines[0]].isdecimal():
            return
        days = [_tried(self.cells[line], style) or datetime.date.min for line in lines]
        gaps = [(later - earlier).days for earlier, later in pairwise(days)]
        onward = 1 if sum(gap > 0 for gap in gaps) >= sum(gap < 0 for gap in gaps) else -1
        turns = [0, *accumulate(onward if gap * onward < -_HALF_A_YEAR else 0 for gap in gaps)]
        if not any(turns):
            return
        year = int(self.years[lines[0]])
        message = _("The dates have no year, and run over New Year. Which voyages are of %(year)d?")
        question = Question(
            self.part.own_id("new-year"),
            message % {"year": year},
            (("first", _("The oldest voyages")), ("last", _("The latest voyages"))),
            self.part.source.cells(lines, [self.part.mapping[self.field]]),
        )
        base = max(turns) if self.report.ask(question) == "last" else min(turns)
        self.years |= {line: str(year + n - base) for line, n in zip(lines, turns, strict=True)}

    def _note_loose_dates(self, days: dict[Line, Day]) -> None:
        notes = {
            "range": _("Of a range of days, the last is taken."),
            "month": _("Where only the month is given, its first day is taken."),
        }
        for kind in sorted({day.loosely for day in days.values()} - {""}):
            self.report.notes.append(self.part.remark(notes[kind], name=self.field))

    def _run_forward(self, dates: dict[Line, datetime.date]) -> bool:
        """A short way for the usual log: plain numbers and dates that both rise, or both fall."""
        names = [self.voyages[line] for line in dates]
        if not all(name.isdecimal() and name.isascii() and len(name) < 10 for name in names):
            return False
        numbers, days = list(map(int, names)), list(dates.values())
        return any(
            numbers == sorted(numbers, reverse=falls) and days == sorted(days, reverse=falls)
            for falls in (False, True)
        )

    def _ask_if_out_of_step(self, dates: dict[Line, datetime.date]) -> None:
        steps = [] if self._run_forward(dates) else self._steps(dates)
        back = [pair for pair in steps if dates[pair[1]] < dates[pair[0]]]
        forth = [pair for pair in steps if dates[pair[1]] > dates[pair[0]]]
        odd = [line for pair in min(back, forth, key=len) for line in pair]
        message = _("The dates do not run with the voyage numbers here: %(voyages)s.")
        if not odd:
            tomorrow = datetime.date.today() + datetime.timedelta(days=1)
            odd = [line for line, day in dates.items() if day > tomorrow]
            message = _("These dates lie ahead, so their voyages do not count yet: %(voyages)s.")
        if odd:
            shown = listed(f"{self.voyages[line]} ({dates[line]})".strip() for line in odd)
            question = Question(
                self.part.own_id("dates-out-of-step"),
                message % {"voyages": shown},
                (("as-written", _("The dates are right")),),
                self.part.source.cells(odd, [self.part.mapping[self.field]]),
                assumed="as-written",
            )
            self.report.ask(question)


def order_in(parts: list[Part]) -> str:
    """The order that the file's dates demand, for a sheet whose own dates leave it open."""
    if len(parts) < 2:
        return ""
    orders = {evident_order({p.cell(li, "date") for li in p.entries})[0] for p in parts} - {""}
    return orders.pop() if len(orders) == 1 else ""


def _tried(cell: Cell, style: DateStyle, year: str = "") -> datetime.date | None:
    try:
        return read_day(cell, style, year or "2000").date
    except ValueError:
        return None


def _as_text(cell: Cell) -> str:
    """The cell, if the order of its day and month may be open."""
    text = "" if isinstance(cell, datetime.date) else text_of(cell)
    return "" if re.match(r"\d{4}\D|\d{5}(\D|$)", text) else text


def _lacks_year(cell: Cell, style: DateStyle) -> bool:
    try:
        # With the year spelt out, the call shares its cached result with the later reading.
        read_day(cell, style, "")
    except ValueError as error:
        return isinstance(error, NoYear)
    return False


def _could_start_with_year(cell: Cell) -> bool:
    parts = re.findall("..", str(cell)) if str(cell).isdecimal() else parts_of(str(cell))
    return len(parts) == 3 and len(parts[0]) == len(parts[2]) == 2 and parts[0].isdecimal()


def _are_days(cells: list[Cell]) -> bool:
    """In "Jan 14, Feb 3, Mar 27" the numbers jump about too much to be years."""
    pairs = [parts_of(cell) for cell in cells[:200] if isinstance(cell, str) and cell[:1].isalpha()]
    numbers = [int(pair[1]) for pair in pairs if len(pair) == 2 and pair[1].isdecimal()]
    return any(abs(b - a) > 2 for a, b in pairwise(number % 100 for number in numbers)) and (
        max(numbers) <= 31
    )
