"""What a cell's formatting says about it."""

from dataclasses import dataclass
from typing import NamedTuple

# Below these a row (in points) or a column (in characters, or points) shows nothing legible.
LEAST_HEIGHT = 2.0
LEAST_CHARACTERS = 0.3
LEAST_WIDTH = 2.0

_NO_FILL = {"", "FFFFFF", "FFF", "WHITE", "TRANSPARENT", "NONE", "WINDOW", "AUTO", "AUTOMATIC"}
_BLACK = {"", "000000", "000", "BLACK", "WINDOWTEXT", "AUTO", "AUTOMATIC"}
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Look(NamedTuple):
    is_struck: bool = False
    colours: str = ""


PLAIN = Look()


@dataclass(frozen=True, slots=True)
class Run:
    """A stretch of a cell's text. With `is_struck` None, it is as the cell is."""

    text: str
    is_struck: bool | None = None
    is_raised: bool = False


def colour_key(fill: str, font: str) -> str:
    """
    >>> colour_key("#ffff00", "#000000"), colour_key("", "FF0000"), colour_key("white", "")
    ('FFFF00/', '/FF0000', '')
    """
    fill, font = (colour.strip().lstrip("#").upper() for colour in (fill, font))
    key = f"{'' if fill in _NO_FILL else fill}/{'' if font in _BLACK else font}"
    return "" if key == "/" else key


def join_runs(runs: list[Run], look: Look) -> tuple[str, Look]:
    """Run together, a struck figure and its successor, or a figure and the raised number of its
    footnote, would read as one number.

    >>> join_runs([Run("100", True), Run(" 200")], PLAIN)[0]
    '~~100~~ 200'
    >>> join_runs([Run("100"), Run("1", is_raised=True)], PLAIN)[0]
    '100¹'
    """
    parts = [
        (
            run.text.translate(_RAISED) if run.is_raised else run.text,
            look.is_struck if run.is_struck is None else run.is_struck,
        )
        for run in runs
    ]
    states = {is_struck for text, is_struck in parts if text.strip()}
    if len(states) < 2:
        return "".join(text for text, _is_struck in parts), Look(True in states, look.colours)
    marked = (f"~~{text}~~" if is_struck and text.strip() else text for text, is_struck in parts)
    return "".join(marked).replace("~~~~", ""), Look(False, look.colours)
