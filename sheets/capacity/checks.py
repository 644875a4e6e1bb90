"""The last look at a whole piece: what it holds, and whether its figures bear that out."""

from collections import Counter
from decimal import Decimal

from lingo import gettext as _
from sheets.capacity.evidence import (
    has_odd_column,
    holds_corrections,
    holds_volumes,
    zigzags_across,
)
from sheets.capacity.pieces import Contents, Piece
from sheets.problems import Question, Remark, Report


def decide_contents(piece: Piece, pieces: list[Piece]) -> None:
    """A "trim correction table" often holds whole volumes, so the figures outweigh the words."""
    if not piece.axis or piece.contents in (Contents.WEDGE, Contents.LEVEL_CORRECTIONS):
        return
    if holds_volumes(piece) and not _is_small_beside_volumes(piece, pieces):
        piece.contents = Contents.VOLUMES
    elif not holds_corrections(piece):
        piece.contents = Contents.UNKNOWN
    else:
        piece.contents = piece.contents or Contents.CORRECTIONS


def drop_false_row(piece: Piece, report: Report) -> None:
    if piece.gauge == "ullage" and not any(piece.axis) and (0, (0,)) in piece.rows:
        piece.rows.remove((Decimal(0), (Decimal(0),)))
        message = _("Ullage 0 with volume 0 in %(tank)s: no ullage would mean a full tank.")
        report.skipped.append(_remark(piece, message, report))


def ask_about_inches(piece: Piece, report: Report) -> None:
    """Gauges that go from 2.11 to 3.00, foot after foot, have inches after the point."""
    split = [divmod(height * 100, 100) for height, _values in piece.rows]
    if piece.height_unit != "ft" or any(inches >= 12 for _feet, inches in split):
        return
    if len({feet for feet, inches in split if inches}) < 2:
        return
    message = _("In %(tank)s no gauge has more than 11 after the point. Are those inches?")
    question = Question(
        "inches-after-point",
        str(_remark(piece, message, report)),
        (("inches", _("Yes, 2.06 is 2 ft 6 in")), ("as-written", _("No, they are decimal feet"))),
        piece.gauge_cells,
    )
    if report.ask(question) == "inches":
        piece.rows = [
            (feet * 12 + inches, values)
            for (feet, inches), (_height, values) in zip(split, piece.rows, strict=True)
        ]
        piece.height_unit = "in"
        piece.reference_height = piece.reference_height and piece.reference_height * 12


def check(piece: Piece, report: Report) -> None:
    readings = Counter(height for height, _values in set(piece.rows))
    if len(readings) < 2:
        # Rows with faults are missing here, and have been reported.
        if not report.problems:
            report.problems.append(_remark(piece, _("There are too few rows in %(tank)s."), report))
    # A few repeats are slips, which the audit lists.
    elif sum(count > 1 for count in readings.values()) * 2 > len(readings):
        message = _(
            "Most gauges of %(tank)s come twice, with different figures. Are two tanks named "
            "alike, or is each gauge split over two columns?"
        )
        report.problems.append(_remark(piece, message, report))
    elif (len(piece.axis) > 3 and zigzags_across(piece)) or has_odd_column(piece):
        message = _(
            "In %(tank)s the figures do not run smoothly from one trim or list to the next. Is "
            "every column headed right?"
        )
        question = Question(
            "uneven-columns",
            str(_remark(piece, message, report)),
            (("as-written", _("Yes, read them as written")),),
            piece.heading_cells,
            assumed=""
            if has_odd_column(piece) and piece.contents != Contents.WEDGE
            else "as-written",
        )
        report.ask(question)


def _is_small_beside_volumes(piece: Piece, pieces: list[Piece]) -> bool:
    plain = [p for p in pieces if p.tank == piece.tank and not p.axis]
    capacity = max((max(p.column(0), default=0) for p in plain), default=0)
    return 0 not in piece.axis and max(piece.column(0), default=0) * 2 < capacity


def _remark(piece: Piece, message: str, report: Report) -> Remark:
    sheet = piece.sheet if len(report.sheets) > 1 else ""
    return Remark(message % {"tank": piece.tank or _("the table")}, sheet=sheet)
