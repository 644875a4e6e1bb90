"""A trim or a list as a heading writes it: -1.5, 0.5F, Tr=2, H2P, 1' 6" aft, even keel."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from sheets.capacity.words import AXIS_OF, axes_in, meaning, only, sides_in, without_temperature
from sheets.gauges import LENGTHS, parse_inches, units_named
from sheets.grid import is_broken, words_of
from sheets.numbers import without_float_noise
from sheets.vocabulary import ideas

_CUBIC = re.compile(r"(?i)(?<![a-z])[mм]\^?[3³](?![\d.,])")
_FRACTION = r"(?:\d+[ -])?\d+/[1-9]\d*|\d* ?[¼½¾]"
_FIGURE = re.compile(
    r"(?P<sign>[-+] ?)?(?:"
    r"(?P<degrees>\d+) ?° ?(?P<minutes>\d+) ?'"
    r"|(?P<feet>\d+ ?(?:'|ft\.?)[ -]*\d+(?:[.,]\d+)? ?(?:\"|''|in\b)?)"
    rf"|(?P<fraction>{_FRACTION})"
    r"|(?P<plain>\d*[.,]\d+|\d+)"
    r") ?(?P<unit>''|['\"°])?",
    re.ASCII,
)
# Japanese yards print a triangle for a minus.
_SIGN = re.compile(r"(?:\(([-+])\)|[▲△]) ?(?=\d)")
_EXPONENT = re.compile(r"[-+]?\d(?:[.,]\d{1,15})?[eE][-+]?0?\d", re.ASCII)
_LOOKALIKES = str.maketrans("−–－’′”″º˚＋．０１２３４５６７８９", "---''\"\"°°+.0123456789")


@dataclass(frozen=True)
class Mark:
    figure: Decimal
    along: str = ""
    # More than one where a letter has two meanings: S is starboard, or stern.
    sides: frozenset[str] = frozenset()
    unit: str = ""
    # The minus is a pair of brackets or a loose dash, which may be mere punctuation.
    has_weak_minus: bool = False
    # The letters before the figure.
    prefix: str = ""


@lru_cache(maxsize=2**12)
def mark_in(text: str) -> Mark | None:
    """
    >>> [(str(m.figure), m.along, *m.sides) for m in map(mark_in, ("0.5F", "Tr=-1", "H2P"))]
    [('0.5', '', 'head'), ('-1', 'trim'), ('2', 'list', 'port')]
    >>> mark_in("1' 6\\"").figure, mark_in("Volume m3 at 15 C"), mark_in("98 %")
    (Decimal('1.5'), None, None)
    """
    if is_broken(text):
        return None
    if _EXPONENT.fullmatch(text):
        return Mark(without_float_noise(Decimal(text.replace(",", "."))))
    found = meaning(text)
    text = _CUBIC.sub(" ", without_temperature(text)).translate(_LOOKALIKES)
    text = _SIGN.sub(lambda sign: sign[1] or "-", text)
    matches = list(_FIGURE.finditer(text[:200]))
    if found & {"other", "weight", "temperature", "page"} or len(matches) > 1:
        return None
    if not matches:
        along = "trim" if "even" in found else "list" if "upright" in found else ""
        return Mark(Decimal(0), along) if along else None
    [match] = matches
    before, after = text[: match.start()], text[match.end() :]
    rest, prefix = f"{before} {after}", "".join(words_of(before))
    letters = letters_in(rest)
    along = only(axes_in(rest))
    if match["degrees"] or match["unit"] == "°" or "degree" in found:
        along = along or "list"
    elif prefix == "h" and letters & {"port", "starboard"}:
        along, letters = "list", letters_in(after)
    elif "trim" in letters:
        along = along or "trim"
    is_bracketed = (before.strip(), after.strip()) == ("(", ")")
    is_weak = is_bracketed or after.strip() == "-" or (match["sign"] == "- " and bool(prefix))
    figure, unit = _figure(match)
    return Mark(
        -figure + 0 if is_weak or "-" in (match["sign"] or "") else figure,
        along,
        frozenset(sides_in(rest)) or letters & {*AXIS_OF},
        unit or only({*units_named(" ".join(words_of(after)[:1]), LENGTHS)}),
        is_weak,
        prefix,
    )


def letters_in(text: str) -> frozenset[str]:
    return ideas("letter", text.replace(".", " "))


def _figure(match: re.Match[str]) -> tuple[Decimal, str]:
    unit = {"'": "ft", '"': "in", "''": "in"}.get(match["unit"], "")
    if match["degrees"]:
        return without_float_noise(int(match["degrees"]) + Decimal(match["minutes"]) / 60), ""
    if match["feet"] and (inches := parse_inches(match["feet"])) is not None:
        return without_float_noise(inches / 12), "ft"
    if match["fraction"]:
        return without_float_noise(parse_inches(match["fraction"]) or Decimal(0)), unit
    digits = match["plain"] or re.split(r"\D", match["feet"])[0]
    return Decimal(digits.replace(",", ".")), unit
