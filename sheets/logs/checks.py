"""Testing the entries against the sheet's own nets and ratios, and against common sense."""

from collections import defaultdict
from contextlib import suppress
from decimal import Decimal
from statistics import median

from lingo import gettext as _
from lingo import number
from sheets.columns import ColumnReader
from sheets.grid import Cell, is_blank
from sheets.logs.doubts import Doubt, Doubts
from sheets.logs.entries import Entry
from sheets.logs.headings import QUANTITIES
from sheets.logs.layout import SAME_VOYAGE, Part, listed
from sheets.numbers import MARKS, is_number, parse_number
from sheets.problems import Question, Report
from sheets.vocabulary import ideas, terms

_AS_WRITTEN = "as-written"
# Beyond any gross error of gauging: a slip of the pen, or a misreading of the sheet.
_FAR_OFF = Decimal("0.1")


def check_nets(part: Part, entries: list[Entry], report: Report) -> None:
    differing = [
        entry
        for entry in entries
        if entry.draft.net and entry.draft.vessel_tcv and differs(entry.draft.net, entry.row.net)
    ]
    if not differing:
        return
    for entry in differing:
        message = _("The stated net is %(stated)s, but the figures give %(net)s.")
        shown = {"stated": number(entry.draft.net or 0), "net": number(entry.row.net)}
        report.notes.append(part.remark(message % shown, entry.draft.line, "net"))
    message = _("The stated net is not the vessel's figure less OBQ or ROB in rows %(rows)s.")
    question = Question(
        part.own_id("nets"),
        message % {"rows": listed(entry.row.line for entry in differing)},
        ((_AS_WRITTEN, _("Use the vessel's figure less OBQ or ROB")), ("net", _("Use the net"))),
        part.source.cells((e.draft.line for e in differing), part.columns(*QUANTITIES[:3])),
        assumed=_AS_WRITTEN,
    )
    if report.ask(question) == "net":
        for entry in differing:
            entry.row.vessel_tcv = (entry.draft.net or 0) + entry.row.obq_rob


def check_ratios(part: Part, entries: list[Entry], columns: ColumnReader, report: Report) -> None:
    if "ratio" not in part.mapping:
        return
    column, voyages = part.mapping["ratio"], by_voyage(entries)
    of_voyage = {entry: _ratio(group) for group in voyages for entry in group}
    heading = terms("log", part.source.headings[column])
    sides = [side for term in heading for side in term.ideas & {"vessel", "shore", "bill"}]
    differing = []
    for entry in entries:
        cell, actual = entry.draft.line.cells[column], _ratio([entry])
        if not actual or not is_number(cell):
            continue
        stated = _stated_ratio(cell, columns.marks[column])
        # A sheet may give the ratio of each grade, or of the whole voyage.
        if not stated or any(r and not differs(stated, r, 5) for r in (actual, of_voyage[entry])):
            continue
        if not differs(stated, 1 / actual, 5):
            message = _("The stated ratio %(stated)s is shore/vessel. Vessel/shore is %(ratio)s.")
            if not sides or sides[0] == "vessel":
                differing.append(entry)
        else:
            message = _("The stated ratio is %(stated)s, but the figures give %(ratio)s.")
            differing.append(entry)
        shown = {"stated": number(stated), "ratio": number(actual, 5)}
        report.notes.append(part.remark(message % shown, entry.draft.line, "ratio"))
    if differing:
        message = _(
            "The stated ratio does not follow from the figures in rows %(rows)s. Is a figure "
            "mistyped, or a column read wrongly?"
        )
        question = Question(
            part.own_id("ratios"),
            message % {"rows": listed(entry.row.line for entry in differing)},
            ((_AS_WRITTEN, _("The figures are right: use them")),),
            part.source.cells((entry.draft.line for entry in differing), [column]),
            assumed=_AS_WRITTEN,
        )
        report.ask(question)


def check_differences(part: Part, entries: list[Entry], report: Report) -> None:
    """A column that is vessel less shore on most rows shows a slip on the others."""
    log = part.source
    columns = [c for c, heading in enumerate(log.headings) if _heads_difference(heading)]
    voyages = [group for group in by_voyage(entries) if _ratio(group)] if columns else []
    for column in columns:
        fits = {
            entry: _is_difference(entry.draft.line.cells[column], entry, group)
            for group in voyages
            for entry in group
            if is_number(entry.draft.line.cells[column])
        }
        differing = [entry for entry, fit in fits.items() if not fit]
        if not 0 < len(differing) * 2 < len(fits):
            continue
        message = _(
            "The stated difference does not follow from the figures in rows %(rows)s. Is a "
            "figure mistyped?"
        )
        question = Question(
            part.own_id(f"differences-{log.letter(column)}"),
            message % {"rows": listed(entry.row.line for entry in differing)},
            ((_AS_WRITTEN, _("The figures are right: use them")),),
            log.cells((entry.draft.line for entry in differing), [column]),
            assumed=_AS_WRITTEN,
        )
        report.ask(question)


