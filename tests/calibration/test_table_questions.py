"""What an import asks of its user. The tables are made up, and the look-ups worked by hand."""

import json
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from calibration.lookups import look_up
from calibration.pieces import Statement
from calibration.services.imports import plan_import, run_import
from sheets.capacity import read_tables
from vefsite.cli.arguments import parser
from vefsite.cli.compare import compare
from vessels.services import add_tanks

PLAIN = "Sounding cm,Volume m3\n0,0\n100,200\n200,400\n"
BY_TRIM = "1P\nUllage cm,{}\n0,510,500,490\n100,310,300,290\n200,110,100,90\n"
BOTH_GAUGES = "1P\nSounding cm,Ullage cm,Volume m3\n0,210,0\n100,110,200\n200,10,400\n"
VOLUMES = Statement("trim-volumes", value_unit="m3", trim_unit="m", positive="stern")


def plan(cast, text, *statements, names=None, **answers):
    file = read_tables(text.encode(), answers=answers)
    return plan_import(cast.officer, cast.ship, file, dict(enumerate(statements)), names or {})


def asked(planned):
    return {question.option: question.assumed for question in planned.report.questions}


def test_a_look_up_in_words_shows_the_signs(cast):
    text = (
        "1P\nUllage cm,Trim -1 m,Trim 0 m,Trim 1 m,Heel 1 P,Heel 1 S\n"
        "0,510,500,490,-2,2\n100,310,300,290,-2,2\n200,110,100,90,-2,2\n"
    )
    by_list = Statement("list-level", value_unit="cm", applied="subtracted")
    assert plan(cast, text, VOLUMES, by_list).targets[0].in_words == [
        "At ullage 100 cm, 1P holds 300 m³. At 1 m by the stern it holds 10 m³ less.",
        "At ullage 100 cm, 1P holds 300 m³. At 1° to starboard it holds 4 m³ more.",
    ]


def test_volumes_by_list_need_no_statement(cast):
    text = "1P\nSounding cm,Heel 1 P m3,Upright m3,Heel 1 S m3\n0,9,10,11\n10,19,20,22\n"
    table = plan(cast, text).targets[0].table
    assert look_up(table, Decimal(10), heel=Decimal("0.5")).volume == 21


def test_the_files_words_outweigh_the_users_sign(cast):
    planned = plan(cast, BY_TRIM.format("-1,0,1") + "Trim by the head is positive\n", VOLUMES)
    assert (asked(planned), planned.groups[0].stated.positive) == ({}, "head")
    assert planned.targets[0].in_words[0].endswith("by the stern it holds 10 m³ more.")


@pytest.mark.parametrize(
    ("headings", "stated", "questions"),
    [
        ("-1 aft,0,1 aft", VOLUMES, {"parts.0.positive": "stern"}),
        ("-1 ft,0 ft,1 ft", VOLUMES, {"parts.0.trim_unit": "m"}),
        ("Heel 1 P,0,Heel 1 S", VOLUMES, {"parts.0.part": ""}),
        (
            "-1,0,1",
            Statement("trim-volume", "", "", "m3", "m", "stern", "added"),
            {"parts.0.part": ""},
        ),
    ],
)
def test_a_statement_that_goes_against_the_file_is_a_question(cast, headings, stated, questions):
    assert asked(plan(cast, BY_TRIM.format(headings), stated)) == questions


@pytest.mark.parametrize(
    ("title", "tanks", "name", "questions"),
    [
        ("C.O.T. No.1 Port", ["1P", "1S"], "1P", {}),
        ("No.1 W.B.T. (P)", ["No.1 COT (P)", "Ballast 1 port"], "Ballast 1 port", {}),
        ("No.1 W.B.T. (P)", ["No.1 COT (P)"], "WBT 1P", {}),
        ("No.1 H.F.O. tank (P)", ["1P"], "HFO 1P", {"tanks.0": "HFO 1P"}),
        ("Tank No.1", ["1P", "1S"], "", {"tanks.0": ""}),
        ("Slop tank", ["Slop P", "Slop S"], "", {"tanks.0": ""}),
        ("Glycol tank 1 P", ["1P"], "1P", {"tanks.0": "1P"}),
        ("", ["1P"], "", {"tanks.0": ""}),
    ],
)
def test_a_doubtful_tank_is_a_question(cast, title, tanks, name, questions):
    add_tanks(cast.admin, cast.ship, [{"name": tank} for tank in tanks])
    planned = plan(cast, f"{title}\n{PLAIN}")
    assert (planned.targets[0].name, asked(planned)) == (name, questions)


def test_sending_a_port_table_to_starboard_is_a_question(cast):
    assert asked(plan(cast, f"1P\n{PLAIN}", names={0: "1S"})) == {"tanks.0": "1S"}


def test_sounding_beside_ullage_gives_the_reference_height(cast):
    file = read_tables(BOTH_GAUGES.encode(), answers={"parts.0.gauge": "innage"})
    [stored] = run_import(cast.officer, cast.ship, file, {}, {})
    assert (stored.table.gauge, stored.reference_height) == ("innage", 210)


def test_answers_about_the_layout_are_remembered_and_signs_are_not(cast, api_of):
    api, url = api_of(cast.officer), f"/api/v1/vessels/{cast.ship.pk}/tables/import/"

    def post(answers):
        file = SimpleUploadedFile("table.csv", BY_TRIM.format("Trim -1,Trim 0,Trim 1").encode())
        return api.post(url, {"file": file, "answers": json.dumps(answers)}).json()

    answers = {"parts.0.value_unit": "m3", "parts.0.trim_unit": "m", "parts.0.positive": "stern"}
    questions = post({})["questions"]
    assert [question["id"] for question in questions] == list(answers)
    assert (questions[-1]["choices"], questions[-1]["cells"][0]) == (["stern", "head"], "B2")
    assert post(answers)["questions"] == []
    assert [question["id"] for question in post({})["questions"]] == ["parts.0.positive"]


def test_the_command_compares_innage_with_ullage_by_the_files_reference_height(tmp_path, capsys):
    (tmp_path / "a.csv").write_text(PLAIN)
    (tmp_path / "b.csv").write_text(BOTH_GAUGES + "Deduct 1 m3 for coils\n")
    compare(parser().parse_args(["compare", f"{tmp_path}/a.csv", f"{tmp_path}/b.csv", "--json"]))
    answer = json.loads(capsys.readouterr().out)
    assert Decimal(answer["top_difference_pct"]) == 0
    assert [question["assumed"] for question in answer["questions"]] == ["as-written"]
