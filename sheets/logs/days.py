"""A voyage's day, however loosely it is written: as a range, a month, or with no year."""

import datetime
import re
from dataclasses import dataclass
from functools import lru_cache

from sheets.dates import ORDERS, full_year, month_named, parse_date, parts_of, without_time
from sheets.grid import Cell, text_of

_TO = r"\s+(?:[-–—/&]|to|till|until|al?|hasta|ate|até|sd|s/d)\s+|\s*[–—~至]\s*"
_FULL = r"\d{1,4}[./]\d{1,2}(?:[./]\d{2,4})?\.?|\d{1,2}\s*[^\W\d]{3,}\.?(?:\s*\d{2,4})?"
_DAY = r"\d{1,2}(?:st|nd|rd|th)?"
# Each leaves the last day of the range, on which a bill of lading is dated.
_RANGES = tuple(
    (re.compile(pattern), last)
    for pattern, last in (
        (rf"(\d{{4}}[-./年]\d\d?[-./月])\d\d?日?(?:{_TO}|[-/])(\d\d?)日?", r"\1\2"),
        (rf"(\d{{4}}[-./])\d\d?[-./]\d\d?(?:{_TO}|[-/])(\d\d?[-./]\d\d?)", r"\1\2"),
        (rf"([^\W\d]{{3,}}\.?\s*){_DAY}(?:{_TO}|[-/&])({_DAY},?\s+\d{{4}})", r"\1\2"),
        (rf"{_DAY}(?:{_TO}|[-/&])({_DAY}[-./ ]*(?:de )?[^\W\d]{{3,}}.*)", r"\1"),
        (rf"{_DAY}(?:{_TO}|[-/&])(\d\d?[-./]\d\d?[-./]\d{{2,4}})", r"\1"),
        (rf"(?:{_FULL})-((?:{_FULL}))", r"\1"),
        (r"\d{4}-\d\d-\d\d/(\d{4}-\d\d-\d\d)", r"\1"),
        (rf".*\d.*?(?:{_TO}|\n)(.*\d.*[-./ ].*)", r"\1"),
    )
)
# 01/13-14/2025, which only month-first writers produce.
_MONTH_FIRST_RANGE = re.compile(r"(\d\d?/)\d\d?-(\d\d?/\d{2,4})")
# 140925 or 14092025. In 20250914 the year is plain.
_RUN_TOGETHER = re.compile(r"(\d\d)(\d\d)(\d\d|(?:19|20)\d\d)")
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_BETWEEN = (r"\s*\n\s*", r"\s+[/|–—-]\s+", r"\s*[(,;]\s*", r"\s+", "/")
_1904 = datetime.timedelta(days=1462)


@dataclass(frozen=True, slots=True)
class DateStyle:
    """How a column writes its dates."""

    order: str = "dmy"
    # A spreadsheet has taken day for month in the dates that it could convert.
    is_swapped: bool = False
    counts_from_1904: bool = False
    # "Jan-25" is 25 January, not January 2025.
    has_no_years: bool = False


@dataclass(frozen=True, slots=True)
class Day:
    date: datetime.date
    # "range" or "month" if the cell gave no single day.
    loosely: str = ""


class NoYear(ValueError):
    pass


@lru_cache(maxsize=2**16)
def read_day(cell: Cell, style: DateStyle, year: str = "") -> Day:
    """`year` serves where the cell has none.

    >>> [str(read_day(cell, DateStyle(), "2025").date) for cell in ("13/14 Jan", "Feb-24", "3.4.")]
    ['2025-01-14', '2024-02-01', '2025-04-03']
    """
    if isinstance(cell, datetime.date):
        if style.is_swapped and cell.day <= 12:
            cell = datetime.date(cell.year, cell.day, cell.month)
        return Day(parse_date(cell, style.order))
    if isinstance(cell, str) and _ISO.fullmatch(cell):
        return Day(parse_date(cell, style.order))
    if run_together := _RUN_TOGETHER.fullmatch(text_of(cell)):
        return Day(parse_date(".".join(run_together.groups()), style.order))
    if not isinstance(cell, str) or re.fullmatch(r"\d{5}([.,]\d+)?", cell):
        day = parse_date(cell, style.order)
        return Day(day + _1904 if style.counts_from_1904 else day)
    text = without_time(cell[:100])
    last = _last_day(text)
    parts = parts_of(last)
    loosely = "range" if last != text else ""
    if len(parts) != 2:
        return Day(parse_date(last if loosely else cell, style.order), loosely)
    if not loosely and (month := _month_alone(parts, style)):
        return Day(parse_date(month, style.order), "month")
    if (
        not any(part.isdecimal() for part in parts)
        or max(map(len, filter(str.isdecimal, parts))) > 2
    ):
        return Day(parse_date(cell, style.order))
    order = "mdy" if "月" in text or style.order == "ymd" else style.order
    # 2000 is a leap year, so that only a day that cannot be is refused here.
    day = parse_date(f"{' / '.join(parts)} / {year or 2000}", order)
    if not year:
        raise NoYear
    return Day(day, loosely)


def rough_day(cell: Cell, year: str = "2000") -> datetime.date | None:
    """By whichever order reads it, for when the day need not be exact."""
    for order in ORDERS:
        try:
            return read_day(cell, DateStyle(order), year).date
        except ValueError:
            continue
    return None


def looks_like_date(cell: Cell) -> bool:
    """Beyond doubt: a plain number or "1/25" could be anything."""
    if not isinstance(cell, str):
        return isinstance(cell, datetime.date)
    parts = parts_of(cell[:100])
    return (len(parts) > 2 or any(len(p) > 2 and p.isalpha() for p in parts)) and bool(
        rough_day(cell)
    )


def split_date(cell: Cell) -> tuple[str, str] | None:
    """A cell that holds something else beside a date: that, and the date.

    >>> split_date("12 / 14.01.2025"), split_date("14-Jan-25 (V12)"), split_date("14.01.2025")
    (('12', '14.01.2025'), ('V12', '14-Jan-25'), None)
    """
    if not isinstance(cell, str) or len(cell) > 100:
        return None
    for between in _BETWEEN:
        for found in re.finditer(between, cell):
            before, after = cell[: found.start()], cell[found.end() :].rstrip(")")
            for other, date in ((before, after), (after, before)):
                if other and len(parts_of(date)) > 2 and rough_day(date):
                    return other, date
    return None


def _last_day(text: str) -> str:
    if found := _MONTH_FIRST_RANGE.fullmatch(text):
        return found.expand(r"\1\2")
    for pattern, last in _RANGES:
        if (found := pattern.fullmatch(text)) and len(parts_of(text)) > 2:
            # "14 - 01 - 2025" has the form of a range, and too few parts for one.
            is_one_date = len(parts_of(text)) == 3 and not parts_of(text)[2].isalpha()
            return text if is_one_date else found.expand(last)
    return text


def _month_alone(parts: list[str], style: DateStyle) -> datetime.date | None:
    first, second = parts
    if len(first) == 4 and first.isdecimal():
        first, second = second, first
    is_year = len(second) == 4 or (first.isalpha() and len(second) == 2 and not style.has_no_years)
    month = int(first) if first.isdecimal() else month_named(first)
    if second.isdecimal() and is_year and 1 <= month <= 12 and int(second):
        return datetime.date(full_year(second), month, 1)
    return None
