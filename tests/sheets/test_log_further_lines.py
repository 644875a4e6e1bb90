"""Lines under, over and between a log's voyages. Every figure is worked by hand."""

import pytest

from sheets.logs.options import LogOptions
from sheets.logs.reader import read_log

HEAD = "Voy,Date,Port,Ship TCV (bbl),OBQ (bbl),B/L (bbl)"
FIRST = "1,2025-01-14,Aldport,100257,100,100003"
SECOND = "2,2025-02-14,Corvo,200413,200,200014"
THIRD = "3,2025-03-17,Eskil,150377,150,150021"
TRUTH = [(100_157, 100_003), (200_213, 200_014), (150_227, 150_021)]


def read(*lines, **options):
    file = read_log("\n".join(lines).encode(), LogOptions(**options))
    assert not file.report.problems
    return file


def figures(file):
    return [(row.net, row.shore_tcv) for row in file.rows]


def asked(file):
    return [question.option for question in file.report.questions]


@pytest.mark.parametrize(
    "line",
    [",,of which condensate,40043,,40003", ",,in MT,27454,27,27399", ",,Less line fill,,,700"],
)
def test_a_line_that_restates_a_voyage_is_not_added_to_it(line):
    file = read(HEAD, FIRST, SECOND, line, THIRD)
    assert (figures(file), asked(file)) == (TRUTH, ["aside-4"])


def test_parts_that_add_up_to_their_voyage_are_read():
    parts = ",,of which A,50100,200,50004", ",,of which B,150313,0,150010"
    file = read(HEAD, FIRST, SECOND, *parts, THIRD)
    assert (figures(file)[1:3], asked(file)) == ([(49_900, 50_004), (150_313, 150_010)], [])


def test_two_equal_bills_face_one_ships_figure():
    bills = "2,2025-02-14,Corvo,200413,200,100007", ",,,,,100007"
    file = read(HEAD, FIRST, *bills, THIRD)
    assert (figures(file), asked(file)) == (TRUTH, [])


def test_a_second_port_of_the_same_quantity_is_no_discharge():
    ports = "2,2025-02-10,Corvo,100300,200,100005", "2,2025-02-14,Faro,200413,100300,100009"
    file = read(HEAD, FIRST, *ports, THIRD)
    assert figures(file)[1:3] == [(100_100, 100_005), (100_113, 100_009)]
    assert asked(file) == []


def test_a_numbered_total_may_stand_over_its_grades():
    file = read(
        "Voy,Date,Grade,Ship (bbl),B/L (bbl)",
        "1,2025-01-14,Total,100157,100003",
        "1,2025-01-14,Jet,30050,30001",
        "1,2025-01-14,ULSD,70107,70002",
        "2,2025-02-14,Total,200213,200014",
        "2,2025-02-14,Jet,50060,50004",
        "2,2025-02-14,ULSD,150153,150010",
    )
    assert ([row.net for row in file.rows], asked(file)) == ([30_050, 70_107, 50_060, 150_153], [])


def test_a_number_repeated_beside_a_missing_one_is_asked_about():
    lines = HEAD, FIRST, "1" + SECOND[1:], THIRD
    assert asked(read(*lines)) == ["repeated-numbers"]
    file = read(*lines, answers={"repeated-numbers": "own"})
    assert [row.voyage for row in file.rows] == ["1", "2025-02-14", "3"]


def test_a_title_between_rows_changes_to_a_unit_of_two_words():
    head = "Voy,Date,Port,Ship TCV,OBQ,B/L"
    file = read(head, "In barrels", FIRST, SECOND, "In metric tons", THIRD)
    assert [row.unit for row in file.rows] == ["bbl", "bbl", "mt"]


@pytest.mark.parametrize(
    ("foot", "questions"),
    [
        ("Master of MT Ocean Ruby", ["other-vessel"]),
        ("Vessel:,Ocean Ruby", ["other-vessel"]),
        ("Master of MT Ocean Pearl", []),
        ("MT figures on request", []),
    ],
)
def test_another_ship_named_under_the_table_is_asked_about(foot, questions):
    assert asked(read(HEAD, FIRST, SECOND, THIRD, "", foot, vessel="Ocean Pearl")) == questions
