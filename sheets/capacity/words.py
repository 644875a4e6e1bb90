"""What the words of a heading, title or footnote mean."""

import re
import unicodedata
from functools import lru_cache

from sheets.vocabulary import Term, ideas, terms

GAUGES = frozenset({"innage", "ullage", "gauge"})
# A note with any of these may change a figure.
WEIGHTY = {"added", "subtracted", "scale", "warning", "positive", "negative"}
# For each axis, the side that is stored as positive comes first.
SIDES = {"trim": ("stern", "head"), "list": ("starboard", "port")}
AXIS_OF = {side: along for along, sides in SIDES.items() for side in sides}
OPPOSITE = {a: b for sides in SIDES.values() for a, b in (sides, sides[::-1])}

_BETWEEN_LETTER_AND_DIGIT = re.compile(
    r"(?<=\d)(?=[^\W\d_])|(?<=[^\W\d_])(?=\d)(?!(?<=[mMмМμ])3(?![\d.,]))"
)
_TEMPERATURE = re.compile(
    r"(?i)(?:\b(?:at|a)|@) ?\d+ ?°? ?C\b|\b(?:15|20) ?°? ?C\b|\b60 ?°? ?F\b|\d+ ?(?:℃|°C\b)"
)
# Not the 3 of m3.
_FIGURE = re.compile(r"(?<![mMмМμ^])\d")
# "Trim = Ta - Tf", or the other way round.
_DRAFTS = re.compile(r"(?i)= ?(?:([td]a(?:ft)? ?- ?[td]f(?:wd)?)|[td]f(?:wd)? ?- ?[td]a(?:ft)?)\b")
_BELOW_ZERO = re.compile(r"[<≤]=? ?0(?![.,]?\d*[1-9])")
_ABOVE_ZERO = re.compile(r"[>≥]=? ?0(?![.,]?\d*[1-9])")
_PLUS = re.compile(r"\+(?! ?\d)")
_MINUS = re.compile(
    r"(?i)[(\[] ?- ?[)\]]|-ve\b|(?<!\w)- ?[=:]|[=:] ?-(?! ?\d)|[\"'“]-[\"'”]|\(- |-\)"
)


def spaced(text: str) -> str:
    """
    >>> spaced("H2P"), spaced("COT3P m³")
    ('H 2 P', 'COT 3 P m3')
    """
    return _BETWEEN_LETTER_AND_DIGIT.sub(" ", unicodedata.normalize("NFKC", text))


def without_temperature(text: str) -> str:
    """In "Volume at 15 C", there is neither a trim of 15 nor a centre tank."""
    return _TEMPERATURE.sub(" ", text)


def table_terms(text: str) -> tuple[Term, ...]:
    return terms("table", spaced(text))


@lru_cache(maxsize=2**12)
def meaning(text: str) -> frozenset[str]:
    return ideas("table", spaced(text))


def has_figure(text: str) -> bool:
    return bool(_FIGURE.search(text))


def is_unit(word: str) -> bool:
    return bool(ideas("length", word) or ideas("volume", word))


def unknown_words(text: str) -> list[str]:
    """
    >>> unknown_words("Ullage table (cm) 2, Consensus")
    ['consensus']
    """
    words = [term.words for term in table_terms(text) if not term.ideas]
    units = {
        word
        for subject in ("length", "volume")
        for term in terms(subject, " ".join(words))
        for word in term.words.split()
        if term.ideas
    }
    return [word for word in words if not word.isdecimal() and word not in units]


def gauge_in(text: str) -> str:
    found = meaning(text)
    return "ullage" if "ullage" in found else "innage" if "innage" in found else ""


def axes_in(text: str) -> set[str]:
    return {along for along in SIDES if along in meaning(text)}


def sides_in(text: str) -> list[str]:
    return [side for term in table_terms(text) for side in AXIS_OF if side in term.ideas]


def only(found: set[str] | frozenset[str]) -> str:
    """The one thing that was found, or "" if there are none or several."""
    named = found - {""}
    return next(iter(named)) if len(named) == 1 else ""


@lru_cache(maxsize=2**10)
def positive_sides(text: str) -> frozenset[str]:
    """The sides that a sign convention makes positive; none if it is not plainly one.

    >>> [sorted(positive_sides(text)) for text in ("by stern negative", "+ aft, - fwd; port (+)")]
    [['head'], ['port', 'stern']]
    >>> [sorted(positive_sides(text)) for text in ("Trim = draft fwd - draft aft", "Trim - aft")]
    [['head'], []]
    """
    text = re.sub("[−–]", "-", text)
    if not re.search("->|<-", text):
        text = _BELOW_ZERO.sub(" minus ", _ABOVE_ZERO.sub(" plus ", text))
    if drafts := _DRAFTS.search(text):
        return frozenset({"stern" if drafts[1] else "head"})
    sides, found = sides_in(text), meaning(text)
    if found & {"unless", "added", "subtracted"} or _is_about_the_figures(text):
        return frozenset()
    if "draft" in found:
        is_difference = len(set(sides)) == 2 and "+" not in text and "positive" not in found
        return frozenset(sides[:1] if is_difference and text.count("-") == 1 else ())
    worded = _MINUS.sub(" minus ", _PLUS.sub(" plus ", text))
    if _PLUS.search(text):
        worded = re.sub(r"(?<!\w)-(?! ?\d)|(?<=\w)-(?![\w ])", " minus ", worded)
    signs = [
        "positive" in term.ideas
        for term in table_terms(worded)
        if term.ideas & {"positive", "negative"}
    ]
    # "Negative (-)" says one thing twice.
    signs = signs[:1] if len(sides) == len(set(signs)) == 1 else signs
    if len(signs) != len(sides):
        return frozenset()
    return frozenset(s if plus else OPPOSITE[s] for s, plus in zip(sides, signs, strict=True))


def _is_about_the_figures(text: str) -> bool:
    """In "corrections are negative by the stern", the sign is not the trim's."""
    return any(
        "correction" in meaning(clause) and sides_in(clause)
        for clause in re.split(r"[,;.:(]| - ", text)
    )


def application_in(text: str) -> str:
    """Whether corrections are added or subtracted, if that is plainly said of all of them.

    >>> [application_in(text) for text in ("Deduct from the ullage", "Add if by the stern")]
    ['subtracted', '']
    """
    if by_formula := _application_by_formula(text):
        return by_formula
    clauses = [c for c in re.split(r"[;.]\s", text) if meaning(c) & {"added", "subtracted"}]
    said = " ".join(clauses)
    found = meaning(said)
    is_conditional = found & {"unless", "positive", "negative", *AXIS_OF}
    has_amount = any(term.words.isdecimal() for term in table_terms(said))
    return "" if is_conditional or has_amount else only(found & {"added", "subtracted"})


def _application_by_formula(text: str) -> str:
    """
    >>> [_application_by_formula(f"{left} ullage = ullage - corr.") for left in ("True", "Read")]
    ['subtracted', '']
    """
    left, _equals, right = re.sub("[−–]", "-", text).partition("=")
    start, *rest = re.split(r"([-+±])", right)
    is_plain = "result" in ideas("formula", left) and not sides_in(text) and "=" not in right
    if not is_plain or "correction" in meaning(start):
        return ""
    if not all("correction" in meaning(term) for term in rest[1::2]):
        return ""
    return {"+": "added", "-": "subtracted"}.get(only({*rest[::2]}), "")
