import datetime
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from metrology.vef import METHODS, Change, Direction, Entry, Event, Log, Query, Scope, calculate
from metrology.vef.extract import extract, withheld

START = datetime.date(2024, 1, 1)


@st.composite
def entries(draw):
    number = draw(st.integers(0, 30))
    return Entry(
        str(number),
        Decimal(draw(st.integers(99_600, 100_400))),
        draw(st.sampled_from([Decimal(100_000)] * 6 + [None])),
        date=START + datetime.timedelta(days=number * 20 + draw(st.integers(0, 15))),
        direction=draw(st.sampled_from([Direction.LOAD] * 3 + [Direction.DISCHARGE])),
        tanks=draw(st.sampled_from([("1P",), ("2P",)])),
        capacity_pct=Decimal(draw(st.integers(10, 90))),
        exclusion=draw(st.sampled_from([""] * 9 + ["maiden"])),
    )


days = st.dates(datetime.date(2023, 1, 1), datetime.date(2026, 1, 1))
events = st.builds(
    lambda day, changes: Event(day, day, changes), days, st.sampled_from([(), (), (Change.TABLES,)])
)
scopes = st.sampled_from([Scope(), Scope(partial=True), Scope(tanks=("1P",))])


@given(
    st.lists(entries(), min_size=10, max_size=60),
    st.lists(events, max_size=3),
    days,
    st.sampled_from(list(METHODS)),
    scopes,
)
def test_an_extract_gives_the_verdicts_of_the_whole_log(entries, events, as_of, method, scope):
    log, query = Log(tuple(entries), tuple(events)), Query(as_of, method=method, scope=scope)

    def verdicts(source):
        return [(r.voyage.number, r.ratio, r.status) for r in calculate(source, query).rows]

    assert verdicts(withheld(extract(log, query))) == verdicts(log)
