"""Habits of log keepers that could change the VEF unseen. Every figure is worked by hand."""

import pytest

from tests.sheets.test_log_questions import HEAD, TRUTH, asked, figures, log, read


def voyages(file):
    return [row.voyage for row in file.rows if not row.is_excluded]


@pytest.mark.parametrize(
    "heading", ["Slop tank", "Previous cargo", "In tanks on arrival", "ROB last voyage"]
)
def test_figures_under_a_heading_for_names_are_asked_about(heading):
    text = log(HEAD.replace("OBQ", heading))
    assert list(asked(read(text))) == ["figures-D"]
    assert figures(read(text, {"figures-D": "obq_rob"})) == TRUTH


@pytest.mark.parametrize(
    "head",
    [
        HEAD.replace("OBQ", "OBQ this voyage"),
        HEAD.replace("OBQ", "Last cargo remains"),
        HEAD.replace("Ship TCV", "Ship without deducting OBQ"),
        HEAD.replace("Ship TCV", "Ship + OBQ"),
    ],
)
def test_the_obq_is_taken_off(head):
    file = read(log(head))
    assert (figures(file), asked(file)) == (TRUTH, {})


@pytest.mark.parametrize(
    ("heading", "questions"),
    [
        ("Ship w/o OBQ", {}),
        ("Ship not including OBQ", {}),
        ("Ship ex OBQ", {"net-C": "net"}),
        ("Ship - OBQ", {"net-C": "net"}),
    ],
)
def test_the_obq_is_not_taken_off_twice(heading, questions):
    file = read(log(HEAD.replace("Ship TCV", heading)))
    assert (figures(file)[0], asked(file)) == ((100_157, 100_003), questions)


def test_a_loading_and_its_two_discharges_are_not_summed():
    text = """Voy,Date,Ship (bbl),Shore (bbl)
1,2025-01-14,9010,9000
1,2025-01-26,3004,2990
1,2025-01-28,6001,5985
2,2025-02-14,8012,8000
2,2025-02-26,5003,4991
2,2025-02-28,3002,2993"""
    file = read(text)
    assert (figures(file), asked(file)) == ([(9010, 9000), (8012, 8000)], {"pairs": "ends"})
    assert [row.net for row in read(text, direction="discharge").rows] == [3004, 6001, 5003, 3002]


def test_a_remark_tells_a_lone_discharge_from_a_second_parcel():
    text = log(HEAD + ",Remarks", after="3,2025-03-26,300290,40,299800,discharge")
    assert figures(read(text)) == TRUTH


def test_a_voyage_written_again_is_asked_about():
    text = log(after="3 rev,2025-03-14,300360,50,300100")
    assert figures(read(text, {"pairs": "second"})) == [*TRUTH[:2], (300_310, 300_100)]


def test_a_second_gauging_against_one_bill_is_asked_about():
    text = log(after="3,2025-03-14,300360,40,300007")
    assert figures(read(text, {"pairs": "second"})) == [*TRUTH[:2], (300_320, 300_007)]


def test_a_lettered_number_may_be_a_parcel_of_the_plain_one():
    text = log(after="3A,2025-03-14,5010,0,5000")
    assert voyages(read(text, {"lettered": "parcels"})) == ["1", "2", "3", "3"]


@pytest.mark.parametrize(
    ("text", "counted"),
    [
        (log(after="Excluded voyages,,1,3"), ["2"]),
        (log(HEAD + ",Shore/STS", (",Shore", ",STS", ",Shore")), ["1", "3"]),
        (log(HEAD + ",Remarks", ("", ",Ship/ship transfer", "")), ["1", "3"]),
        (log(after=",\nRejected\n4,2025-04-14,400450,50,400010"), ["1", "2", "3"]),
    ],
)
def test_exclusions_fall_on_the_right_voyages(text, counted):
    assert voyages(read(text)) == counted


def test_a_voyage_left_out_of_the_working_columns_is_asked_about():
    text = log(HEAD + ",Ship qty used,Shore qty used", (",100107,100003", ",0,0", ",300317,300007"))
    assert voyages(read(text, {"uncopied": "agreed"})) == ["1", "3"]


def test_series_are_asked_about_only_if_they_run_together():
    def series(first_month):
        rows = [f"AS-{n},2025-0{n}-14,{n}010,{n}000" for n in (1, 2, 3)]
        rows += [f"BS-{n + 4},2025-0{first_month + n}-20,{n + 4}020,{n + 4}000" for n in range(3)]
        return "\n".join(["Voy,Date,Ship (bbl),B/L (bbl)", *rows])

    assert voyages(read(series(1), {"series": "only-AS"})) == ["AS-1", "AS-2", "AS-3"]
    assert asked(read(series(4))) == {}


def test_her_name_after_a_dash_picks_her_block():
    other = log(before="VEF record - Beta Sky").replace(",50,", ",60,")
    file = read(f"{other}\n\n{log(before='VEF record - Alfa Star')}", vessel="Alfa Star")
    assert (figures(file), asked(file)) == (TRUTH, {"other-vessels": "other"})
