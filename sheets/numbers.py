"""Numbers as people write them."""

import math
import re
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal

from lingo import gettext as _
from sheets.grid import Cell, is_broken, text_of

MARKS = {"point": ".", "comma": ","}
PLACES = 6
LIMIT = Decimal(10) ** 12


def _pattern(mark: str) -> re.Pattern[str]:
    group = "[,' ]" if mark == "." else "[.' ]"
    # Groups of three, or the Indian 8,49,442.
    grouped = rf"[1-9]\d{{0,2}}(?P<g>{group})(?:(?:\d{{3}}(?P=g))*|(?:\d\d(?P=g))+)\d{{3}}"
    return re.compile(
        rf"(?P<sign>[-+]?)(?P<whole>{grouped}|\d*)(?:{re.escape(mark)}(?P<part>\d*))?"
        r"(?P<exponent>[eE][-+]?\d{1,4})?",
        re.ASCII,
    )


_PATTERNS = {mark: _pattern(mark) for mark in MARKS.values()}
_LOOKALIKES = str.maketrans("\xa0\u202f\u2009’−–０１２３４５６７８９，．", "   '--0123456789,.")


def parse_number(cell: Cell, mark: str) -> Decimal:
    """Read a number whose decimal mark is known; anything else between digits must group them.

    >>> parse_number("849,442", "."), parse_number("849.442,50", ",")
    (Decimal('849442'), Decimal('849442.50'))
    >>> parse_number("849,44", ".")
    Traceback (most recent call last):
    ValueError: “849,44” is not a number with a decimal point.
    """
    value = _value(cell, mark)
    if value is not None and abs(value) < LIMIT:
        return value
    shown = {"text": text_of(cell)[:40]}
    if is_broken(cell):
        raise ValueError(why_broken(cell))
    if value is None and _value(cell, "," if mark == "." else ".") is None:
        raise ValueError(_("“%(text)s” is not a number.") % shown)
    if value is None and mark == ".":
        raise ValueError(_("“%(text)s” is not a number with a decimal point.") % shown)
    if value is None:
        raise ValueError(_("“%(text)s” is not a number with a decimal comma.") % shown)
    raise ValueError(_("“%(text)s” is too large.") % shown)


def why_broken(cell: Cell) -> str:
    if str(cell).startswith("="):
        message = _(
            "“%(text)s” is a formula with no stored value. Open the file in a spreadsheet program "
            "and save it again."
        )
    else:
        message = _("“%(text)s” is a formula's error, not a figure. Mend the formula.")
    return message % {"text": text_of(cell)[:40]}


def without_float_noise(value: Decimal) -> Decimal:
    """Formulas leave tails such as 848602.0000000001; nothing is measured to seven places."""
    if int(value.as_tuple().exponent) >= -PLACES:
        return value
    return value.quantize(Decimal(1).scaleb(-PLACES), ROUND_HALF_UP)


def is_number(cell: Cell) -> bool:
    return _value(cell, ".") is not None or _value(cell, ",") is not None


def evident_marks(cells: Iterable[Cell]) -> tuple[str, Cell | None]:
    """The mark that most of the cells demand ("" if none does), and a cell that reads both ways.

    >>> evident_marks(["1.001", "12.5"]), evident_marks(["1.001", "12"])
    (('.', '1.001'), ('', '1.001'))
    """
    votes = dict.fromkeys(MARKS.values(), 0)
    doubtful = None
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            fitting = [mark for mark in votes if _value(cell, mark) is not None]
            if len(fitting) == 1:
                votes[fitting[0]] += 1
            elif fitting and doubtful is None:
                doubtful = cell
    return max(votes, key=votes.__getitem__) if any(votes.values()) else "", doubtful


def _value(cell: Cell, mark: str) -> Decimal | None:
    if isinstance(cell, float):
        return Decimal(f"{cell:.15g}") if math.isfinite(cell) else None
    if not isinstance(cell, str) or len(cell) > 60:
        return None
    if cell.isdigit() and cell.isascii():
        return Decimal(cell)
    text = cell.translate(_LOOKALIKES).strip().removeprefix("'")
    if text.endswith((".-", ",-")):
        text = text[:-2]
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    match = _PATTERNS[mark].fullmatch(text)
    if not match or not (match["whole"] or match["part"]):
        return None
    whole = match["whole"].replace(match["g"], "") if match["g"] else match["whole"]
    return Decimal(f"{match['sign']}{whole or 0}.{match['part'] or ''}{match['exponent'] or ''}")
