"""What people write around a figure: units, footnote marks, several bills in one cell."""

import re

from sheets.grid import Cell, is_blank
from sheets.numbers import is_number
from sheets.units import split_unit

_SYMBOLS = r"\*+|#(?!\w)|[†‡§]+|[¹²³⁴⁵⁶⁷⁸⁹]\)?"
_BRACKETED = r"[(\[](?:\d|[a-zA-Z]|\*+)[)\]]"
_AT_END = re.compile(rf"(?<![mм])\s*({_SYMBOLS}|(?<=\S)\s*{_BRACKETED})$")
_AT_START = re.compile(r"(\*+|[†‡§]+)\s*")
_FOOTNOTE = re.compile(rf"(?i:notes?:?\s*)?({_SYMBOLS}|{_BRACKETED}|(?:\d|[a-z])\))")
_PLAIN_DIGITS = str.maketrans("¹²³⁴⁵⁶⁷⁸⁹", "123456789", "()[] ")


def split_mark(cell: Cell) -> tuple[Cell, str]:
    """
    >>> [split_mark(text) for text in ("3*", "577,893 (2)", "14.01.25¹", "(5)")]
    [('3', '*'), ('577,893', '2'), ('14.01.25', '1'), ('(5)', '')]
    """
    if not isinstance(cell, str):
        return cell, ""
    if found := _AT_END.search(cell[-200:]):
        return cell[: len(cell) - len(found[0])], found[1].translate(_PLAIN_DIGITS)
    if found := _AT_START.match(cell):
        return cell[found.end() :], found[1]
    return cell, ""


def footnote_mark(text: str) -> str:
    found = _FOOTNOTE.match(text)
    return found[1].translate(_PLAIN_DIGITS) if found else ""


def bare_number(cell: Cell) -> Cell:
    """The cell's first figure, without a unit or percent sign after its digits."""
    if not isinstance(cell, str) or cell.isdecimal():
        return cell
    return split_unit(figures_in(cell.removesuffix("%").strip())[0])[0]


def figures_in(text: str) -> list[str]:
    """Several bills of lading, or one figure in two units; else the text as it is.

    >>> figures_in("120,000 + 30,500"), figures_in("7,400 bbl (1,000 mt)"), figures_in("12/13")
    (['120,000', '30,500'], ['7,400 bbl', '1,000 mt'], ['12/13'])
    """
    if not re.search(r"\d.*[+\n/(]", text[:200]):
        return [text]
    parts = [part.strip() for part in re.split(r"(?<![eE])\+|\n", text)]
    if all(is_number(split_unit(part)[0]) for part in parts):
        return parts
    parts = [part.strip(" )") for part in re.split(r"\s/|/\s|\(", text)]
    return parts if all(split_unit(part)[1] for part in parts) else [text]


def is_quantity(cell: Cell) -> bool:
    """A figure other than zero."""
    if isinstance(cell, float):
        return cell != 0
    if not isinstance(cell, str) or is_blank(cell):
        return False
    bare = cell if cell.isdecimal() else str(bare_number(split_mark(cell)[0]))
    return (bare.isdecimal() or is_number(bare)) and bool(bare.strip("0.,-+() "))
