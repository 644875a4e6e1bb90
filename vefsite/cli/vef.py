"""`vefsite vef`: the VEF of a log file, with no database."""

import datetime
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import fields, replace

from lingo import gettext as _
from lingo import number
from metrology.rounding import rounded
from metrology.vef import Direction, Entry, Log, Query, Result, calculate
from metrology.vef.payload import as_json
from metrology.vef.result import Advisory
from metrology.vef.selection import default_as_of
from metrology.vef.uncertainty import uncertainty_of
from metrology.vef.wording import numbers
from sheets.files import read_sheets
from sheets.logs import LogFile, LogOptions, LogRow, read_log_sheets
from sheets.logs.other_log import other_log, with_shared_ground
from sheets.problems import Report
from vefsite.cli import files

_FACTS = [field.name for field in fields(Entry) if field.name != "direction"]


def run(arguments: Namespace) -> None:
    options = LogOptions(
        direction=arguments.direction or "",
        unit=arguments.unit or "",
        decimal=arguments.decimal,
        date_order=arguments.date_order,
        sheet=arguments.sheet,
        encoding=arguments.encoding,
        vessel=arguments.vessel,
        columns=dict(arguments.column) or None,
        answers=dict(arguments.answer),
    )
    sheets = read_sheets(files.read(arguments.file), options.encoding)
    file = read_log_sheets(sheets, options)
    file.report.require_clear()
    direction, other = Direction(file.direction), other_log(file, sheets, options)
    log = _log_of(file.rows)
    as_of = arguments.as_of or default_as_of(log, datetime.date.today())
    if other and (with_shared_ground(other) or with_shared_ground(file)):
        log = _log_of([*file.rows, *other.rows])
    query = Query(as_of, direction, arguments.method, restate_in=arguments.restate_in or "")
    result = calculate(log, query)
    if arguments.pdf or arguments.xlsx:
        _write_documents(log, result, arguments)
    result = replace(result, warnings=(*result.warnings, *_about_file(file), *_about_other(other)))
    if arguments.json:
        skipped = [{"row": line.row, "reason": line.message} for line in file.report.skipped]
        questions = files.questions_json(file.report)
        files.print_json({**as_json(result), "skipped_rows": skipped, **questions})
    else:
        files.print_lines(_text(result, file.report))


def _log_of(rows: list[LogRow]) -> Log:
    return Log(
        tuple(
            Entry(
                direction=Direction(row.direction), **{name: getattr(row, name) for name in _FACTS}
            )
            for row in rows
        )
    )


def _write_documents(log: Log, result: Result, arguments: Namespace) -> None:
    import django

    django.setup()
    from reports.kinds import VefForm
    from reports.pdf.documents import draft_pdf
    from reports.subjects import Subject
    from voyages.workbook import calculation_workbook

    if arguments.pdf:
        form = VefForm(Subject(arguments.vessel), log, result.query)
        files.write(arguments.pdf, draft_pdf(form, arguments.paper))
    if arguments.xlsx:
        files.write(arguments.xlsx, calculation_workbook(arguments.vessel, result))


def _about_file(file: LogFile) -> list[Advisory]:
    counts = _(
        "Its words suggest a ground for exclusion, but its columns state none, so it counts."
    )
    is_out = _("Its words suggest a ground for exclusion, so it is taken as excluded.")
    report, asked = file.report, {question.option for question in file.report.questions}
    return [
        *(Advisory("file", str(note)) for note in (*report.notes, *report.notes_on_answers())),
        *(
            Advisory("possible-exclusion", str(file.remark(is_out if r.is_excluded else counts, r)))
            for r in file.rows
            if r.question in asked
        ),
    ]


def _about_other(other: LogFile | None) -> Iterator[Advisory]:
    if other is None:
        return
    if other.report.problems:
        message = _(
            "The file's other log cannot be read whole, so a maiden voyage or a first after dry "
            "dock that it states may be missed. %(problem)s"
        )
        yield Advisory("file", message % {"problem": other.report.problems[0]})
    message = _("Its words suggest a ground for exclusion, which would hold in both logs.")
    for row in with_shared_ground(other):
        if row.question:
            yield Advisory("possible-exclusion", str(other.remark(message, row)))


def _text(result: Result, report: Report) -> list[str]:
    if result.vef is None:
        headline = _("No valid %(name)s. %(reason)s") % {
            "name": result.name,
            "reason": result.reason,
        }
    else:
        headline = _("%(name)s %(vef)s (vessel/shore) from %(count)d qualifying voyages") % {
            "name": result.name,
            "vef": result.vef,
            "count": len(result.qualifying),
        }
    if report.questions:
        headline += "\n" + _("This rests on assumed answers: see the questions below.")
    heads = [_("Voyage"), _("Date"), _("Port"), _("Vessel net"), _("Shore"), _("Unit"), _("Ratio")]
    table = [[*heads, _("Verdict")]] + [
        [
            row.voyage.number,
            str(row.voyage.date or ""),
            ", ".join(row.voyage.ports)[:24],
            number(row.net, result.places),
            number(row.shore, result.places),
            ", ".join(row.voyage.units),
            str(row.ratio or ""),
            f"{row.verdict}: {row.reason}" if row.reason else row.verdict,
        ]
        for row in result.rows
    ]
    lines = [headline, result.method.source, "", *files.aligned(table, "<<<>><><"), ""]
    lines += _working(result) + _uncertainty(result)
    lines += [f"{group.message}: {numbers(group.voyages)}" for group in result.left_off]
    lines += [_("Skipped. %(row)s") % {"row": remark} for remark in report.skipped[:30]]
    lines += [_("Warning: %(text)s") % {"text": w.message} for w in result.warnings]
    return lines + files.questions_text(report)


def _uncertainty(result: Result) -> list[str]:
    sure = uncertainty_of(result)
    return [part.message for part in (sure.interval, sure.influence, sure.shift) if part]


def _working(result: Result) -> list[str]:
    lines = [result.restating] if result.restating else []
    if result.band:
        lines.append(
            _("Average ratio %(average)s; qualifying range %(low)s to %(high)s")
            % {"average": result.average, "low": result.band.low, "high": result.band.high}
        )
    for one in result.rounds:
        low, high = (rounded(e.statistic, 3) if e.statistic is not None else "-" for e in one.ends)
        lines.append(
            _("Dixon's test of %(count)d ratios: low %(low)s, high %(high)s, critical %(critical)s")
            % {"count": one.count, "low": low, "high": high, "critical": one.critical}
        )
    if (totals := result.qualifying_totals) and result.vef and not result.method.uses_dixon:
        lines.append(f"{number(totals.net)} / {number(totals.shore)} = {result.five_places}")
    return lines
