"""`vefsite compare`: two capacity tables from files, with no database."""

from argparse import Namespace
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from calibration.pieces import Statement, base_table
from lingo import gettext as _
from lingo import number, plain
from metrology.rounding import rounded
from metrology.tanks import audit
from metrology.tanks.tables import Table
from sheets.capacity import Piece, read_tables, tank_key
from sheets.capacity.pieces import Contents
from sheets.gauges import convert_length
from sheets.problems import Report, Unreadable
from vefsite.cli import files


@dataclass(frozen=True)
class ReadTable:
    table: Table
    reference_height: Decimal | None
    report: Report


def compare(arguments: Namespace) -> None:
    first, second = _read(arguments.a, arguments), _read(arguments.b, arguments)
    a, b = first.table, second.table
    questions = [*first.report.questions, *second.report.questions]
    for name in ("height_unit", "volume_unit"):
        if bool(getattr(a, name)) != bool(getattr(b, name)):
            flag = "--" + name.replace("_", "-")
            raise Unreadable(
                _("Only one of the files names its unit. Give the other's with %(flag)s.")
                % {"flag": flag}
            )
    theirs = second.reference_height and convert_length(
        second.reference_height, b.height_unit, a.height_unit
    )
    try:
        comparison = audit.compare(
            a, b, arguments.reference_height or first.reference_height or theirs
        )
    except ValueError as error:
        raise Unreadable(
            f"{error} (--reference-height)" if a.gauge != b.gauge else str(error)
        ) from None
    findings, percent = {"a": audit.audit(a), "b": audit.audit(b)}, comparison.top_difference_pct
    top = {
        "a": rounded(comparison.a[-1], 3),
        "b": rounded(comparison.b[-1], 3),
        "height": rounded(comparison.heights[-1], 3),
    }
    if arguments.json:
        listed = {
            k: [{"height": plain(f.height), "code": f.code, "message": f.message} for f in v]
            for k, v in findings.items()
        }
        answer = {
            "top_difference_pct": None if percent is None else str(percent),
            "findings": listed,
            "questions": [question.as_json() for question in questions],
        }
        return files.print_json(
            {**answer, "top": {name: plain(value) for name, value in top.items()}}
        )
    headline = _(
        "At the top (%(height)s %(length)s): A %(a)s, B %(b)s %(unit)s; (B - A) / B = "
        "%(percent)s %%"
    )
    shown = {name: number(value) for name, value in top.items()}
    lines = [
        headline % {**shown, "length": a.height_unit, "unit": a.volume_unit, "percent": percent}
    ]
    lines += [*files.questions_text(first.report), *files.questions_text(second.report)]
    for name, path, table in (("a", arguments.a, a), ("b", arguments.b, b)):
        found = [f"  {number(f.height)} {table.height_unit}: {f.message}" for f in findings[name]]
        lines += ["", f"{name.upper()}: {path}", *(found or ["  " + _("The audit finds nothing.")])]
    files.print_lines(lines)


def _read(path: Path, arguments: Namespace) -> ReadTable:
    answers = dict(arguments.answer)
    try:
        file = read_tables(
            files.read(path), arguments.decimal, arguments.sheet, arguments.encoding, answers
        )
        file.report.require_clear()
        piece = _chosen(file.pieces, arguments.tank)
        if not piece.gauge:
            raise ValueError(_("Head the gauges innage or ullage."))
        stated = Statement(
            gauge=piece.gauge,
            height_unit=piece.height_unit or arguments.height_unit,
            value_unit=piece.value_unit or arguments.volume_unit,
        )
        return ReadTable(base_table(piece, stated), piece.reference_height, file.report)
    except Unreadable as error:
        raise Unreadable(f"{path}:", *error.problems, questions=error.questions) from None
    except ValueError as error:
        raise Unreadable(f"{path}: {error}") from None


def _chosen(pieces: list[Piece], tank: str) -> Piece:
    """Of each tank its plain volumes, or else its grid of volumes."""
    pieces = (
        [piece for piece in pieces if not piece.axis]
        or [piece for piece in pieces if piece.contents == Contents.VOLUMES]
        or pieces
    )
    if len(pieces) == 1:
        return pieces[0]
    named = [piece for piece in pieces if tank and tank_key(piece.tank) == tank_key(tank)]
    if len(named) != 1:
        message = _("It holds several tables. Choose with --tank: %(names)s.")
        raise ValueError(message % {"names": ", ".join(piece.tank or "?" for piece in pieces)})
    return named[0]
