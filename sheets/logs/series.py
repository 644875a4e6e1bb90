"""Voyage numbers in two lettered series that run at the same time may be two ships'."""

import datetime
import re
from collections import defaultdict
from itertools import combinations

from lingo import gettext as _
from sheets.logs.doubts import Doubts
from sheets.logs.entries import Entry
from sheets.logs.layout import listed
from sheets.problems import Question

_LETTERS = re.compile(r"[^\W\d]+(?=\W?\d)")
_FEWEST, _MOST_SERIES = 3, 20


def ask_about_series(doubts: Doubts) -> None:
    part = doubts.part
    series: dict[str, list[Entry]] = defaultdict(list)
    for entry in doubts.kept:
        if entry.row.date and (letters := _LETTERS.match(entry.row.voyage)):
            series[letters[0].upper()].append(entry)
    long = [own for own in series.values() if len(own) >= _FEWEST][:_MOST_SERIES]
    if not any(_run_together(*pair) for pair in combinations(long, 2)):
        return
    names = list(series)[:_MOST_SERIES]
    message = _("The voyage numbers run in several series at once: %(series)s. Are all one ship's?")
    only = _("No: read only the rows with “%(text)s”")
    question = Question(
        part.own_id("series"),
        message % {"series": listed(names)},
        (("all", _("Yes")), *((f"only-{name}", only % {"text": name}) for name in names)),
        part.source.cells((e.draft.line for own in long for e in own), part.columns("voyage")),
        assumed="all",
    )
    if wanted := set(series.get(doubts.report.ask(question).removeprefix("only-"), ())):
        doubts.omit([entry for entry in doubts.kept if entry not in wanted])


def _run_together(one: list[Entry], other: list[Entry]) -> bool:
    """A ship that changes her numbering ends one series before she starts the next."""
    days = [[entry.row.date or datetime.date.min for entry in own] for own in (one, other)]
    return max(map(min, days)) < min(map(max, days))
