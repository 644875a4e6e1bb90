"""Voyage numbers: where they are missing, or count backwards as "Last, 2nd last"."""

import datetime
import re
from collections import Counter
from itertools import pairwise

from lingo import gettext as _
from sheets.logs.choices import said_in
from sheets.logs.entries import Entry
from sheets.logs.layout import SAME_VOYAGE, Part, listed
from sheets.logs.rows import LogRow
from sheets.problems import Question, Remark, Report

# The form lists no more than this, so a shorter log gives one factor in either order.
_MOST_VOYAGES = 20
_SAME_CALL = datetime.timedelta(days=4)
_ONE_CALL = datetime.timedelta(days=7)
# The calculation takes 012/05 for the twelfth voyage of 2005, and other numbers as they stand.
_YEAR_LAST = re.compile(r"\d{1,3}/(\d\d|\d{4})")


def number_voyages(part: Part, entries: list[Entry], has_numbers: bool, report: Report) -> None:
    if not entries:
        return
    if not has_numbers:
        report.notes.append(
            part.remark(_("There are no voyage numbers, so each row is one voyage."))
        )
        _name_by_date_or_place(part, entries, report)
    elif unnumbered := [entry for entry in entries if not entry.row.voyage]:
        _settle_unnumbered(part, entries, unnumbered, report)
    elif entries[0].row.date is None and _count_backwards(entries):
        names = list(dict.fromkeys(entry.row.voyage for entry in entries))
        places = {name: _places_back(name) for name in names}
        for entry in entries:
            entry.row.voyage = str(max(places.values()) + 1 - places[entry.row.voyage])
        message = _("The voyages count back from the last, and are numbered from the first.")
        report.notes.append(part.remark(message, name="voyage"))
    else:
        _join_lettered(part, entries, report)


def _join_lettered(part: Part, entries: list[Entry], report: Report) -> None:
    """3A and 3B, or 3 and 3A, on much the same day, may be the parcels of voyage 3."""
    parcels: dict[Entry, str] = {}
    for pair in pairwise(entries):
        first, second = (entry.row for entry in pair)
        is_lettered = first.voyage[-1].isalpha() or second.voyage[-1].isalpha()
        if is_lettered and first.voyage != second.voyage:
            stems = {re.sub(r"(?<=\d)[-/ ]?[A-Za-z]$", "", row.voyage) for row in (first, second)}
            is_close = (
                not (first.date and second.date) or abs(first.date - second.date) <= _SAME_CALL
            )
            parcels |= dict.fromkeys(pair, stems.pop()) if len(stems) == 1 and is_close else {}
    if not parcels:
        return
    message = _("These numbers differ only by a letter: %(voyages)s.")
    question = Question(
        part.source.layout_id("lettered"),
        message % {"voyages": listed(entry.row.voyage for entry in parcels)},
        (
            ("parcels", _("They are parcels of one voyage")),
            ("own", _("Each is a voyage of its own")),
        ),
        part.source.cells((entry.draft.line for entry in parcels), part.columns("voyage")),
        assumed="own",
        is_lasting=True,
    )
    if report.ask(question) == "parcels":
        for entry, stem in parcels.items():
            entry.row.voyage = stem


def _count_backwards(entries: list[Entry]) -> bool:
    names = {entry.row.voyage for entry in entries}
    places = {_places_back(name) for name in names}
    return any("last" in said_in(name) for name in names) and len(places) == len(names)


def _places_back(name: str) -> int:
    """
    >>> [_places_back(name) for name in ("Last", "2nd last", "3rd", "Last - 3")]
    [1, 2, 3, 4]
    """
    if found := re.search(r"(-\s*)?(\d{1,6})", name):
        return int(found[2]) + bool(found[1])
    return 2 if len(name.split()) > 1 and "voyage" not in name.casefold() else 1


def _name_by_date_or_place(part: Part, entries: list[Entry], report: Report) -> None:
    further = {e for e in entries if e.draft.line.continues} | _same_calls(part, entries, report)
    firsts = [entry for entry in entries if entry not in further]
    is_oldest_first = entries[0].row.date is None and _is_oldest_first(part, firsts, report)
    seen: Counter[str] = Counter()
    name, place = "", 0
    for entry in entries:
        if not name or entry not in further:
            place += 1
            name = str(entry.row.date or (place if is_oldest_first else len(firsts) + 1 - place))
            seen[name] += 1
            name = name if seen[name] == 1 else f"{name}-{seen[name]}"
        entry.row.voyage = name


def _same_calls(part: Part, entries: list[Entry], report: Report) -> set[Entry]:
    """Rows only days apart may be grades or ports of one voyage. A barge may make one a day."""
    gaps = {
        entry: abs(entry.row.date - above.row.date)
        for above, entry in pairwise(entries)
        if entry.row.date and above.row.date and not entry.draft.line.continues
    }
    close = [entry for entry, gap in gaps.items() if gap <= _SAME_CALL]
    if not close or sum(gap > 2 * _ONE_CALL for gap in gaps.values()) * 4 < len(gaps):
        return set()
    message = _(
        "There are no voyage numbers, and these rows are dated close to the row above: %(rows)s."
    )
    question = Question(
        part.own_id("close-dates"),
        message % {"rows": listed(entry.row.line for entry in close)},
        (
            ("above", _("Each is part of the voyage above")),
            ("own", _("Each is a voyage of its own")),
        ),
        part.source.cells((entry.draft.line for entry in close), part.columns("date")),
        assumed="own",
    )
    return set(close) if report.ask(question) == "above" else set()


