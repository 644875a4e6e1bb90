"""Dates as people and spreadsheets write them, in English and Spanish."""

import datetime
import re
from collections.abc import Iterable

from lingo import gettext as _
from sheets.grid import Cell, text_of

ORDERS = ("dmy", "mdy")
EARLIEST = datetime.date(1950, 1, 1)
LATEST = datetime.date(2199, 12, 31)

_MONTH_NAMES = (
    "january enero",
    "february febrero",
    "march marzo",
    "april abril",
    "may mayo",
    "june junio",
    "july julio",
    "august agosto",
    "september septiembre setiembre",
    "october octubre",
    "november noviembre",
    "december diciembre",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in (3, 4, None)
}
_WEEKDAY = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun|lun|martes|mi[eé]|jue|vie|s[aá]b|dom)[a-z]*\.?,?\s+"
)
_TIME = re.compile(
    r"\s+\d{4}\s*(?:lt|utc|z|hrs?)$|"
    r"(?:t|,?\s+)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?\s?m\.?)?"
    r"\s*(?:z|utc|gmt|lt|hrs?|[-+]\d\d(?::?\d\d)?)?$"
)
_FILLERS = {"de", "del", "of", "st", "nd", "rd", "th"}
_SERIAL_ZERO = datetime.date(1899, 12, 30)


def parse_date(cell: Cell, order: str) -> datetime.date:
    """Read a date; `order` settles 03/04/2026 and nothing else.

    >>> {parse_date(cell, "dmy") for cell in ("30/10/2011", "30 de octubre de 2011", 40846.0)}
    {datetime.date(2011, 10, 30)}
    """
    shown = {"text": text_of(cell)[:40]}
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


def _try(cell: Cell, order: str) -> datetime.date | None:
    try:
        return parse_date(cell, order)
    except ValueError:
        return None


def _from_text(text: str, order: str) -> datetime.date | None:
    text = _TIME.sub("", _WEEKDAY.sub("", text.casefold().strip().removeprefix("'")))
    if serial := re.fullmatch(r"([0-9]{5})(?:[.,]\d+)?", text):
        return _SERIAL_ZERO + datetime.timedelta(days=int(serial[1]))
    if compact := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)", text):
        return datetime.date(*map(int, compact.groups()))
    parts = [part for part in re.findall(r"[0-9]+|[a-z]+", text) if part not in _FILLERS]
    if len(parts) != 3:
        return None
    names = [part for part in parts if part.isalpha()]
    if names:
        if len(names) > 1 or names[0] not in _MONTHS:
            return None
        first, second = (part for part in parts if part.isdigit())
        day, year = (second, first) if len(first) == 4 else (first, second)
        month = str(_MONTHS[names[0]])
    elif len(parts[0]) == 4:
        year, month, day = parts
    else:
        day, month, year = parts if order == "dmy" else (parts[1], parts[0], parts[2])
    return datetime.date(_full_year(year), int(month), int(day)) if len(year) in (2, 4) else None


def _full_year(digits: str) -> int:
    """Logs are of the past, so a two-digit year beyond the next belongs to the last century."""
    if len(digits) == 4:
        return int(digits)
    year = 2000 + int(digits)
    return year if year <= datetime.date.today().year + 1 else year - 100
