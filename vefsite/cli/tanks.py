"""`vefsite liquid` and `vefsite compare`: capacity tables from files, with no database."""

from argparse import Namespace
from dataclasses import fields
from pathlib import Path
from typing import Any

from calibration.pieces import Statement, base_table
from lingo import gettext as _
from lingo import number, plain
from metrology.rounding import rounded
from metrology.tanks import audit
from metrology.tanks.liquid import payload
from metrology.tanks.liquid.checks import Check, field_checks
from metrology.tanks.liquid.record import Dose, Run
from metrology.tanks.liquid.sheet import BadDose, calculation_sheet, capacity_table
from metrology.tanks.tables import Table
from sheets.capacity import read_tables, tank_key
from sheets.doses import read_doses
from sheets.problems import Unreadable
from vefsite.cli import files


def liquid(arguments: Namespace) -> None:
    content, columns = files.read(arguments.file), dict(arguments.column) or None
    reading = arguments.decimal, arguments.sheet, arguments.encoding
    file = read_doses(
        content, *reading, columns, dict(arguments.answer), None, arguments.meter_start_l
    )
    file.report.require_clear()
    stated = {f.name: v for f in fields(Run) if (v := getattr(arguments, f.name, None)) is not None}
    rows: Any = file.rows.values()
    run = Run(tuple(Dose(**row) for row in rows), standard=file.standard, **stated)
    try:
        lines, table = calculation_sheet(run), capacity_table(run)
    except BadDose as error:
        raise Unreadable(file.remark(str(error), error.number, error.field)) from None
    checks = field_checks(run, lines)
    if arguments.json:
        answer = payload.as_json(lines, table, checks)
        answer["warnings"] += [
            {"code": "file", "message": str(n), "dose": None} for n in file.report.notes
        ]
        return files.print_json(answer | files.questions_json(file.report))
    sheet = [["", *payload.headings(run).values()]]
    sheet += [[str(line.number), *map(str, payload.cells(line).values())] for line in lines]
    volumes = [
        [_("Height, mm"), _("Volume, L")],
        *([number(h), number(v)] for h, v in zip(table.heights, table.volumes, strict=True)),
    ]
    warnings = [
        *_grouped(checks),
        *map(str, file.report.notes),
    ]
    files.print_lines(
        [
            _("Capacity %(volume)s L at %(temperature)s °C")
            % {"volume": number(table.capacity), "temperature": number(run.reference_temp_c)},
            *(_("Warning: %(text)s") % {"text": text} for text in warnings),
            *files.questions_text(file.report),
            *("", *files.aligned(sheet, ">" * len(sheet[0])), "", *files.aligned(volumes, ">>")),
        ]
    )


def _grouped(checks: list[Check]) -> list[str]:
    """Each message once, with the doses that it is about."""
    doses: dict[str, list[str]] = {}
    for check in checks:
        doses.setdefault(check.message, []).extend([str(check.dose)] if check.dose else [])
    return [
        _("Dose %(dose)s: %(text)s") % {"dose": ", ".join(numbers), "text": text}
        if numbers
        else text
        for text, numbers in doses.items()
    ]


def compare(arguments: Namespace) -> None:
    a, b = _table(arguments.a, arguments), _table(arguments.b, arguments)
    for name in ("height_unit", "volume_unit"):
        if bool(getattr(a, name)) != bool(getattr(b, name)):
            flag = "--" + name.replace("_", "-")
            raise Unreadable(
                _("Only one of the files names its unit. Give the other's with %(flag)s.")
                % {"flag": flag}
            )
    try:
        comparison = audit.compare(a, b, arguments.reference_height)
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
    for name, path, table in (("a", arguments.a, a), ("b", arguments.b, b)):
        found = [f"  {number(f.height)} {table.height_unit}: {f.message}" for f in findings[name]]
        lines += ["", f"{name.upper()}: {path}", *(found or ["  " + _("The audit finds nothing.")])]
    files.print_lines(lines)


def _table(path: Path, arguments: Namespace) -> Table:
    try:
        file = read_tables(files.read(path), arguments.decimal, arguments.sheet, arguments.encoding)
        file.report.require_clear()
        pieces = [piece for piece in file.pieces if not piece.axis] or file.pieces
        if len(pieces) > 1:
            names = ", ".join(piece.tank or "?" for piece in pieces)
            pieces = [piece for piece in pieces if piece.tank == tank_key(arguments.tank)]
            if len(pieces) != 1 or not arguments.tank:
                raise ValueError(
                    _("It holds several tables. Choose with --tank: %(names)s.") % {"names": names}
                )
        [piece] = pieces
        if not piece.gauge:
            raise ValueError(_("Head the gauges innage or ullage."))
        units = {
            "height_unit": piece.height_unit or arguments.height_unit,
            "value_unit": piece.value_unit or arguments.volume_unit,
        }
        return base_table(piece, Statement(gauge=piece.gauge, **units))
    except Unreadable as error:
        raise Unreadable(f"{path}:", *error.problems, questions=error.questions) from None
    except ValueError as error:
        raise Unreadable(f"{path}: {error}") from None
