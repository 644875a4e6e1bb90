"""Layouts like those of real ships' tables; the figures are made up."""

from decimal import Decimal

import pytest

from sheets.capacity import read_tables
from sheets.doses import read_doses
from sheets.problems import Unreadable


def pieces(text):
    file = read_tables(text.encode())
    file.report.require_clear()
    return file.pieces


def rows(piece):
    return [
        (float(height), *(cell and float(cell) for cell in cells)) for height, cells in piece.rows
    ]


def test_a_table_folded_into_columns_and_pages_is_one_table():
    head = "Sounding (cm),Volume m3,Diff,Sounding (cm),Volume m3,Diff\n"
    [piece] = pieces(
        f"No. 2 COT (P)\n{head}0,0,,20,2.5,1\n10,1.5,1,30,3.5,1\nPage 1\n{head}40,4.5,1,,,\n"
    )
    assert (piece.tank, piece.gauge, piece.height_unit, piece.value_unit) == (
        "2P",
        "innage",
        "cm",
        "m3",
    )
    assert rows(piece) == [(0, 0), (10, 1.5), (20, 2.5), (30, 3.5), (40, 4.5)]


@pytest.mark.parametrize(
    "text",
    [
        "Innage\tBarrels\n0' 11 1/2\"\t1\n1' 0\"\t2\n1'-0¼\"\t3\n",
        "ft\tin\tbbl\n0\t11.5\t1\n1\t0\t2\n\t1/4\t3\n",
    ],
)
def test_feet_and_inches(text):
    [piece] = pieces(text)
    assert (piece.in_feet, rows(piece)) == (True, [(11.5, 1), (12, 2), (12.25, 3)])


def test_a_grids_headings_give_its_axis_and_may_give_its_sign():
    [plain] = pieces("sounding_m,even,-1.0,2.0\n0,5,7,1\n1,15,*,11\n")
    assert (plain.axis, plain.is_signed, rows(plain)) == (
        (-1, 0, 2),
        False,
        [(0, 7, 5, 1), (1, None, 15, 11)],
    )
    [worded] = pieces("Ullage mm;1,0 m aft;0,5 m fwd\n0;5;7\n10;15;17\n")
    assert (worded.axis, worded.is_signed) == ((Decimal("-0.5"), 1), True)


def test_volumes_may_come_first():
    assert rows(pieces("volume_l,innage_mm\n0,0\n50,10\n")[0]) == [(0, 0), (10, 50)]


def test_faults_are_named_by_row_and_column():
    problems = read_tables(b"innage_mm,volume_l\n0,0\n1O,5\n20,\n30,-4\n40,9,9\n").report.problems
    assert [(p.row, p.column) for p in problems] == [(3, 1), (4, 2), (5, 2), (6, None)]
    with pytest.raises(Unreadable, match="No table was found"):
        read_tables(b"a,b\n1,2\n")


def test_doses_under_annex_bs_spanish_headings():
    head = "Dosis No.;Volumen acumulativo L;Temp. en el patrón;Temp. en el tanque;"
    head += "Altura (cm);Temp. ambiente\n"
    file = read_doses(f"{head}1;196,3;26,0;26,6;5,2;\n".encode())
    expected = {
        "amount": "196.3",
        "standard_temp_c": "26.0",
        "tank_temp_c": "26.6",
        "height_mm": "52",
    }
    assert file.rows[2] == {"ambient_temp_c": None, **{k: Decimal(v) for k, v in expected.items()}}
