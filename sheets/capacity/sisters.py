"""One table printed for a port tank and its starboard sister."""

from dataclasses import replace

from lingo import gettext as _
from sheets.capacity.pieces import Piece
from sheets.capacity.tanks import parse_name
from sheets.problems import Question, Report


def for_both_sides(port: Piece, report: Report) -> list[Piece]:
    """Sisters are mirror images, so a list to port does to one what a list to starboard does to
    the other."""
    starboard = replace(port, tank=replace(parse_name(port.tank), side="S").key)
    if not port.axis or port.along == "trim" or port.trim_unit:
        return [port, starboard]
    message = _(
        "A list acts on a port tank and its sister in opposite ways. Whose columns are these?"
    )
    question = Question(
        "both-sides.list",
        message,
        (
            ("P", _("The port tank's; mirror them for the other")),
            ("S", _("The starboard tank's; mirror them for the other")),
            ("as-written", _("Read them as written for both")),
        ),
        port.heading_cells,
    )
    choice = report.ask(question)
    return [
        _mirrored(port) if choice == "S" else port,
        _mirrored(starboard) if choice == "P" else starboard,
    ]


def _mirrored(piece: Piece) -> Piece:
    axis = tuple(-across + 0 for across in reversed(piece.axis))
    return replace(piece, axis=axis, rows=[(height, row[::-1]) for height, row in piece.rows])
