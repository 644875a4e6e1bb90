"""Which parts of a file make up the wanted logs."""

from lingo import gettext as _
from sheets.logs.ends import end_by_footer, end_by_headings, end_choices
from sheets.logs.headings import DISCHARGE, ENDS, LOAD, other_end
from sheets.logs.layout import Part
from sheets.logs.options import LogOptions
from sheets.logs.overlaps import without_overlaps
from sheets.problems import Question, Remark, Report


def select_logs(parts: list[Part], options: LogOptions, report: Report) -> tuple[str, list[Part]]:
    """The file's own log, or the one asked for, and the parts to read, each with its end."""
    unstated = [part for part in parts if not part.end]
    for part in unstated:
        part.end = end_by_headings(part.source)[0]
    unknown = [part for part in parts if not part.end]
    direction = _direction(parts, unstated, options, report)
    for part in unknown:
        part.end = direction
    ends = ENDS if options.both_logs else (direction,)
    parts = without_overlaps(parts, unknown, ends, options.unit, report)
    wanted = [part for part in parts if part.end in ends]
    for part in parts:
        if part not in wanted:
            own = {line for other in wanted if other.source is part.source for line in other.lines}
            others = (line for line in part.lines if line not in own)
            part.source.skip(others, _("Belongs to the other log"), report)
    if parts and not wanted:
        report.problems.append(Remark(_("Every row of this file belongs to the other log.")))
    if wanted and all(part.end != direction for part in wanted):
        direction = wanted[0].end
    return direction, wanted


def _direction(parts: list[Part], unstated: list[Part], options: LogOptions, report: Report) -> str:
    ends, wanted = {part.end for part in parts}, options.direction
    if not wanted and options.both_logs and "" in ends:
        message = _("The file does not say whether these are loadings or discharges.")
        return report.ask(Question("direction", message, end_choices())) or LOAD
    end, footer = end_by_footer(parts[0].source) if ends == {""} else ("", ())
    if end not in ("", wanted or LOAD):
        question = Question("direction", _looks_like(end), end_choices(), footer, wanted or end)
        return report.ask(question) or end
    if not wanted:
        return DISCHARGE if ends == {DISCHARGE} else LOAD
    if not parts or ends & {"", wanted}:
        return wanted
    # A title or a heading may be left over from a copied sheet; a mark on each row is not.
    doubtful = unstated or [
        part for part in parts if not part.has_both_ends and not any(li.end for li in part.lines)
    ]
    if not doubtful:
        return wanted
    message = _looks_like(other_end(wanted))
    log = doubtful[0].source
    cells = [area for title in log.titles for area in title.cells]
    marked = (column for column, one in log.meanings.items() if one.end)
    question = Question(
        "direction", message, end_choices(), (*cells, *log.heading_cells(marked)), wanted
    )
    chosen = report.ask(question) or wanted
    for part in doubtful:
        part.end = chosen
    return chosen


def _looks_like(end: str) -> str:
    if end == DISCHARGE:
        return _("This looks like a discharge log. Are these loadings or discharges?")
    return _("This looks like a load log. Are these loadings or discharges?")
