"""Which end of the voyage each line and column is from, so that the two logs never mix."""

import re
from dataclasses import replace

from lingo import gettext as _
from sheets.cells import Area, areas
from sheets.figures import is_quantity
from sheets.grid import is_blank, text_of
from sheets.logs.choices import choice_in, why_not_a_choice
from sheets.logs.headings import (
    DISCHARGE,
    ENDS,
    LOAD,
    QUANTITIES,
    VESSEL_SIDE,
    other_end,
    stated_end,
)
from sheets.logs.layout import Line, LogTable, Part, listed
from sheets.logs.twin_columns import place_twins
from sheets.problems import Question, Report
from sheets.samples import Sample, agree, less
from sheets.tables import line_of
from sheets.vocabulary import ideas

_LETTERED = re.compile(r"(?:.*\d[-\s/_.(]*([^\W\d]+)\.?\d?\)?|([^\W\d]+)[-\s/_.]*\d.*)")


def end_choices() -> tuple[tuple[str, str], ...]:
    return (LOAD, _("Loadings")), (DISCHARGE, _("Discharges"))


def split_by_end(log: LogTable, wanted: str, report: Report) -> list[Part]:
    """A part's `end` is "" where neither its rows nor its titles say."""
    if not log.entries:
        return _parts_by_lines(log, report)
    _mark_lines(log, report)
    sample = Sample([line.cells for line in log.entries])
    place_twins(log, sample, report)
    _place_unmarked_columns(log, sample)
    has_both = [_ends_of(log, *side) == {*ENDS} for side in (VESSEL_SIDE, ("shore_tcv",))]
    if all(has_both) or (any(has_both) and _rows_take_turns(log)):
        parts = _parts_by_columns(log, wanted or LOAD)
    elif any(has_both) and not any(line.end for line in log.entries):
        parts = [Part(log, _end_of_single_side(log, has_both[0], wanted, report), log.lines, True)]
    else:
        parts = _parts_by_lines(log, report)
    log.holds_both_logs = len(parts) > 1
    return parts


def _parts_by_lines(log: LogTable, report: Report) -> list[Part]:
    by_end: dict[str, list[Line]] = {}
    for line in log.lines:
        by_end.setdefault(line.end or line.section.end, []).append(line)
    parts = [Part(log, end, lines) for end, lines in by_end.items()]
    for part in parts:
        if not part.entries:
            log.skip(part.lines, _("Totals or summary"), report)
    return [part for part in parts if part.entries]


def end_by_headings(log: LogTable) -> tuple[str, bool]:
    """The end that the headings point to, and whether they say it outright."""
    stated: set[str] = set()
    for field in ("date", "port", "ratio", "shore_tcv", *VESSEL_SIDE):
        own = [log.meanings[column] for column in log.columns_of(field)]
        if len({one.end for one in own}) == 1 and own[0].is_end_stated:
            stated.add(own[0].end)
    if len(stated) == 1:
        return stated.pop(), True
    customary = _ends_of(log, "shore_tcv") or _ends_of(log, "obq_rob")
    if _ends_of(log, "obq_rob") == {DISCHARGE}:
        customary.add(DISCHARGE)
    return customary.pop() if len(customary) == 1 else "", False


def end_by_footer(log: LogTable) -> tuple[str, tuple[Area, ...]]:
    """The one end whose factor is named under the voyages, and the cells that name it."""
    last = log.entries[-1].number if log.entries else 0
    lines = {note.index: note.text for note in log.notes if note.index >= last}
    lines |= {li.number - 1: line_of(li.cells) for li in log.lines if li.number > last}
    ends = {n: stated_end(text) for n, text in lines.items() if "ratio" in ideas("log", text)}
    named = {*ends.values()} - {""}
    if len(named) != 1:
        return "", ()
    return named.pop(), areas(log.sheet, filter(ends.get, ends), log.span)


def _ends_of(log: LogTable, *fields: str) -> set[str]:
    return {log.meanings[column].end for column in log.columns_of(*fields)} - {""}