def ask_about_missing_ratios(doubts: Doubts) -> None:
    """A sheet may leave a voyage out just by not working its ratio."""
    part = doubts.part
    if "ratio" not in part.mapping:
        return
    voyages = [group for group in by_voyage(doubts.kept) if _ratio(group)]
    # A formula that is filled down has no ratio to give for a voyage of several lines.
    simple = [group[0] for group in voyages if len(group) == len(group[0].draft.all_lines) == 1]
    unworked = [entry for entry in simple if is_blank(part.cell(entry.draft.line, "ratio"))]
    if 0 < len(unworked) * 2 < len(simple):
        entries = doubts.unexplained(unworked)
        cells = part.source.cells((e.draft.line for e in entries), part.columns("ratio"))
        cause = _("The sheet gives a ratio for most voyages, but not for these.")
        doubts.ask(Doubt(part.own_id("no-ratio"), cause, entries, cells))


def check_nearness(doubts: Doubts) -> None:
    """Vessel and shore lie close together, and yet are hardly ever equal."""
    part, log = doubts.part, doubts.part.source
    ratios = [(group, ratio) for group in by_voyage(doubts.kept) if (ratio := _ratio(group))]
    far = [(group, ratio) for group, ratio in ratios if abs(ratio - 1) > _FAR_OFF]
    equal = [g for g, ratio in ratios if ratio == 1 and g[0].row.net > 1000 and g[0].row.net % 10]

    def ask(name: str, cause: str, groups: list[list[Entry]]) -> None:
        entries = [entry for group in groups for entry in group]
        cells = log.cells((entry.draft.line for entry in entries), part.columns(*QUANTITIES))
        doubts.ask(Doubt(part.own_id(name), cause, entries, cells))

    if len(far) * 2 > len(ratios):
        is_other_unit = len(far) > 2 and all(not 0.5 < ratio < 2 for _group, ratio in far)
        question = Question(
            part.own_id("far-apart"),
            _("On most rows vessel and shore are far apart. Check the columns and units."),
            ((_AS_WRITTEN, _("The figures are right: use them")),),
            log.heading_cells(part.columns(*QUANTITIES)),
            assumed="" if is_other_unit else _AS_WRITTEN,
        )
        doubts.report.ask(question)
    else:
        cause = _("Vessel and shore are over 10 % apart, so a figure may be mistyped or missing.")
        ask("far-apart", cause, [group for group, _ratio in far])
    usual = (
        median(entry.row.net for entry in doubts.entries if entry.row.shore_tcv) if ratios else 0
    )
    if crumbs := [e for e in doubts.kept if not e.row.shore_tcv and e.row.net * 50 < usual]:
        message = _(
            "These rows have a tiny ship's figure and no shore figure: %(rows)s. If it is an OBQ, "
            "give it a column of its own."
        )
        question = Question(
            part.own_id("tiny-figures"),
            message % {"rows": listed(entry.row.line for entry in crumbs)},
            ((_AS_WRITTEN, _("The figures are right: use them")),),
            log.cells((entry.draft.line for entry in crumbs), part.columns(*QUANTITIES)),
            assumed=_AS_WRITTEN if len(crumbs) < 3 else "",
        )
        doubts.report.ask(question)
    cause = _("The shore figure equals the vessel's exactly, so it may have come from the vessel.")
    ask("equal-figures", cause, equal)


def by_voyage(entries: list[Entry]) -> list[list[Entry]]:
    if len({entry.row.voyage for entry in entries}) == len(entries):
        return [[entry] for entry in entries]
    runs: dict[tuple[str, str], list[list[Entry]]] = defaultdict(list)
    for entry in entries:
        row, own = entry.row, runs[entry.row.direction, entry.row.voyage]
        before = own[-1][-1].row.date if own else None
        if not own or (before and row.date and abs(row.date - before) > SAME_VOYAGE):
            own.append([])
        own[-1].append(entry)
    return [group for own in runs.values() for group in own]


def differs(stated: Decimal, actual: Decimal, places: int = 3) -> bool:
    """By more than rounding to the stated digits can explain."""
    if stated == actual:
        return False
    last_digit = Decimal(1).scaleb(max(min(int(stated.as_tuple().exponent), 0), -places))
    return abs(stated - actual) > last_digit * Decimal("0.6")


def _heads_difference(heading: str) -> bool:
    return ideas("log", heading) & {"difference", "percent"} == {"difference"}


def _is_difference(cell: Cell, entry: Entry, voyage: list[Entry]) -> bool:
    """Either way round, of the grade or of the voyage, and rounded to whole units or finer."""
    actual = [
        abs(sum((one.row.net - (one.row.shore_tcv or 0) for one in group), Decimal(0)))
        for group in ([entry], voyage)
    ]
    for mark in MARKS.values():
        with suppress(ValueError):
            if any(abs(abs(parse_number(cell, mark)) - one) <= 1 for one in actual):
                return True
    return False


def _stated_ratio(cell: Cell, mark: str) -> Decimal | None:
    try:
        value = parse_number(cell, mark)
    except ValueError:
        return None
    return value.scaleb(-2) if value and 90 < value < 110 else value


def _ratio(group: list[Entry]) -> Decimal | None:
    if len(group) == 1:
        return group[0].row.shore_tcv and group[0].row.net / group[0].row.shore_tcv
    if not all(entry.row.shore_tcv for entry in group):
        return None
    shore = sum(entry.row.shore_tcv or 0 for entry in group)
    return sum((entry.row.net for entry in group), Decimal(0)) / shore
