"""Units of cargo quantity, as headers, titles and cells name them."""

import re

from sheets.grid import Cell, words_of

_SPELLINGS = {
    "bbl": r"(us )?(bbls?|barrels?|barril(es)?|bls)",
    "m3": r"m3|m 3|cbm|cu m|cubic met(er|re)s?|metros? cubicos?",
    "lt": r"lt|(long|l) ?tons?|toneladas? largas?",
    "mt": r"mts?|tm|(metric|m) ?(tons?|tonnes?)|tonnes?|toneladas?(?! larga)( metricas?)?",
}
UNITS = tuple(_SPELLINGS)
_WITHIN = {unit: re.compile(rf"\b(?:{pattern})\b") for unit, pattern in _SPELLINGS.items()}
_FOREIGN = re.compile(r"\b(gal(?=s?\b|lons?\b|on(es)?\b)|lit(?=(er|re|ro)s?\b)|short(?= tons?\b))")
_SCALED = re.compile(
    r"(?i)(?<![\d.,])(1[,. ]?|')000s? ?(bbl|barr|bls|m3|m³|cbm|lit|l\b|lt|mt|ton|gal)"
    r"|[x×] ?1[,. ]?000\b|\b(thousands?|miles de)\b"
)


def unit_named(text: str) -> str:
    """The unit that the whole text names, or "".

    >>> unit_named("BBLS"), unit_named("m³"), unit_named("gallons")
    ('bbl', 'm3', '')
    """
    words = " ".join(words_of(text))
    return next((unit for unit, pattern in _WITHIN.items() if pattern.fullmatch(words)), "")


def units_in(text: str) -> set[str]:
    words = " ".join(words_of(text))
    return {unit for unit, pattern in _WITHIN.items() if pattern.search(words)}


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
    found = _FOREIGN.search(" ".join(words_of(text)))
    return "1000" if is_scaled(text) else found[0] if found else ""


def unit_in_title(lines: list[str]) -> str:
    """The one unit that a title block states. "M/T Consensus" is a motor tanker, not tonnes.

    >>> unit_in_title(["Vessel: M/T Consensus", "Units: BBLS"]), unit_in_title(["MT Consensus"])
    ('bbl', '')
    """
    found: set[str] = set()
    for line in lines:
        words = " ".join(words_of(line))
        as_unit = re.search(r"\b(units?|unidad(es)?|in|en|bbls?|m3) mts?\b", words) or re.search(
            r"[(\[]m\.?/?t\.?[)\]]", line, re.IGNORECASE
        )
        found |= units_in(words if as_unit else re.sub(r"\b(mts?|lt|tm)\b", "", words))
    return found.pop() if len(found) == 1 else ""


def split_unit(cell: Cell) -> tuple[Cell, str]:
    """
    >>> split_unit("849,442 bbls"), split_unit("12 apples")
    (('849,442', 'bbl'), ('12 apples', ''))
    """
    if isinstance(cell, str) and not cell.isdigit() and len(cell) < 60:
        match = re.fullmatch(r"([-+]?[\d.,' \xa0\u202f]*\d)\s*([^\W\d_].*)", cell)
        if match and (unit := unit_named(match[2])):
            return match[1], unit
    return cell, ""
