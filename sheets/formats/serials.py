"""Numbers that a cell's format turns into dates and times."""

import datetime
import re
from functools import lru_cache
from typing import Literal

Meaning = Literal["number", "date", "duration"]

# ECMA-376 part 1, 18.8.30. Those from 27 to 36 and from 50 to 58 are East Asian.
_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)}
_BUILT_IN_DURATION = 46
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_ZERO_1900 = datetime.date(1899, 12, 30)
_ZERO_1904 = datetime.date(1904, 1, 1)
_DAY = 86_400_000


def meaning_of_format(number: int, code: str | None) -> Meaning:
    if code:
        return meaning_of_code(code)
    if number == _BUILT_IN_DURATION:
        return "duration"
    return "date" if number in _BUILT_IN_DATES else "number"


@lru_cache(maxsize=2**10)
def meaning_of_code(code: str) -> Meaning:
    """
    >>> [meaning_of_code(code) for code in ("dd/mm/yy", "[h]:mm", '[Red]0.0 "days"', "0 m3")]
    ['date', 'duration', 'number', 'number']
    """
    code = _LITERAL.sub("", code).split(";")[0].lower()
    if re.search(r"\[(h+|m+|s+)\]", code):
        return "duration"
    code = re.sub(
        r"\[.*?\]|(?<=s)[.,]0+|general|standard|fixed|currency|scientific|yes/no", "", code
    )
    is_date = re.search("[dmyhs]", code) and not re.search("[0#?]|true", code)
    return "date" if is_date else "number"


def from_serial(serial: float, meaning: Meaning, from_1904: bool) -> float | str | datetime.date:
    """A time with no day, as a template's zero date is, comes as text.

    >>> from_serial(45671.5, "date", False), from_serial(0, "date", False)
    (datetime.date(2025, 1, 14), '00:00:00')
    """
    if meaning == "number" or not 0 <= serial < 2_900_000:
        return serial
    days, milliseconds = divmod(round(serial * _DAY), _DAY)
    if meaning == "duration":
        return str(datetime.timedelta(days, milliseconds=milliseconds))
    if not days:
        return str((datetime.datetime.min + datetime.timedelta(milliseconds=milliseconds)).time())
    if from_1904:
        return _ZERO_1904 + datetime.timedelta(days)
    # Excel counts a 29 February 1900 that never was.
    return _ZERO_1900 + datetime.timedelta(days + (days < 60))


def from_iso(text: str) -> str | datetime.date:
    """The days on which spreadsheets start counting stand for no day at all.

    >>> from_iso("2025-01-14T08:00:00.000"), from_iso("1899-12-31T12:30:00.000")
    (datetime.date(2025, 1, 14), '12:30:00')
    """
    if text.startswith(("1899-12-30", "1899-12-31", "1904-01-01")):
        return text[11:19] or "00:00:00"
    try:
        return datetime.date.fromisoformat(text[:10])
    except ValueError:
        return text
