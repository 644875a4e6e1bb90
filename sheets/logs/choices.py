"""The short answers of a log's columns, in the spellings people use."""

from functools import lru_cache

from lingo import gettext as _
from sheets.grid import Cell, text_of
from sheets.logs.headings import ENDS
from sheets.units import UNITS, unit_named
from sheets.vocabulary import ideas, terms

_YES_NO = ("same_vcf", "arrival_figures", "active_shore_tank")
_ALLOWED = {
    "gauging": "M, A",
    "basis": "S, VVEF, V",
    "direction": ", ".join(ENDS),
    "unit": ", ".join(UNITS),
}
CHOICE_FIELDS = ("gauging", "basis", *_YES_NO)


def said_in(cell: Cell) -> frozenset[str]:
    return ideas("remark", text_of(cell))


def yes_or_no(cell: Cell) -> bool | None:
    if cell in ("✓", "✔", "√", "☑", "+"):
        return True
    if cell in ("✗", "✘", "☐"):
        return False
    said = said_in(cell)
    return "yes" in said if said & {"yes", "no"} else None


@lru_cache(maxsize=2**12)
def choice_in(field: str, text: str) -> str | bool | None:
    """None if the text is not one of the field's choices.

    >>> choice_in("basis", "Vessel with VEF"), choice_in("same_vcf", "Sí")
    ('VVEF', True)
    """
    said = said_in(text)
    if field in _YES_NO:
        return yes_or_no(text)
    if field == "unit":
        return unit_named(text) or None
    if field == "gauging":
        return "M" if "manual" in said else "A" if "automatic" in said else None
    if field == "direction":
        ends = said & {*ENDS}
        return min(ends) if len(ends) == 1 and len(terms("remark", text)) < 6 else None
    return _basis(text, said)


def why_not_a_choice(field: str, text: str) -> str:
    allowed = _ALLOWED.get(field) or _("yes, no")
    return _("“%(text)s” is none of: %(allowed)s.") % {"text": text[:40], "allowed": allowed}


def _basis(text: str, said: frozenset[str]) -> str | None:
    heading_ideas = ideas("log", text)
    with_vef = "with_vef" in said or ("corrected" in heading_ideas) or text.casefold() == "vvef"
    if "vessel-basis" in said or ("vessel" in said and "shore" not in said):
        return "VVEF" if with_vef else "V"
    if "not" in said or "vessel" in said:
        return None
    if "shore" in said or "shore" in heading_ideas:
        return "S"
    return "VVEF" if with_vef else None
