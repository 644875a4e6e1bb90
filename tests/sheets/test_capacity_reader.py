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
    assert [(p.row, p.column) for p in problems] == [(3, 1), (4, 2), (5, 2), (6, 3)]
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


@pytest.mark.parametrize("title", ["Tank No. 3 {}", "Cargo Tank 3 ({})", "Tanque 3 {}"])
def test_the_two_sides_of_a_tank_stay_apart(title):
    table = "\nInnage cm,Volume m3\n0,0\n10,{}\n"
    text = title.format("Port") + table.format(1) + title.format("Stbd") + table.format(2)
    assert [(piece.tank, rows(piece)[-1]) for piece in pieces(text)] == [
        ("3P", (10, 1)),
        ("3S", (10, 2)),
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Innage cm,-1,0,-1\n0,1,2,3\n9,4,5,6\n", "headed by the same figure"),
        ("1P\nInnage m,Volume m3\n0,0\n0,1\n1,2\n1,3\n", "split over two columns"),
        ("Innage ft\tbbl\n0' 6\"\t1\n1\t2\n1' 6\"\t3\n", "Row 3, column A.*feet or inches"),
    ],
)
def test_a_layout_that_could_be_misread_is_refused(text, words):
    with pytest.raises(Unreadable, match=words):
        pieces(text)


def test_rows_and_columns_that_are_not_read_are_named():
    report = read_tables(b"Innage cm,Volume m3,Volume bbl\n0,0,0\nlO,1,6\n20,2,13\n").report
    assert [(note.column, "Volume m3" in note.message) for note in report.notes] == [(3, True)]
    assert [skipped.row for skipped in report.skipped] == [3]


@pytest.mark.parametrize(
    ("text", "litres", "millimetres"),
    [
        ("Meter,Height,Temp\nm3,cm,C\n1.5,50,20\n", 1500, 500),
        ("Meter L,Level in tank,Temp\n1.5,50,20\n", 1.5, 50),
    ],
)
def test_doses_take_their_units_from_the_header(text, litres, millimetres):
    file = read_doses(text.encode())
    [row] = file.rows.values()
    assert (row["amount"], row["height_mm"]) == (litres, millimetres)
    assert any("mm is taken" in note.message for note in file.report.notes) == (millimetres == 50)


def test_doses_in_a_unit_that_cannot_be_converted_are_refused():
    report = read_doses(b"Meter (imp gal),Height (ft/in),Tank temp F\n1,5,70\n").report
    assert [problem.column for problem in report.problems] == [1, 2]
    assert [note.column for note in report.notes] == [3]


def test_an_interruption_needs_no_amount_but_the_tanks_temperature():
    file = read_doses(
        b"meter_l,height_mm,tank_temp_c,tp\n100,50,20,20\n,51,22,\n,52,,\n,53,22,22\n"
    )
    assert (file.rows[3]["amount"], file.rows[3]["tank_temp_c"]) == (None, 22)
    assert [r.row for r in file.report.notes] == [3]
    assert [r.row for r in file.report.problems] == [4, 5]


@pytest.mark.parametrize("heading", ["Volume m3", "Volume at 15 C m3"])
def test_volumes_beside_the_corrections_for_trim_are_read_too(heading):
    volumes, trims = pieces(f"Ullage cm,{heading},Trim -1 m,Trim 1 m\n0,90,2,-2\n10,80,3,-3\n")
    assert (volumes.axis, rows(volumes)) == ((), [(0, 90), (10, 80)])
    assert (trims.axis, rows(trims)) == ((-1, 1), [(0, 2, -2), (10, 3, -3)])
