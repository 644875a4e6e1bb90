"""Titles and captions that decide a tank, a trim or a sign. The look-ups are worked by hand."""

from decimal import Decimal

import pytest

from calibration.lookups import look_up
from calibration.pieces import Statement
from calibration.services.imports import plan_import, run_import
from sheets.capacity import read_tables
from vessels.layouts import memory_of
from vessels.services import add_tanks

PLAIN = "Sounding cm,Volume m3\n0,0\n100,200\n200,400\n"
BY_TRIM = "0,110,100,90\n100,310,300,290\n200,510,500,490\n"


def plan(cast, text, *statements, **answers):
    file = read_tables(text.encode(), answers=answers, memory=memory_of(cast.officer))
    return plan_import(cast.officer, cast.ship, file, dict(enumerate(statements)), {})


def asked(planned):
    return {question.option: question.assumed for question in planned.report.questions}


def volume(planned, gauge, trim=0, heel=0, target=0):
    table = planned.targets[target].table
    return look_up(table, Decimal(gauge), trim=Decimal(trim), heel=Decimal(heel)).volume


@pytest.fixture
def fleet(cast):
    add_tanks(cast.admin, cast.ship, [{"name": n} for n in ("1P", "1S", "WBT 1P", "WBT 1S")])
    return cast


@pytest.mark.parametrize(
    ("text", "tanks"),
    [
        ("Ballast tanks m3\nSounding cm,1P,1S\n0,0,0\n9,5,6\n", ["WBT 1P", "WBT 1S"]),
        (
            ",Cargo,,Ballast,\nSounding cm,1P,1S,1P,1S\n,m3,m3,m3,m3\n0,0,0,0,0\n9,5,6,7,8\n",
            ["1P", "1S", "WBT 1P", "WBT 1S"],
        ),
        (
            "Tank,Side,Sounding cm,m3\n1,P,0,0\n1,P,9,5\n1,S,0,0\n1,S,9,6\n",
            ["1P", "1S"],
        ),
        ("No.1 cargo tank\nStarboard side\n" + PLAIN, ["1S"]),
        (f"No.1 COT\nPort\n{PLAIN}Starboard\n{PLAIN}", ["1P", "1S"]),
        ("バラストタンク\nNo.1 (P)\n" + PLAIN, ["WBT 1P"]),
        ("1번 화물창 (우현)\n" + PLAIN, ["1S"]),
        ("Ballastwassertank 1 BB\n" + PLAIN, ["WBT 1P"]),
    ],
)
def test_a_name_is_put_together_from_all_that_stands_over_it(fleet, text, tanks):
    planned = plan(fleet, text)
    assert (asked(planned), [target.name for target in planned.targets]) == ({}, tanks)


@pytest.mark.parametrize(
    ("title", "assumed"),
    [
        ("No.1 COT (S)\nSame as No.1 COT (P)", "1S"),
        ("No.1 (S) pipe duct", "1S"),
        ("No.1 (P) void space", "VOID 1P"),
        ("No.1 heeling tank (P)", "HEELING 1P"),
    ],
)
def test_a_name_among_other_words_is_a_question(fleet, title, assumed):
    assert asked(plan(fleet, f"{title}\n{PLAIN}")) == {"tanks.0": assumed}


@pytest.mark.parametrize(
    "title",
    [
        "1P\nTrim,1.0,m aft",
        "1P\n1.0 m by stern",
        "No.1 COT (P) trim 1.0 m by stern",
        "1P\nTrim 1 m by stern heel 0 deg",
        '1P\n"Condition: 1 m stern trim, upright"',
        "1P\nTrim 1 m heel 2 deg",
    ],
)
def test_volumes_at_one_trim_never_pass_for_an_even_keel(cast, title):
    assert not plan(cast, f"{title}\n{PLAIN}").is_ready


def test_a_table_for_each_trim_may_name_its_heel_too(cast):
    text = "".join(
        f"1P\nTRIM = {trim} m HEEL = 0 deg\nSounding cm,Volume m3\n0,{low}\n100,{low + 200}\n"
        for trim, low in ((-1, 110), (0, 100), (1, 90))
    )
    planned = plan(cast, text, Statement(positive="stern"))
    assert (asked(planned), volume(planned, 100, trim=1)) == ({}, 290)


@pytest.mark.parametrize(
    "text",
    [
        f"1P\nTRIM = 0.0 m HEEL = 0.0 deg\n{PLAIN}",
        f'1P\n"Frame 62, 1.2 m aft"\n{PLAIN}',
        f"1P (UTI)\nTable 3: trim 0 m\n{PLAIN}",
        f"1P\nTRIM: 0.00 M HEEL: 0.00 DEG DENSITY: 1.000\n{PLAIN}",
        f"1P\n{PLAIN}- 1 -\nNotes:\n",
        "1P\nSounding cm,Volume m3,Remarks\n0,0,\n100,200,\n200,400,98% full\n",
    ],
)
def test_harmless_lines_raise_no_question(cast, text):
    planned = plan(cast, text)
    assert (asked(planned), volume(planned, 100)) == ({}, 200)