def _mark_lines(log: LogTable, report: Report) -> None:
    """By a column of their own, by remarks, or by voyage numbers such as 1L and 1D."""
    if columns := log.columns_of("direction"):
        return _mark_by_column(log, columns[0], report)
    for column in log.columns_of("voyage")[:1]:
        names = {text_of(line.cells[column]) for line in log.entries}
        names = {name for name in names if not name.isdecimal()}
        letters = {
            name: found[1] or found[2] for name in names if (found := _LETTERED.fullmatch(name))
        }
        ends = {name: choice_in("direction", letter) for name, letter in letters.items()}
        # 1A, 1B, 1C and 1D are the legs of a voyage.
        if {*ENDS} <= {*ends.values()} and sum(map(bool, ends.values())) > 0.7 * len(ends):
            for line in log.entries:
                line.end = str(ends.get(text_of(line.cells[column])) or "")
            return _ask_about_unmarked(log, column, report)
    ports = {log.meanings[c].end: c for c in log.columns_of("port") if log.meanings[c].end}
    if len(ports) == 2:
        filled = [[e for e, c in ports.items() if li.cells[c] != ""] for li in log.entries]
        if [LOAD] in filled and [DISCHARGE] in filled and not any(ends[1:] for ends in filled):
            for line, own in zip(log.entries, filled, strict=True):
                line.end = "".join(own)
            return _ask_about_unmarked(log, ports[LOAD], report)
    for column in log.columns_of("comments", "port", "cargo"):
        is_remark = log.meanings[column].field == "comments"
        marks = {cell: _end_in(text_of(cell)) for cell in {li.cells[column] for li in log.entries}}
        if not any(marks.values()):
            continue
        said = [marks[line.cells[column]] for line in log.entries]
        # A remark may speak of the other end of its voyage; a port is at only one.
        is_usual = {*ENDS} <= {*said} and sum(map(bool, said)) > 0.8 * len(said)
        if is_usual or (not is_remark and DISCHARGE in said and said.count(DISCHARGE) < len(said)):
            for line, end in zip(log.entries, said, strict=True):
                line.end = end
            return _ask_about_unmarked(log, column, report)


def _end_in(text: str) -> str:
    letter = re.search(r"\(([LD])\)", text)
    return str(choice_in("direction", letter[1] if letter else text) or "")


def _mark_by_column(log: LogTable, column: int, report: Report) -> None:
    for line in log.entries:
        if not is_blank(cell := line.cells[column]):
            line.end = str(choice_in("direction", text_of(cell)) or "")
            if not line.end and log.headings[column] == "direction":
                message = why_not_a_choice("direction", text_of(cell))
                report.problems.append(log.table.remark(message, line.number, column))
    _ask_about_unmarked(log, column, report)


def _ask_about_unmarked(log: LogTable, column: int, report: Report) -> None:
    unmarked = [line for line in log.entries if not line.end and not line.is_adrift]
    marked = {line.end for line in log.entries} - {""}
    if not unmarked or not marked:
        return
    is_left_blank = all(is_blank(line.cells[column]) for line in unmarked)
    is_in_name = log.meanings[column].field in ("port", "cargo")
    if len(marked) == 1 and (is_in_name or (is_left_blank and not log.entries[0].end)):
        assumed = other_end(min(marked))
    else:
        assumed = "above" if is_left_blank or len(marked) == 1 else ""
    message = _("%(column)s does not say which log these rows belong to: %(rows)s.")
    choice = report.ask(
        Question(
            log.own_id("unmarked-rows"),
            message % {"column": log.name_of(column), "rows": listed(li.number for li in unmarked)},
            (("above", _("Each to the log of the row above")), *end_choices()),
            log.cells(unmarked, [column]),
            assumed,
        )
    )
    above = next(line.end for line in log.entries if line.end)
    for line in log.entries:
        above = line.end = line.end or (choice if choice in ENDS else above)


