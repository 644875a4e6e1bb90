"""A sheet's own totals show whether every row was found, and read rightly."""

from bisect import bisect_left
from collections.abc import Iterator
from decimal import Decimal

from lingo import gettext as _
from sheets.logs.amounts import ZERO, Draft
from sheets.logs.doubts import GROSS_ERROR, MOST_VOYAGES, Doubts
from sheets.logs.entries import Entry
from sheets.logs.headings import QUANTITIES
from sheets.logs.layout import listed
from sheets.problems import Question
from sheets.tables import line_of
from sheets.vocabulary import ideas

_MOST_SEARCHED = 20


def check_totals(doubts: Doubts, totals: list[Draft]) -> None:
    part, log, entries = doubts.part, doubts.part.source, doubts.entries
    log.skip((total.line for total in totals), _("Totals or summary"), doubts.report)
    # A total over both logs, or over several ships, cannot be tested against one of them.
    sections = {line.section for line in part.entries}
    own = set(part.lines)
    if not entries or any(li.section in sections and li not in own for li in log.entries):
        return
    numbers = [entry.row.line for entry in entries]
    wrong: list[Draft] = []
    previous = 0
    for total in totals:
        end = bisect_left(numbers, total.line.number)
        is_tested = _is_a_sum(total, entries) and len(wrong) < _MOST_SEARCHED
        if is_tested and not any(_adds_up(total, some) for some in _subsets(doubts, previous, end)):
            wrong.append(total)
        previous = end
    if wrong:
        message = _(
            "The total in row %(rows)s is not the sum of the voyages read. Is a row missing or "
            "mistyped?"
        )
        question = Question(
            part.own_id("totals"),
            message % {"rows": listed(total.line.number for total in wrong)},
            (("ignore", _("The voyages are right: pass over the total")),),
            log.cells((total.line for total in wrong), part.columns(*QUANTITIES)),
            assumed="ignore",
        )
        doubts.report.ask(question)


def _is_a_sum(total: Draft, entries: list[Entry]) -> bool:
    """Not an average, a count, a factor, or a total in the cargo's second unit."""
    said = ideas("log", line_of(total.line.cells))
    size = total.shore_tcv or total.moved or ZERO
    is_labelled_otherwise = total.line.is_summary and ("total" not in said or "qualifies" in said)
    return (
        not is_labelled_otherwise
        and total.unit in ("", entries[0].row.unit)
        and size * 20 > entries[0].row.net
    )


def _subsets(doubts: Doubts, previous: int, end: int) -> Iterator[list[Entry]]:
    """What a sheet may have added up, the cheapest to test first."""
    entries = doubts.entries
    since = entries[previous:end]
    yield [entry for entry in since if entry.row.voyage == since[-1].row.voyage]
    for year in {entry.row.date.year for entry in entries[-500:] if entry.row.date}:
        yield [entry for entry in entries if entry.row.date and entry.row.date.year == year]
    section = entries[max(end - 1, 0)].draft.line.section
    for run in (
        since,
        entries[:end],
        [entry for entry in entries[:end] if entry.draft.line.section is section],
        entries,
        entries[:MOST_VOYAGES],
        entries[-MOST_VOYAGES:],
    ):
        yield run
        complete = [entry for entry in run if entry.row.shore_tcv]
        counted = [e for e in complete if not e.row.is_excluded and e not in doubts.omitted]
        yield complete
        yield counted
        yield [e for e in counted if abs(e.row.net / (e.row.shore_tcv or 1) - 1) <= GROSS_ERROR]
        yield doubts.unexplained(counted)


def _adds_up(total: Draft, entries: list[Entry]) -> bool:
    figures = list(filter(None, (total.vessel_tcv, total.net, total.shore_tcv)))
    if len(figures) == 1:
        # "Total vessel" in a summary block may stand under any column.
        sums = (
            sum(getattr(e.row, n) or 0 for e in entries) for n in ("vessel_tcv", "net", "shore_tcv")
        )
        return any(abs(figures[0] - found) <= max(len(entries) // 2, 1) for found in sums)
    for name in ("vessel_tcv", "net", "shore_tcv"):
        if stated := getattr(total, name):
            found = sum((getattr(entry.draft, name) or ZERO for entry in entries), ZERO)
            if name == "net":
                found = sum((entry.row.net for entry in entries), ZERO)
            last_digit = Decimal(1).scaleb(min(max(int(stated.as_tuple().exponent), -3), 0))
            if abs(stated - found) > last_digit * max(len(entries) / Decimal(2), Decimal(1)):
                return False
    return True
