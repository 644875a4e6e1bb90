"""What a remark, a flag or a footnote says about whether a voyage counts."""

import re
from dataclasses import dataclass
from functools import lru_cache

from sheets.logs.headings import other_end
from sheets.vocabulary import Term, ideas, terms

VESSEL_BASIS, AFTER_DRY_DOCK, AGREED = "vessel-basis", "after-dry-dock", "agreed"
GROUNDS = (VESSEL_BASIS, "maiden", AFTER_DRY_DOCK, "inaccurate")
_REACH = 3


@dataclass(frozen=True, slots=True)
class Telling:
    # The ground that the words name, if any.
    ground: str = ""
    # They say that the voyage is out, with a ground or without.
    excludes: bool = False
    # Nothing in them points another way.
    is_plain: bool = False


@lru_cache(maxsize=2**14)
def telling(text: str, end: str = "") -> Telling | None:
    """None for words with no bearing on the factor of the log `end`.

    >>> telling("STS off Lomé")
    Telling(ground='vessel-basis', excludes=False, is_plain=True)
    >>> telling("Last before dry dock"), telling("Good weather")
    (Telling(ground='', excludes=False, is_plain=False), None)
    """
    found = terms("remark", text)
    said = {idea for term in found for idea in term.ideas}
    if not said & {*GROUNDS, "excluded", "doubt"}:
        return Telling() if _is_about_measuring(text) else None
    meant = {
        idea for n, term in enumerate(found) if not _is_denied(found, n) for idea in term.ideas
    }
    ground = next((one for one in GROUNDS if one in meant), "")
    excludes = "excluded" in meant
    unknown = sum(not term.ideas and not term.words.isdecimal() for term in found)
    if said & {*GROUNDS} == {VESSEL_BASIS} and not meant & {VESSEL_BASIS, "excluded", "doubt"}:
        # "Next voyage STS" is not about this row, but it is about one.
        return Telling() if "next" in said else None
    # "Slops excluded", "bunkered by STS", or "discharged by STS" in a load log.
    if "aside" in said or (end and other_end(end) in said and end not in said):
        return Telling("" if "aside" in said else ground, excludes)
    if excludes:
        if not ground and AGREED in said:
            ground = AGREED
        return Telling(ground, True, True)
    is_plain = {AFTER_DRY_DOCK: "after" in said, "inaccurate": not unknown}.get(
        ground, bool(ground)
    )
    return Telling(ground, False, is_plain)


def is_rule(text: str) -> bool:
    """Printed forms say in general which voyages to leave out."""
    said = ideas("remark", text)
    return len(said & {*GROUNDS}) > 1 or ("rule" in said and not re.search(r"\d", text[3:]))


def _is_about_measuring(text: str) -> bool:
    """Words that no list has may still say where a figure came from."""
    said = ideas("log", text)
    return len(terms("log", text)) > 1 and (
        {"bill", "vessel"} <= said
        or {"bill", "ratio"} <= said
        or bool(said & {"obq", "rob"} and re.search(r"\d", text))
    )


def _is_denied(found: tuple[Term, ...], index: int) -> bool:
    """ "No STS", "before dry dock", "STS cancelled"."""
    before, after = found[max(index - _REACH, 0) : index], found[index + 1 : index + _REACH]
    return any("not" in term.ideas for term in before) or any(
        "cancelled" in term.ideas for term in after
    )
