"""Rows that bear no mark of their log, yet are plainly one cargo twice: loaded and discharged."""

import datetime
import re
from decimal import Decimal
from itertools import pairwise

from lingo import gettext as _
from sheets.logs.checks import by_voyage
from sheets.logs.entries import Entry
from sheets.logs.headings import DISCHARGE, LOAD, QUANTITIES
from sheets.logs.layout import Part, listed
from sheets.problems import Question, Report
from sheets.vocabulary import ideas

# Each end may have a row for each grade or port.
Pair = tuple[list[Entry], list[Entry]]
# A cargo changes by less than this on passage.
_SAME_CARGO = Decimal("0.01")
_LEAST_PASSAGE = datetime.timedelta(days=2)
_MOST_ROWS = 40


def split_pairs(part: Part, entries: list[Entry], report: Report) -> list[Entry]:
    voyages = by_voyage(entries)
    pairs = [pair for group in voyages if (pair := _halves(group))]
    if len(pairs) < 2 or len(pairs) * 2 <= len(voyages):
        pairs = [pair for pair in pairs if _has_sailed(pair) or _has_one_bill(pair)]
        pairs = pairs or _neighbours(entries)
    paired = {entry for first, second in pairs for entry in (*first, *second)}
    pairs += _rewritten([entry for entry in entries if entry not in paired])
    if not pairs:
        return entries
    are_two_ends = sum(map(_has_sailed, pairs)) * 2 > len(pairs) > 1 and not part.has_both_ends
    are_two_ends |= all(map(_is_said_to_be_two_ends, pairs))
    rows = [entry for first, second in pairs for entry in (*first, *second)]
    message = _(
        "These voyages have two rows of nearly the same quantity: %(voyages)s. What are they?"
    )
    if len(rows) > 2 * len(pairs):
        message = _(
            "The later rows of these voyages add up to nearly the same quantity as the earlier: "
            "%(voyages)s. What are they?"
        )
    question = Question(
        part.own_id("pairs"),
        message % {"voyages": listed(first[0].row.voyage for first, _second in pairs)},
        (
            ("ends", _("The loading, then the discharge")),
            ("parcels", _("Two cargoes: read both")),
            ("first", _("One cargo twice: read the first row")),
            ("second", _("One cargo twice: read the second row")),
        ),
        part.source.cells((entry.draft.line for entry in rows), part.columns(*QUANTITIES)),
        assumed="ends" if are_two_ends else "parcels",
        is_lasting=len(rows) * 3 > len(entries) * 2,
    )
    choice = report.ask(question)
    if choice == "ends":
        for pair in pairs:
            for end, half in zip((LOAD, DISCHARGE), pair, strict=True):
                for entry in half:
                    entry.row.direction = end
        # Among pairs, a row on its own is a cargo still at sea.
        paired = set(rows)
        for entry in entries if len(paired) * 2 > len(entries) else ():
            entry.row.direction = entry.row.direction if entry in paired else LOAD
    elif choice in ("first", "second"):
        dropped = {entry for pair in pairs for entry in pair[choice == "first"]}
        lines = (line for entry in dropped for line in entry.draft.lines)
        part.source.skip(lines, _("Left out"), report)
        return [entry for entry in entries if entry not in dropped]
    return entries


def _neighbours(entries: list[Entry]) -> list[Pair]:
    """Discharges with numbers of their own show as every second row matching the one before."""
    if not 6 <= len(entries) <= 2_000:
        return []
    steps = [([one], [other]) for one, other in pairwise(sorted(entries, key=_day))]
    for start in (0, 1):
        same, others = ([_is_one_cargo(*step) for step in steps[n::2]] for n in (start, 1 - start))
        if sum(same) > 0.8 * len(same) and sum(others) < 0.4 * len(others):
            return [step for step in steps[start::2] if _is_one_cargo(*step)]
    return []


def _day(entry: Entry) -> datetime.date:
    return entry.row.date or datetime.date.min


def _halves(voyage: list[Entry]) -> Pair | None:
    """Of more than two rows, only a passage between them tells two ends from grades."""
    if not 2 <= len(voyage) <= _MOST_ROWS:
        return None
    rows = sorted(voyage, key=_day)
    cuts = ((rows[:n], rows[n:]) for n in range(1, len(rows)))
    return next((c for c in cuts if (len(rows) == 2 or _has_sailed(c)) and _is_one_cargo(*c)), None)


def _rewritten(entries: list[Entry]) -> list[Pair]:
    """Under voyage 3 stands "3 rev", with much the same figures."""
    return [
        ([one], [other])
        for one, other in pairwise(entries)
        if other.row.voyage.startswith(one.row.voyage)
        and re.fullmatch(r"\W*[^\W\d].*", other.row.voyage.removeprefix(one.row.voyage))
        and not _has_sailed(([one], [other]))
        and _is_one_cargo([one], [other])
    ]


def _has_sailed(pair: Pair) -> bool:
    return _day(pair[1][0]) - _day(pair[0][-1]) >= _LEAST_PASSAGE


def _has_one_bill(pair: Pair) -> bool:
    """Gauged twice against one shore figure. Two parcels are alike only in round figures."""
    one, other = (half[0].row.shore_tcv for half in pair)
    return bool(one and one == other and one % 10)


def _is_said_to_be_two_ends(pair: Pair) -> bool:
    first, second = (ideas("remark", half[0].row.comments) & {LOAD, DISCHARGE} for half in pair)
    return _has_sailed(pair) and bool(first | second) and first <= {LOAD} and second <= {DISCHARGE}


def _is_one_cargo(first: list[Entry], second: list[Entry]) -> bool:
    one, other = (sum((entry.row.net for entry in half), Decimal(0)) for half in (first, second))
    if abs(one - other) >= other * _SAME_CARGO:
        return False
    # At a second port the ship arrives with what she had on leaving the first.
    before, after = first[-1].row, second[0].row
    for residue, aboard in ((after.obq_rob, before.vessel_tcv), (before.obq_rob, after.vessel_tcv)):
        if abs(residue - aboard) < aboard * _SAME_CARGO:
            return False
    these, those = ({entry.row.cargo for entry in half} - {""} for half in (first, second))
    return not these or not those or these == those
