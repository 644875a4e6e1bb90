"""Heights and tank volumes as tables write them, feet and inches included."""

import re
import unicodedata
from decimal import Decimal

from sheets.grid import Cell, words_of
from sheets.units import is_scaled

LENGTHS = {
    "mm": r"mm|millimet\w+|milimetros?",
    "cm": r"cms?|centimet\w+",
    "m": r"m|met(er|re|ro)s?|mtrs?",
    "in": r"in|ins|inch(es)?|pulg(adas?)?",
    "ft": r"ft|feet|foot|pies?",
}
VOLUMES = {
    "m3": r"m3|cbm|cu m|cubic met\w+|metros? cubicos?",
    "l": r"l|lts?|ltrs?|lit(er|re|ro)s?",
    "bbl": r"bbls?|barrels?|barril(es)?|bls",
    "gal": r"gals?|gallons?|galon(es)?",
}
_IMPERIAL = {"imp", "imperial", "uk"}
_INCHES = r"(?:(?P<inches>\d+(?:[.,]\d+)?)(?![\d/]))?[ -]*(?:(?P<top>\d+)/(?P<bottom>[1-9]\d*))?"
_FEET_AND_INCHES = re.compile(
    rf"(?:(?P<feet>\d+) ?(?:'|ft\.?|-(?=\d+(?![\d/])))[ -]*)?{_INCHES} ?(?:\"|''|in\.?)?", re.ASCII
)


def unit_of(text: str, units: dict[str, str]) -> str:
    """The one unit that a heading names, or "".

    >>> unit_of("Ullage in cm", LENGTHS), unit_of("innage_in", LENGTHS), unit_of("cu m", LENGTHS)
    ('cm', 'in', '')
    >>> unit_of("Imp. gallons", VOLUMES), unit_of("1000 litres", VOLUMES)
    ('', '')
    """
    found = units_named(text, units)
    is_other = units is VOLUMES and (is_scaled(text) or {*words_of(text)} & _IMPERIAL)
    return found[0] if len(found) == 1 and not is_other else ""


def units_named(text: str, units: dict[str, str]) -> list[str]:
    """Before another word, "in" is only a word.

    >>> units_named("Level in tank", LENGTHS), units_named("Level (in) of tank", LENGTHS)
    ([], ['in'])
    """
    words = " ".join(words_of(re.sub(r"(?i)[(\[]in\.?[)\]]", " inches ", text)))
    words = re.sub(r"(?<!ft )\bin (?=[a-z])", "", words)
    if units is LENGTHS:
        words = re.sub(VOLUMES["m3"], "", words)
    found = [unit for unit, pattern in units.items() if re.search(rf"\b({pattern})\b", words)]
    if len(found) > 1 and "in" in found and "ft" not in found:
        found.remove("in")
    return found


def parse_inches(cell: Cell) -> Decimal | None:
    """Inches, if the cell is written in feet and inches or with a fraction; else None.

    >>> [parse_inches(text) for text in ("12' 3 1/4\\"", "12-03", "3½", "12.5")]
    [Decimal('147.25'), Decimal('147'), Decimal('3.5'), None]
    """
    if not isinstance(cell, str) or len(cell) > 30:
        return None
    text = re.sub("([¼-¾⅛-⅞])", r" \1", cell.translate(str.maketrans("’′”″", "''\"\"")))
    text = unicodedata.normalize("NFKC", text).replace("⁄", "/").strip()
    match = _FEET_AND_INCHES.fullmatch(text)
    if not match or not (match["feet"] or match["top"]):
        return None
    inches = Decimal((match["inches"] or "0").replace(",", "."))
    inches += Decimal(match["top"] or 0) / int(match["bottom"] or 1)
    return None if match["feet"] and inches >= 12 else int(match["feet"] or 0) * 12 + inches
