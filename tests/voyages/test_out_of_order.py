"""Form, log and history agree on a line, in whatever order the log was typed."""

import datetime
from decimal import Decimal

import pytest

from tests.support.cast import log_entry
from voyages.history import History
from voyages.marks import entry_marks
from voyages.models import Entry
from voyages.selectors import needs_reason

FURTHER_GRADE = [*((n, 100_000) for n in range(1, 61) if n not in (3, 55)), (55, 100_000)]
FURTHER_GRADE += [(3, 100_000), (55, 50_000)]
SMALL_CARGO = [*((n, 100_000) for n in range(21, 61)), *((n, 800_000) for n in range(1, 21))]
SMALL_CARGO += [(61, 2000)]


@pytest.mark.parametrize(
    ("lines", "is_doubted"), [(FURTHER_GRADE, True), (SMALL_CARGO, False)], ids=["grade", "small"]
)
def test_every_page_judges_a_line_as_the_form_does(cast, lines, is_doubted):
    def facts(number, size):
        day = datetime.date(2020, 1, 1) + datetime.timedelta(days=10 * number)
        figures = {"vessel_tcv": Decimal(size), "shore_tcv": Decimal(size)}
        return {"direction": "load", "voyage": str(number), "date": day, "unit": "bbl", **figures}

    for line in lines[:-1]:
        log_entry(cast, **facts(*line))
    assert (
        bool(needs_reason(cast.admin, Entry(vessel=cast.ship, **facts(*lines[-1])))) == is_doubted
    )
    last = log_entry(cast, **facts(*lines[-1]))
    history = History(cast.admin, cast.ship)
    for shown in (1, 20):
        assert bool(history.changes(history.revisions()[:shown])[0].cautions) == is_doubted
    for since in (last.date, datetime.date.min):
        assert bool(entry_marks(cast.ship, since)[last].unexplained) == is_doubted


def test_filling_in_old_voyages_leaves_a_lines_mark_as_it_was(cast):
    def log(number, day, size=100_000):
        date = datetime.date(2020, 1, 1) + datetime.timedelta(days=day)
        return log_entry(cast, voyage=number, date=date, vessel_tcv=Decimal(size + 100))

    for n in range(5):
        log(f"A{n}", n)
    trifle = log("T", 900, 10)
    for n in range(30):
        log(f"B{n}", 100 + n)
    assert entry_marks(cast.ship, trifle.date)[trifle].unexplained == ("stray",)
