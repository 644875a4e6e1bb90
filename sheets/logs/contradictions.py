"""Remarks that go against their own row: by its unit, its figures, its log or its ship."""

import re
from contextlib import suppress
from decimal import Decimal

from sheets.logs.captions import vessel_in, vessel_key
from sheets.logs.entries import Entry
from sheets.logs.headings import other_end, stated_end
from sheets.logs.layout import Part
from sheets.logs.rows import LogRow
from sheets.numbers import MARKS, parse_number
from sheets.units import foreign_unit_in, unit_in_title, unit_named
from sheets.vocabulary import ideas, terms

_NEAR = Decimal("0.05")
_LONGEST = 300
# Not a part of a date, a time or a reference.
_FIGURE = re.compile(r"(?<![\w/#.,-])(?<!\d:)\d+(?:[.,']\d+|[ \xa0]\d{3}\b)*(?![\d/:-]|[.,]\d)")
_WITH_UNIT = re.compile(r"\d\s*(?i:metric |long |cubic |us )?[^\W\d][\w/³]*")
# After a figure, MT is tonnes.
_SHIP = re.compile(r"(?<!\d )\b(?:M[./]?[TV]|[BN]/T)\.? [A-Z].*")
_ABOUT_FIGURES = {"amount", "tcv", "gsv", "ratio"}


def contradicted(part: Part, text: str, entries: list[Entry]) -> list[Entry]:
    """Those of the entries that bear this remark and are not what it says."""
    text = text[:_LONGEST]
    # Bunkers and slops come in their own units, and from other ships.
    if "aside" in ideas("remark", text):
        return []
    if _names_other_log(text, part.end):
        return entries
    ship, unit, figures = _ship_in(text), _unit_in(text), _figures_in(text)
    return [
        entry
        for entry in entries
        if (ship and ship not in {*part.source.own_names, vessel_key(entry.draft.line.vessel)})
        or (unit and unit != entry.row.unit)
        or any(_rivals(figure, entry.row) for figure in figures)
    ]


def unit_announced(text: str) -> str:
    """The unit that a line between the rows gives to those under it."""
    text = text[:_LONGEST]
    return "" if "aside" in ideas("remark", text) or _SHIP.search(text) else _unit_in(text)


def _names_other_log(text: str, end: str) -> bool:
    """ "Discharged at Gale" only says where the cargo went."""
    is_about_row = ideas("log", text) & _ABOUT_FIGURES or len(terms("log", text)) == 1
    return bool(is_about_row) and stated_end(text) == other_end(end)


def _ship_in(text: str) -> str:
    found = _SHIP.search(text)
    return vessel_key(vessel_in([found[0]])) if found else ""


def _unit_in(text: str) -> str:
    """The unit said of the row. In "68,000 tonnes" it is said of that figure alone."""
    rest = _WITH_UNIT.sub(" ", re.sub(r"(?i)\bm3\b", "m³", text))
    if "property" in ideas("log", rest):
        return ""
    bare = " ".join(term.words for term in terms("log", rest) if "amount" not in term.ideas)
    return unit_named(bare) or unit_in_title([rest]) or foreign_unit_in(rest)


def _figures_in(text: str) -> set[Decimal]:
    """By either decimal mark. What was nominated is always near what was loaded."""
    figures = set()
    for written in () if "nominated" in ideas("log", text) else _FIGURE.findall(text):
        for mark in MARKS.values():
            with suppress(ValueError):
                figures.add(parse_number(written, mark))
    return figures


def _rivals(figure: Decimal, row: LogRow) -> bool:
    """Near one of the row's quantities, and yet none of them."""
    if row.date and figure == row.date.year:
        return False
    gap = min(abs(figure - own) for own in (row.vessel_tcv, row.net, row.shore_tcv or row.net))
    return 1 <= gap <= figure * _NEAR
