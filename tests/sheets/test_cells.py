"""Parsers against Python's own formatting, which is independent of them."""

import contextlib
import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sheets.dates import parse_date
from sheets.logs import LogOptions, read_log
from sheets.numbers import parse_number
from sheets.problems import Unreadable


@given(
    st.decimals(0, 10**11, places=2),
    st.sampled_from([(",", "."), (".", ","), (" ", ","), ("\xa0", ","), ("'", "."), ("", ".")]),
)
def test_any_grouping_reads_back(value, marks):
    text = f"{value:,f}".translate({ord(","): marks[0], ord("."): marks[1]})
    assert parse_number(text, marks[1]) == value


@pytest.mark.parametrize(
    "text", ["1,23", "1,2345", "0,123", "1.2.3", "12 34", "inf", "", "1_000", "٣"]
)
def test_what_is_not_clearly_a_number_is_refused(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(text, ".")


@given(
    st.dates(datetime.date(1960, 1, 1), datetime.date(2025, 12, 31)),
    st.sampled_from(
        [
            "%Y-%m-%d",
            "%Y%m%d",
            "%d.%m.%Y",
            "%d-%b-%y",
            "%B %d, %Y",
            "%a, %d %b %Y 14:30",
            "%Y-%m-%dT08:00:00Z",
        ]
    ),
)
def test_any_usual_date_spelling_reads_back(day, spelling):
    assert parse_date(day.strftime(spelling), "dmy") == day


def test_spanish_months():
    days = [
        parse_date(text, "dmy")
        for text in ("5-ene-24", "5 abr. 2024", "5/dic/2024", "5 setiembre 2024")
    ]
    assert [day.month for day in days] == [1, 4, 12, 9]


@given(
    st.lists(st.text('0123456789,;.\t"-/ eEabc%\r', max_size=30), max_size=6), st.binary(max_size=4)
)
def test_no_file_crashes_the_reader(lines, tail):
    content = (
        "\n".join(["voyage,date,net,vessel_tcv,shore_tcv,ratio,capacity", *lines]).encode() + tail
    )
    with contextlib.suppress(Unreadable):
        log = read_log(content, LogOptions())
        assert log.rows or not log.report.is_clear
