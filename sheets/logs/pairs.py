"""Rows that bear no mark of their log, yet are plainly one cargo twice: loaded and discharged."""

import datetime
from decimal import Decimal
from itertools import pairwise

from lingo import gettext as _
from sheets.logs.checks import by_voyage
from sheets.logs.entries import Entry
from sheets.logs.headings import DISCHARGE, LOAD, QUANTITIES
from sheets.logs.layout import Part, listed
from sheets.problems import Question, Report

Pair = tuple[Entry, Entry]
# A cargo changes by less than this on passage.
_SAME_CARGO = Decimal("0.01")
_LEAST_PASSAGE = datetime.timedelta(days=2)


def split_pairs(part: Part, entries: list[Entry], report: Report) -> list[Entry]:
    voyages = by_voyage(entries)
    pairs = [_in_order(group) for group in voyages if len(group) == 2 and _is_one_cargo(*group)]
    if len(pairs) < 2 or len(pairs) * 2 <= len(voyages):
        pairs = [pair for pair in pairs if _has_sailed(pair)] or _neighbours(entries)
    if not pairs:
        return entries
    are_two_ends = sum(map(_has_sailed, pairs)) * 2 > len(pairs) > 1 and not part.has_both_ends
    message = _(
        "These voyages have two rows of nearly the same quantity: %(voyages)s. What are they?"
    )
    question = Question(
        part.own_id("pairs"),
        message % {"voyages": listed(first.row.voyage for first, _second in pairs)},
        (
            ("ends", _("The loading, then the discharge")),
            ("parcels", _("Two cargoes: read both")),
            ("first", _("One cargo twice: read the first row")),
            ("second", _("One cargo twice: read the second row")),
        ),
        part.source.cells((e.draft.line for p in pairs for e in p), part.columns(*QUANTITIES)),
        assumed="ends" if are_two_ends else "parcels",
        is_lasting=len(pairs) * 3 > len(entries),
    )
    choice = report.ask(question)
    if choice == "ends":
        for loading, discharge in pairs:
            loading.row.direction, discharge.row.direction = LOAD, DISCHARGE
        # Among pairs, a row on its own is a cargo still at sea.
        paired = {entry for pair in pairs for entry in pair}
        for entry in entries if len(paired) * 2 > len(entries) else ():
            entry.row.direction = entry.row.direction if entry in paired else LOAD
    elif choice in ("first", "second"):
        dropped = {pair[choice == "first"] for pair in pairs}
        lines = (line for entry in dropped for line in entry.draft.lines)
        part.source.skip(lines, _("Left out"), report)
        return [entry for entry in entries if entry not in dropped]
    return entries


def _neighbours(entries: list[Entry]) -> list[Pair]:
    """Discharges with numbers of their own show as every second row matching the one before."""
    if not 6 <= len(entries) <= 2_000:
        return []
    steps = list(pairwise(sorted(entries, key=_day)))
    for start in (0, 1):
        same, others = ([_is_one_cargo(*step) for step in steps[n::2]] for n in (start, 1 - start))
        if sum(same) > 0.8 * len(same) and sum(others) < 0.4 * len(others):
            return [step for step in steps[start::2] if _is_one_cargo(*step)]
    return []


def _day(entry: Entry) -> datetime.date:
    return entry.row.date or datetime.date.min


def _in_order(group: list[Entry]) -> Pair:
    first, second = sorted(group, key=_day)
    return first, second


def _has_sailed(pair: Pair) -> bool:
    return _day(pair[1]) - _day(pair[0]) >= _LEAST_PASSAGE


def _is_one_cargo(first: Entry, second: Entry) -> bool:
    one, other = first.row, second.row
    is_same_grade = not one.cargo or not other.cargo or one.cargo == other.cargo
    return is_same_grade and abs(one.net / other.net - 1) < _SAME_CARGO
