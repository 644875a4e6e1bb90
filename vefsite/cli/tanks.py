"""`vefsite liquid`: a capacity table from a file of doses, with no database."""

from argparse import Namespace
from dataclasses import asdict, fields
from typing import Any

from lingo import gettext as _
from lingo import number
from metrology.tanks.liquid import payload
from metrology.tanks.liquid.checks import Check, field_checks, in_groups
from metrology.tanks.liquid.procedure import inferred_zero
from metrology.tanks.liquid.record import Dose, Run
from metrology.tanks.liquid.sheet import BadDose, calculation_sheet, capacity_table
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
    checks = [*field_checks(run, lines), *inferred_zero(run, lines)]
    if arguments.json:
        answer = payload.as_json(lines, table, checks)
        answer["warnings"] += [
            asdict(Check("file", str(note), is_fault=False)) for note in file.report.notes
        ]
        return files.print_json(answer | files.questions_json(file.report))
    sheet = [["", *payload.headings(run).values()]]
    sheet += [[str(line.number), *map(str, payload.cells(line).values())] for line in lines]
    volumes = [
        [_("Height, mm"), _("Volume, L")],
        *([number(h), number(v)] for h, v in zip(table.heights, table.volumes, strict=True)),
    ]
    warnings = [
        *in_groups(checks),
        *map(str, file.report.notes),
    ]
    has_failed = any(check.has_failed for check in checks)
    files.print_lines(
        [
            *([_("This run has failed, and cannot be certified.")] if has_failed else []),
            _("Capacity %(volume)s L at %(temperature)s °C")
            % {"volume": number(table.capacity), "temperature": number(run.reference_temp_c)},
            *(_("Warning: %(text)s") % {"text": text} for text in warnings),
            *files.questions_text(file.report),
            *("", *files.aligned(sheet, ">" * len(sheet[0])), "", *files.aligned(volumes, ">>")),
        ]
    )
