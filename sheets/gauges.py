"""Heights and tank volumes as tables write them, feet and inches included."""

import re
import unicodedata
from decimal import Decimal

from sheets.grid import Cell, words_of
from sheets.numbers import without_float_noise
from sheets.units import is_scaled
from sheets.vocabulary import ideas

# Each unit, with its size in millimetres or in litres. Their spellings are in the vocabulary.
LENGTHS = {"mm": "1", "cm": "10", "m": "1000", "in": "25.4", "ft": "304.8"}
VOLUMES = {"m3": "1000", "l": "1", "bbl": "158.987294928", "gal": "3.785411784"}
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
    is_other = units is VOLUMES and (is_scaled(text) or "other" in ideas("volume", text))
    return found[0] if len(found) == 1 and not is_other else ""


def units_named(text: str, units: dict[str, str]) -> list[str]:
    """Before another word, "in" is only a word.

    >>> units_named("Level in tank", LENGTHS), units_named("Level (in) of tank", LENGTHS)
    ([], ['in'])
    """
    words = " ".join(words_of(re.sub(r"(?i)[(\[]in\.?[)\]]", " inches ", text)))
    words = re.sub(r"(?<!ft )\bin (?=[a-z])", "", words)
    named = ideas("length" if units is LENGTHS else "volume", words)
    found = [unit for unit in units if unit in named]
    if len(found) > 1 and "in" in found and "ft" not in found:
        found.remove("in")
    return found


def convert_length(length: Decimal, unit: str, to: str) -> Decimal:
    """As it is, if either unit is not known.

    >>> convert_length(Decimal("1.5"), "ft", "in")
    Decimal('18.0')
    """
    if not unit or not to or unit == to:
        return length
    return without_float_noise(length * Decimal(LENGTHS[unit]) / Decimal(LENGTHS[to]))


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