def _is_oldest_first(part: Part, entries: list[Entry], report: Report) -> bool:
    if len(entries) <= _MOST_VOYAGES:
        return False
    question = Question(
        part.source.layout_id("order"),
        _("With no dates or voyage numbers, the order of rows decides. Which voyages come first?"),
        (("latest", _("The latest voyages")), ("oldest", _("The oldest voyages"))),
        part.source.cells([entries[0].draft.line], part.source.span),
        assumed="latest",
        is_lasting=True,
    )
    return report.ask(question) == "oldest"


def _settle_unnumbered(
    part: Part, entries: list[Entry], unnumbered: list[Entry], report: Report
) -> None:
    """A dated row with no number is a further port of the voyage above, or a voyage of its own."""
    above = dict(zip(entries[1:], entries, strict=False))
    if not all(entry.row.date and entry in above for entry in unnumbered):
        message = _("The voyage number is missing.")
        report.problems += [part.remark(message, e.draft.line, "voyage") for e in unnumbered]
        return
    dates = ((entry.row.date, above[entry].row.date) for entry in unnumbered)
    is_close = all(own and other and abs(own - other) <= _ONE_CALL for own, other in dates)
    message = _("These rows have a date, but no voyage number: %(rows)s.")
    question = Question(
        part.own_id("unnumbered-rows"),
        message % {"rows": listed(entry.row.line for entry in unnumbered)},
        (
            ("above", _("Each is part of the voyage above")),
            ("own", _("Each is a voyage of its own")),
        ),
        part.source.cells((entry.draft.line for entry in unnumbered), part.columns("voyage")),
        assumed="above" if is_close else "",
    )
    joins = report.ask(question) == "above"
    for entry in unnumbered:
        entry.row.voyage = above[entry].row.voyage if joins else str(entry.row.date)


def ask_about_repeated_numbers(part: Part, entries: list[Entry], report: Report) -> None:
    """In 2, 3, 3, 5 with weeks between the threes, one of them is likely a slip for 4."""
    repeats = [
        entry
        for above, entry in pairwise(entries)
        if entry.row.voyage == above.row.voyage and entry.row.direction == above.row.direction
        if entry.row.date and above.row.date and _is_near(entry.row.date, above.row.date)
    ]
    if not repeats:
        return
    numbers = {entry: _first_number(entry.row.voyage) for entry in entries}
    taken = set(numbers.values())
    gaps = {number + 1 for number in taken if number + 1 not in taken and number + 2 in taken}
    slips = [entry for entry in repeats if gaps & {numbers[entry] - 1, numbers[entry] + 1}]
    if not slips:
        return
    message = _(
        "These rows repeat the voyage number above, weeks apart, and a number beside it is "
        "missing: %(rows)s."
    )
    question = Question(
        part.own_id("repeated-numbers"),
        message % {"rows": listed(entry.row.line for entry in slips)},
        (
            ("above", _("Each is part of the voyage above")),
            ("own", _("Each is a voyage of its own")),
        ),
        part.source.cells((entry.draft.line for entry in slips), part.columns("voyage", "date")),
        assumed="above",
    )
    if report.ask(question) == "own":
        for entry in slips:
            entry.row.voyage = str(entry.row.date)


def _first_number(voyage: str) -> int:
    found = re.search(r"[0-9]{1,9}", voyage)
    return int(found[0]) if found else 0


def tell_years_apart(rows: list[tuple[LogRow, str]], report: Report) -> None:
    """Where each year starts again at 1 and the dates do not keep the namesakes apart."""
    latest: dict[tuple[str, str], tuple[LogRow, str]] = {}
    for row, year in rows:
        other, other_year = latest.get((row.direction, row.voyage), (row, year))
        latest[row.direction, row.voyage] = row, year
        if year != other_year and (
            not row.date or not other.date or _is_near(row.date, other.date)
        ):
            break
    else:
        return
    for row, year in rows:
        row.voyage = f"{row.voyage}/{year}"
    report.notes.append(
        Remark(_("The voyage numbers start again each year, so each has its year added."))
    )


def put_in_order(rows: list[LogRow], report: Report) -> None:
    """With no dates, numbers decide. Whether 23/01 or 01-23 starts with its year, the rows tell."""
    names = list(dict.fromkeys(row.voyage for row in rows if not row.date))
    keys = {name: tuple(map(int, re.findall(r"[0-9]{1,9}", name))) for name in names}
    if len(names) <= _MOST_VOYAGES or {len(key) for key in keys.values()} != {2}:
        return
    usual = sorted(names, key=lambda n: keys[n][::-1] if _YEAR_LAST.fullmatch(n) else keys[n])
    orders = [
        usual,
        sorted(names, key=lambda name: keys[name]),
        sorted(names, key=lambda name: keys[name][::-1]),
    ]
    best = min(orders, key=lambda order: _breaks(order, names))
    if best is usual:
        return
    places = {name: place for place, name in enumerate(best, start=1)}
    for row in rows:
        if not row.date:
            row.voyage = f"{places[row.voyage]} ({row.voyage})"
    message = _("There are no dates, so each voyage number has its place in the log put before it.")
    report.notes.append(Remark(message))


def _breaks(order: list[str], written: list[str]) -> int:
    """How many neighbours in this order are not neighbours on the sheet."""
    rows = {name: index for index, name in enumerate(written)}
    return sum(abs(rows[one] - rows[other]) != 1 for one, other in pairwise(order))


def _is_near(one: datetime.date, other: datetime.date) -> bool:
    """Days apart, they are one voyage that runs over New Year."""
    return 2 * _ONE_CALL < abs(one - other) <= SAME_VOYAGE
