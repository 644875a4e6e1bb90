"""Dates as people and spreadsheets write them, with months named in many languages."""

import datetime
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from lingo import gettext as _
from sheets.grid import Cell, text_of, words_of
from sheets.vocabulary import ideas

ORDERS = ("dmy", "mdy")
EARLIEST = datetime.date(1950, 1, 1)
LATEST = datetime.date(2199, 12, 31)

_LANGUAGES = ("pt", "ru", "uk", "tr", "el", "id", "fr", "de", "it", "nl", "nb", "pl", "ro")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)", re.ASCII)
_WEEKDAY = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun|lun|martes|mi[eé]|jue|vie|s[aá]b|dom)[a-z]*\.?,?\s+"
)
_TIME = re.compile(
    r"\s+\d{4}\s*(?:lt|utc|z|hrs?)$|"
    r"(?:t|,?\s+)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?\s?m\.?)?"
    r"\s*(?:z|utc|gmt|lt|hrs?|[-+]\d\d(?::?\d\d)?)?$"
)
_FILLERS = {"de", "del", "of", "st", "nd", "rd", "th", "г", "года", "年", "月", "日"}
_SERIAL_ZERO = datetime.date(1899, 12, 30)


def parse_date(cell: Cell, order: str) -> datetime.date:
    """Read a date; `order` settles 03/04/2026 and nothing else.

    >>> {parse_date(cell, "dmy") for cell in ("30/10/2011", "30 de octubre de 2011", 40846.0)}
    {datetime.date(2011, 10, 30)}
    """
    shown = {"text": cell[:40] if isinstance(cell, str) else text_of(cell)}
    try:
        day = cell if isinstance(cell, datetime.date) else _from_text(text_of(cell), order)
    except (ValueError, OverflowError):
        raise ValueError(_("There is no such day as “%(text)s”.") % shown) from None
    if day is None:
        raise ValueError(_("“%(text)s” is not a date with day, month and year.") % shown)
    if not EARLIEST <= day <= LATEST:
        raise ValueError(
            _("“%(text)s” reads as the year %(year)d. Write the date as year-month-day.")
            % {**shown, "year": day.year}
        )
    return day


def is_date(cell: Cell) -> bool:
    return any(_try(cell, order) for order in ORDERS)


def evident_order(cells: Iterable[Cell]) -> tuple[str, Cell | None]:
    """The order that most of the cells demand ("" if none does), and one that reads both ways.

    >>> evident_order(["03/04/2026", "04/13/2026"])
    ('mdy', '03/04/2026')
    """
    votes = dict.fromkeys(ORDERS, 0)
    doubtful = None
    for cell in cells:
        if not isinstance(cell, str) or re.match(r"\d{4}", cell):
            continue
        day_first, month_first = (_try(cell, order) for order in ORDERS)
        if bool(day_first) != bool(month_first):
            votes["dmy" if day_first else "mdy"] += 1
        elif day_first != month_first and doubtful is None:
            doubtful = cell
    return max(votes, key=votes.__getitem__) if any(votes.values()) else "", doubtful


def without_time(text: str) -> str:
    return _TIME.sub("", _WEEKDAY.sub("", text.casefold().strip().removeprefix("'")))


def parts_of(text: str) -> list[str]:
    """The numbers and names in a date."""
    found = (part for word in words_of(text) for part in re.findall(r"[0-9]+|[^\W\d]+", word))
    return [part for part in found if part not in _FILLERS]


def month_named(word: str) -> int:
    """0 if it is no month, or another month in each of two languages.

    >>> [month_named(word) for word in ("sept", "mei", "января", "ara", "y")]
    [9, 5, 1, 12, 0]
    """
    for languages in (("en", "es"), _LANGUAGES):
        if month := _months(languages).get(word):
            return month
    return _ROMAN.index(word) + 1 if word in _ROMAN else int(min(ideas("month", word), default=0))


@cache
def _months(languages: tuple[str, ...]) -> dict[str, int]:
    # Imported here, since most files name no month and loading the names takes a while.
    from babel.dates import get_month_names

    found = defaultdict(set)
    for language in languages:
        for width in ("wide", "abbreviated"):
            for context in ("format", "stand-alone"):
                for month, name in get_month_names(width, context, language).items():
                    for length in (3, 4, None):
                        found["".join(words_of(name))[:length]].add(month)
    return {name: min(months) for name, months in found.items() if len(months) == 1}


def _try(cell: Cell, order: str) -> datetime.date | None:
    try:
        return parse_date(cell, order)
    except ValueError:
        return None


def _from_text(text: str, order: str) -> datetime.date | None:
    if iso := _ISO.fullmatch(text) or _ISO.fullmatch(text := without_time(text)):
        return datetime.date(*map(int, iso.groups()))
    if serial := re.fullmatch(r"([0-9]{5})(?:[.,]\d+)?", text):
        return _SERIAL_ZERO + datetime.timedelta(days=int(serial[1]))
    if compact := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)", text):
        return datetime.date(*map(int, compact.groups()))
    parts = parts_of(text)
    if len(parts) != 3:
        return None
    names = [part for part in parts if part.isalpha()]
    if names:
        if len(names) > 1 or not month_named(names[0]):
            return None
        first, second = (part for part in parts if part.isdigit())
        is_year_first = len(first) == 4 or (order == "ymd" and len(second) < 4)
        day, year = (second, first) if is_year_first else (first, second)
        month = str(month_named(names[0]))
    elif len(parts[0]) == 4 or (order == "ymd" and len(parts[2]) < 4) or "年" in text:
        year, month, day = parts
    else:
        day, month, year = parts if order == "dmy" else (parts[1], parts[0], parts[2])
    return datetime.date(full_year(year), int(month), int(day)) if len(year) in (2, 4) else None


def full_year(digits: str) -> int:
    """Logs are of the past, so a two-digit year beyond the next belongs to the last century."""
    if len(digits) == 4:
        return int(digits)
    year = 2000 + int(digits)
    return year if year <= datetime.date.today().year + 1 else year - 100
