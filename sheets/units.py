"""Units of cargo quantity, as headers, titles and cells name them."""

import re
from decimal import Decimal

from sheets.grid import Cell
from sheets.vocabulary import ideas, terms

UNITS = ("bbl", "m3", "lt", "mt")
# Logs are not kept in these: the unit that each becomes, and how many of it make one of that.
CONVERTIBLE = {"kg": ("mt", Decimal(1000)), "l": ("m3", Decimal(1000)), "gal": ("bbl", Decimal(42))}
THOUSANDS = "1000"
_ALSO_OTHER_WORDS = {"mt", "mts", "lt", "tm", "kl", "т", "мт"}
_SCALED = re.compile(
    r"(?i)(?<![\d.,])(1[,. ]?|')000s? ?(bbl|barr|bls|m3|m³|cbm|lit|l\b|lt|mt|ton|gal)"
    r"|[x×] ?1[,. ]?000\b|\b(thousands?|miles de)\b"
)


def unit_named(text: str) -> str:
    """The unit that the whole text names, or "".

    >>> unit_named("BBLS"), unit_named("m³"), unit_named("gallons")
    ('bbl', 'm3', '')
    """
    found = terms("unit", text)
    return min(found[0].ideas & {*UNITS}, default="") if len(found) == 1 else ""


def units_in(text: str) -> set[str]:
    return {*UNITS} & ideas("unit", text)


def is_scaled(text: str) -> bool:
    """
    >>> [is_scaled(text) for text in ("TCV (x1,000 bbl)", "Miles de litros", "Tank 1000")]
    [True, True, False]
    """
    return bool(_SCALED.search(text))


def foreign_unit_in(text: str) -> str:
    """A unit that logs are not kept in, or a multiple of any.

    >>> foreign_unit_in("Vessel TCV (US gal)"), foreign_unit_in("Shore, 1000 bbl")
    ('gal', '1000')
    """
    return THOUSANDS if is_scaled(text) else min(ideas("unit", text) - {*UNITS}, default="")


def unit_in_title(lines: list[str]) -> str:
    """The one unit that a title block states. "M/T Consensus" is a motor tanker, not tonnes.

    >>> unit_in_title(["Vessel: M/T Consensus", "Units: BBLS"]), unit_in_title(["MT Consensus"])
    ('bbl', '')
    """
    found: set[str] = set()
    for line in lines:
        said = terms("unit", line)
        is_bracketed = re.search(r"[(\[]m\.?/?t\.?[)\]]", line, re.IGNORECASE)
        for before, term in zip((None, *said), said, strict=False):
            is_announced = before and (
                before.ideas
                or before.words in ("in", "en", "em")
                or "unit" in ideas("log", before.words)
            )
            if term.words not in _ALSO_OTHER_WORDS or is_bracketed or is_announced:
                found |= term.ideas & {*UNITS}
    return found.pop() if len(found) == 1 else ""


def split_unit(cell: Cell) -> tuple[Cell, str]:
    """
    >>> split_unit("849,442 bbls"), split_unit("12 apples")
    (('849,442', 'bbl'), ('12 apples', ''))
    """
    if isinstance(cell, str) and not cell.isdecimal() and len(cell) < 60:
        match = re.fullmatch(r"([-+]?[\d.,' \xa0\u202f]*\d)\s*([^\W\d_].*)", cell)
        if match and (unit := unit_named(match[2])):
            return match[1], unit
    return cell, ""