@pytest.mark.parametrize(
    ("header", "foot"),
    [
        (",Trim (m) bow up positive\nSounding cm,-1,0,1", ""),
        (",Trim (m) stern up negative\nSounding cm,-1,0,1", ""),
        ("Trim (m) (+) by stern\nSounding cm,-1,0,1", ""),
        (",Trim (m) [-] aft\nSounding cm,1,0,-1", ""),
        (",Trim (m)\nSounding cm,1,0,-1", "Note: trim by stern is shown as negative (-)."),
        ("Sounding cm,1 m B/H,E/K,1 m B/S", ""),
        ("Sounding cm,Trim (-)1 m,Trim 0 m,Trim (+)1 m", "Trim by stern positive"),
        ("Sounding cm,Trim ▲1 m,Trim 0 m,Trim 1 m", "Trim by stern positive"),
        ("Sounding cm,船首 1m,平浮,船尾 1m", ""),
    ],
)
def test_more_ways_to_say_by_the_stern(cast, header, foot):
    planned = plan(cast, f"1P\nVolume in m3\n{header}\n{BY_TRIM}{foot}")
    assert (asked(planned), volume(planned, 100, trim=1)) == ({}, 290)


@pytest.mark.parametrize(("sign", "expected"), [("+", 190), ("-", 210)])
def test_a_formula_says_how_corrections_are_applied(cast, sign, expected):
    grid = "TRIM CORR. (cm)\nSounding cm,1 m fwd,Even,1 m aft\n0,5,-,-5\n100,〃,-,〃\n200,〃,-,〃\n"
    planned = plan(cast, f"1P\n{PLAIN}{grid}Corrected sounding = sounding {sign} correction\n")
    assert (asked(planned), volume(planned, 100, trim=1)) == ({}, expected)
    assert volume(planned, 100, trim="0.5") == (expected + 200) / 2


def test_the_side_may_stand_before_the_degrees(cast):
    grid = "Heel correction (cm)\nSounding cm,P 2°,P 1°,S 1°,S 2°\n0,-4,-2,2,4\n200,-4,-2,2,4\n"
    planned = plan(cast, f"1P\n{PLAIN}{grid}", Statement(), Statement(applied="added"))
    assert (asked(planned), volume(planned, 100, heel=2)) == ({}, 208)


def test_corrections_to_the_sounding_are_not_added_to_the_ullage(cast):
    text = (
        "1P\nSounding cm,Ullage cm,Volume m3,Trim correction to sounding (cm)\n,,,1 m fwd,1 m aft\n"
        "0,200,0,5,-5\n100,100,200,5,-5\n200,0,400,5,-5\n"
    )
    planned = plan(cast, text, Statement(), Statement(applied="added"))
    assert (planned.targets[0].table.gauge, volume(planned, 100, trim=1)) == ("innage", 190)
    by_ullage = plan(cast, text, Statement(gauge="ullage"), Statement(applied="added"))
    assert "parts.1.applied" in asked(by_ullage)


def test_a_sister_tank_has_the_list_columns_mirrored(cast):
    text = "No.1 P&S\nSounding cm,Heel 1 P m3,Upright m3,Heel 1 S m3\n0,9,10,11\n10,19,20,22\n"
    assert asked(plan(cast, text, **{"both-sides": "both"})) == {"both-sides.list": ""}
    planned = plan(cast, text, **{"both-sides": "both", "both-sides.list": "P"})
    assert [volume(planned, 10, heel=1, target=n) for n in (0, 1)] == [22, 19]


def test_unlikely_units_are_asked_about(cast):
    assert asked(plan(cast, "1P\n" + PLAIN.replace("cm", "m"))) == {"parts.0.height_unit": ""}
    assert asked(plan(cast, "1P\n" + PLAIN.replace("m3", "L.T."))) == {"parts.0.value_unit": ""}


def test_a_remembered_answer_gives_way_to_the_next_files_title(cast):
    text = "1P\n" + PLAIN + "{}\nSounding cm,-1,1\n0,5,-5\n200,5,-5\n"
    answers = {"parts.1.part": "trim-level"}
    file = read_tables(text.format("Correction").encode(), answers=answers)
    by_trim = Statement(value_unit="cm", trim_unit="m", positive="stern", applied="added")
    run_import(cast.officer, cast.ship, file, {1: by_trim}, {})
    assert "parts.1.part" not in asked(plan(cast, text.format("Correction")))
    assert "parts.1.part" in asked(plan(cast, text.format("Heel correction")))


def test_a_table_for_each_heel_may_name_its_trim_too(cast):
    text = "".join(
        f"1P\nTRIM 0 m HEEL {heel}\nSounding cm,Volume m3\n0,{low}\n100,{low + 200}\n"
        for heel, low in (("1 deg port", 98), ("0 deg", 100), ("1 deg stbd", 102))
    )
    planned = plan(cast, text)
    assert (asked(planned), volume(planned, 100, heel=1)) == ({}, 302)
