"""Words around a table that may be lost, or taken for a name. The look-ups are worked by hand."""

import pytest

from tests.calibration.test_table_titles import BY_TRIM, PLAIN, asked, plan, volume
from vessels.services import add_tanks

ALONG_A_ROW = "Sounding cm,0,100,200\nVolume m3,0,200,400\n"


@pytest.fixture
def fleet(cast):
    add_tanks(cast.admin, cast.ship, [{"name": n} for n in ("1P", "1S", "2P", "2S", "9")])
    return cast


@pytest.mark.parametrize(
    ("text", "tanks"),
    [
        ("No.9 COT\nSoundings to be in cm\n" + PLAIN, ["9"]),
        ("Tabela de sondagem do tanque 1 BB\n" + PLAIN, ["1P"]),
        ("Tanque de carga 2 BE\n" + PLAIN, ["2S"]),
        ("Cargo tank II port\n" + PLAIN, ["2P"]),
        ("2 No.lu Kargo Tankı Sancak\n" + PLAIN, ["2S"]),
        ("No.1 COT (S)\n" + ALONG_A_ROW, ["1S"]),
        ("Sounding cm,P1 (m3),S1 (m3)\n0,0,0\n9,5,6\n", ["1P", "1S"]),
        (
            "Volumes in m3\nSounding cm,Port,,Starboard,\n,No.1,No.2,No.1,No.2\n"
            "0,0,0,0,0\n9,5,6,7,8\n",
            ["1P", "2P", "1S", "2S"],
        ),
    ],
)
def test_a_table_lands_on_its_own_tank(fleet, text, tanks):
    planned = plan(fleet, text)
    assert (asked(planned), [target.name for target in planned.targets]) == ({}, tanks)


def test_corrections_to_be_added_stay_with_the_port_tank(fleet):
    grid = "Sounding cm,1 m fwd,1 m aft\n0,5,-5\n200,5,-5\n"
    planned = plan(fleet, f"1P\n{PLAIN}Trim correction\nCorrections in cm to be added\n{grid}")
    assert (asked(planned), volume(planned, 100, trim=1)) == ({}, 190)


@pytest.mark.parametrize(
    ("title", "assumed"),
    [
        ("Contents: Fresh water", "1P"),
        ("Fresh water tanks", "FW 1P"),
        ("Contents: Water ballast", "WBT 1P"),
    ],
)
def test_fresh_water_may_be_only_what_a_tank_was_tabled_with(fleet, title, assumed):
    assert asked(plan(fleet, f"Tank No.1 (P)\n{title}\n{PLAIN}")) == {"tanks.0": assumed}


def beside(note):
    return PLAIN.replace("m3\n", f"m3,,{note}\n")


@pytest.mark.parametrize(
    "text",
    [
        "T = 1.0 m\n" + PLAIN,
        PLAIN + "Trim 1 m by stern\n",
        beside("Trim 1 m by stern"),
        "Trim 1 m by stern\n" + ALONG_A_ROW,
    ],
)
def test_a_trim_anywhere_near_plain_volumes_has_no_assumed_answer(fleet, text):
    assert "" in asked(plan(fleet, "1P\n" + text)).values()


@pytest.mark.parametrize("text", [beside("Deduct 5 m3"), ALONG_A_ROW + "Deduct 5 m3\n"])
def test_a_note_in_line_with_the_headings_is_asked_about(fleet, text):
    [question] = plan(fleet, "1P\n" + text).report.questions
    assert "Deduct 5 m3" in question.message


@pytest.mark.parametrize(
    "text",
    [
        beside("Remarks"),
        "Sounding table (cubic metres)\n" + PLAIN.replace(" m3", ""),
        PLAIN.replace("Sounding cm,Volume m3", "SOUND'G (CM),Cub. mtrs"),
    ],
)
def test_ordinary_headings_raise_no_question(fleet, text):
    planned = plan(fleet, "1P\n" + text)
    assert (asked(planned), volume(planned, 100)) == ({}, 200)


@pytest.mark.parametrize(("formula", "expected"), [("Ta - Tf", 290), ("Tf - Ta", 310)])
def test_a_difference_of_draughts_gives_the_sign(fleet, formula, expected):
    planned = plan(fleet, f"1P\nVolume in m3\n,Trim (m) = {formula}\nSounding cm,-1,0,1\n{BY_TRIM}")
    assert (asked(planned), volume(planned, 100, trim=1)) == ({}, expected)


def test_ten_columns_of_feet_are_not_tenths_of_an_inch(fleet):
    lines = [["Inches", *(f"{feet} ft" for feet in range(10))]]
    lines += [[inches, *(24 * feet + 2 * inches for feet in range(10))] for inches in range(12)]
    text = "1P\nInnage table in barrels\n" + "\n".join(",".join(map(str, one)) for one in lines)
    planned = plan(fleet, text)
    assert (asked(planned), volume(planned, 63)) == ({}, 126)


def test_gauges_too_deep_for_metres_are_read_in_the_unit_given(fleet):
    planned = plan(fleet, "1P\n" + PLAIN.replace("cm", "m"), **{"parts.0.height_unit": "cm"})
    assert (asked(planned), planned.targets[0].table.height_unit) == ({}, "cm")