def _place_unmarked_columns(log: LogTable, sample: Sample) -> None:
    """In "Ship, OBQ, B/L, Ship, ROB, Outturn" each "Ship" belongs to the end it stands with."""
    sides = (VESSEL_SIDE, ("shore_tcv",), ("obq_rob",))
    if not any(_ends_of(log, *side) == {*ENDS} for side in sides):
        return
    first = next(one.end for _c, one in sorted(log.meanings.items()) if one.end)
    for fields in (*sides, ("date",), ("port",), ("ratio",)):
        columns = sorted(set(log.columns_of(*fields)) - log.by_hand)
        unmarked = [column for column in columns if not log.meanings[column].end]
        kinds = [(log.meanings[c].field, log.meanings[c].measure) for c in unmarked]
        half, ends = len(unmarked) // 2, _ends_of(log, *fields)
        if not ends and half and kinds[:half] == kinds[half:]:
            placed = {c: first if c in unmarked[:half] else other_end(first) for c in unmarked}
        elif len(ends) == 1 and fields[0] in QUANTITIES:
            marked = [column for column in columns if column not in unmarked]
            placed = {
                column: other_end(min(ends))
                for column in unmarked
                if _is_from_other_end(log, sample, column, marked)
            }
        else:
            continue
        for column, end in placed.items():
            log.meanings[column] = replace(log.meanings[column], end=end)


def _is_from_other_end(log: LogTable, sample: Sample, column: int, marked: list[int]) -> bool:
    own = log.meanings[column]
    residues = [[], *(sample.figures(residue) for residue in log.columns_of("obq_rob"))]
    for other in marked:
        pair = sample.figures(column), sample.figures(other)
        if any(agree(less(a, r), b, 1) for a, b in (pair, pair[::-1]) for r in residues):
            return False
    return any(
        log.meanings[other].unit == own.unit
        and log.meanings[other].medium == own.medium
        and log.meanings[other].basis in ("", own.basis or log.meanings[other].basis)
        and (own.field != "net" or log.meanings[other].field == "net")
        for other in marked
    )


def _filled_ends(log: LogTable, line: Line, columns: list[int]) -> set[str]:
    return {log.meanings[column].end for column in columns if is_quantity(line.cells[column])}


def _telling_columns(log: LogTable) -> list[int]:
    """Those of a side that has columns for each end."""
    sides = (side for side in (VESSEL_SIDE, ("shore_tcv",)) if _ends_of(log, *side) == {*ENDS})
    return [c for side in sides for c in log.columns_of(*side) if log.meanings[c].end]


def _rows_take_turns(log: LogTable) -> bool:
    """One column of ship's figures, with a B/L on some rows and an outturn on the others."""
    columns = _telling_columns(log)
    filled = {frozenset(_filled_ends(log, line, columns)) for line in log.entries}
    return frozenset(ENDS) not in filled and {frozenset([end]) for end in ENDS} <= filled


def _parts_by_columns(log: LogTable, usual: str) -> list[Part]:
    share_lines, columns = not _rows_take_turns(log), _telling_columns(log)
    parts = {end: Part(log, end, [], share_lines) for end in ENDS}
    for line in log.lines:
        written = {log.meanings[c].end for c in columns if _is_written(line, c)}
        for end in {line.end} - {""} or written or {usual}:
            parts[end].lines.append(line)
    return [part for part in parts.values() if part.entries]


def _is_written(line: Line, column: int) -> bool:
    cell = line.cells[column]
    return is_quantity(cell) or (isinstance(cell, str) and bool(re.search(r"[1-9]|#REF", cell)))


def _end_of_single_side(log: LogTable, vessel_has_both: bool, wanted: str, report: Report) -> str:
    """One side has figures for both ends. The other side's one figure is from only one of them."""
    columns = log.columns_of(*(("shore_tcv",) if vessel_has_both else VESSEL_SIDE))
    if not columns or columns[0] in log.by_hand:
        return wanted or LOAD
    own, titled = log.meanings[columns[0]].end, log.entries[0].section.end
    if (known := titled or own) and own in ("", known) and wanted in ("", known):
        return known
    residues = _ends_of(log, "obq_rob")
    assumed = titled or own or (residues.pop() if len(residues) == 1 else wanted or LOAD)
    message = _(
        "The sheet has figures from both ends of the voyage. Was %(column)s measured at the load "
        "port or at the discharge port?"
    )
    question = Question(
        log.layout_id("end", columns[0]),
        message % {"column": log.name_of(columns[0])},
        ((LOAD, _("At the load port")), (DISCHARGE, _("At the discharge port"))),
        log.table.column_cells(columns[0]),
        assumed if wanted in ("", assumed) else "",
        is_lasting=True,
    )
    return report.ask(question) or wanted or LOAD
