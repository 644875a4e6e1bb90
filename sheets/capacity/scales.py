"""A heading or title such as "x 1000", which may be read either way round."""

import re

from lingo import gettext as _
from lingo import number
from sheets.capacity.lines import Line
from sheets.capacity.pieces import Piece
from sheets.capacity.words import meaning
from sheets.gauges import LENGTHS, VOLUMES, units_named
from sheets.problems import Question, Report
from sheets.units import is_scaled

_FACTOR = re.compile(
    # A power of ten is a factor even with no sign before it.
    r"(?i)(?:(?<![a-wyz])[x×*]|/|\bby|(?<![\d.,])(?=10[\^³])) ?"
    r"(?:(?P<plain>1[,. ]?0{1,3})(?![\^³])|10\^(?P<power>[1-6])|10³)(?![\d.,]*\d)"
)


def scale_in(text: str) -> int:
    """
    >>> [scale_in(text) for text in ("m3 x 10", "Thousand litres", "Tank 1000", "Page 1/10")]
    [10, 1000, 0, 0]
    """
    found = meaning(text)
    match = _FACTOR.search(text)
    is_about_values = units_named(text, VOLUMES) or found & {"volume", "scale", "correction"}
    if match and (
        is_about_values or re.search(r"(?i)(?<![\d\s]) ?[x×]|^[x×]", text[: match.end()])
    ):
        if match["plain"]:
            return int(re.sub(r"\D", "", match["plain"]))
        return 10 ** int(match["power"] or 3)
    is_an_amount = re.search(r"(?i)[:=] ?1[,. ]?000|capacity 1[,. ]?000", text)
    return 1000 if is_scaled(text) and not is_an_amount else 0


def apply_scale(line: Line, pieces: list[Piece], report: Report) -> bool:
    factor = scale_in(line.text)
    pieces = [piece for piece in pieces if piece.value_unit not in LENGTHS or piece.axis]
    if not factor or not pieces:
        return False
    unit = next(iter(units_named(line.text, VOLUMES)), "")
    # Thousands of litres are cubic metres, and no tank is tabled in millilitres.
    is_cubic_metres = factor == 1000 and all((p.value_unit or unit) == "l" for p in pieces)
    shown = {"text": line.text[:80], "factor": number(factor)}
    question = Question(
        f"scale-{factor}",
        _("The file says “%(text)s”. What is to be done with the table's figures?") % shown,
        (
            ("multiply", _("Multiply them by %(factor)s") % shown),
            ("divide", _("Divide them by %(factor)s") % shown),
            ("as-written", _("Read them as written")),
        ),
        line.cells,
        assumed="multiply" if is_cubic_metres else "",
    )
    choice = report.ask(question)
    for piece in pieces:
        if piece.is_scaled:
            continue
        piece.value_unit, piece.is_scaled = piece.value_unit or unit, True
        if choice == "multiply" and is_cubic_metres:
            piece.value_unit = "m3"
        elif choice in ("multiply", "divide"):
            piece.rows = [
                (
                    height,
                    tuple(v and (v * factor if choice == "multiply" else v / factor) for v in row),
                )
                for height, row in piece.rows
            ]
    return True
