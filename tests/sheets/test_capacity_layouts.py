"""Layouts that yards use. The figures are made up, and the expected ones read off by eye."""

import io
from decimal import Decimal

import pytest
from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Font

from sheets.capacity import read_tables, tank_key
from sheets.capacity.tanks import tank_in
from sheets.problems import Unreadable

PLAIN = "Sounding cm,Volume m3\n0,0\n10,5\n20,10\n"


def read(text, **answers):
    return read_tables(text.encode(), answers=answers)


def clean(text):
    file = read(text)
    assert (file.report.problems, file.report.questions) == ([], [])
    assert [*file.report.cells.left_over(file.report.sheets[0])] == []
    return file.pieces


def rows(piece):
    return [(float(height), *map(float, cells)) for height, cells in piece.rows]


def asked(file):
    return {question.option: question.assumed for question in file.report.questions}


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def book_of(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, lines in sheets.items():
        book.create_sheet(name)
        for line in lines:
            book[name].append(line)
    return book


@pytest.mark.parametrize(
    "header",
    [
        "Sounding cm,1F,0,1A,2A",
        "Sounding cm,1H,EK,1S,2S",
        "Sounding cm,1 m by head,Even keel,1 m by stern,2 m by stern",
        "Sondaje cm,1 m a proa,Aguas iguales,1 m a popa,2 m a popa",
        "Sounding cm,100 cm fwd,0,100 cm aft,200 cm aft",
        ",BY HEAD,,,BY STERN\nSounding cm,1,0,1,2",
        "Sounding cm,1,0,1,2\n,FWD,,AFT,AFT",
        "测深 cm,艏倾 1,0,艉倾 1,艉倾 2",
    ],
)
def test_headings_that_name_their_sides(header):
    [piece] = clean(f"{header}\n0,110,100,90,80\n50,210,200,190,180\n")
    assert (piece.axis, piece.is_signed) == ((-1, 0, 1, 2), True)
    assert rows(piece)[0] == (0, 110, 100, 90, 80)


@pytest.mark.parametrize(
    ("note", "side"),
    [
        ("Trim by the stern is negative", "head"),
        ("(+) = aft; (-) = fwd", "stern"),
        ("Note: positive trim is by the head", "head"),
        ("Trim = draft aft - draft fwd", "stern"),
    ],
)
def test_a_footnote_gives_the_sign(note, side):
    [piece] = clean(f"Ullage cm\t-1\t0\t1\n0\t501\t500\t499\n50\t401\t400\t399\n{note}\n")
    assert piece.positive_sides == (side,)


def test_sides_are_asked_for_where_the_headings_have_lost_their_signs():
    text = "Sounding cm,0.5,0,1,2\n0,105,100,90,80\n50,205,200,190,180\n"
    assert asked(read(text)) == {"column.B.side": ""}
    [piece] = read(text, **{"column.B.side": "stern"}).pieces
    assert piece.axis == (-2, -1, 0, Decimal("0.5"))


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("Feet,0,3,6,9\n0,0,30,60,90\n1,120,150,,\n", (15, 150)),
        ("Inches,0 ft,1 ft\n0,0,120\n4,40,160\n8,80,200\n", (20, 200)),
        ("Dip cm,0 mm,2 mm,4 mm,6 mm,8 mm\n0,0,2,4,6,8\n1,10,12,14,16,18\n", (1.8, 18)),
        ("Innage m,cm,Volume m3\n0,0,0\n,50,1\n1,0,2\n,50,3\n", (150, 3)),
        ("Sounding cm,0,10,20\nVolume m3,0,5,10\n", (20, 10)),
        ("Volume m3,Innage cm,Volume m3,Innage cm\n0,0,10,20\n5,10,15,30\n", (30, 15)),
        ("Innage cm;Litres\n0;0\n10;950\n20;1,900\n", (20, 1900)),
    ],
)
def test_ways_of_writing_plain_volumes(text, last):
    [piece] = read(text, **{"steps-or-trims": "gauge"}).pieces
    assert (piece.axis, rows(piece)[-1]) == ((), last)


def test_headings_0_to_9_are_trims_if_the_rows_do_not_run_on():
    lines = [[gauge, *(gauge * 10 + 100 - trim for trim in range(10))] for gauge in (0, 10, 20)]
    [piece] = clean("\n".join(",".join(map(str, r)) for r in [["Sounding cm", *range(10)], *lines]))
    assert piece.axis == tuple(range(10))


def test_a_broken_heading_is_not_an_even_keel():
    file = read("Ullage cm,-1E+00,#DIV/0!,1\n0,501,500,499\n50,401,400,399\n")
    assert (file.pieces[0].axis, list(asked(file))) == ((-1, 1), ["column.C"])


def test_a_second_page_need_not_repeat_the_title():
    page = "Fill height cm,-1,0,1\n{},-2,0,2\n{},-3,0,3\n"
    [piece] = clean("Trim table\n" + page.format(0, 10) + page.format(20, 30))
    assert (piece.along, len(piece.rows)) == ("trim", 4)


def test_a_table_for_each_trim_is_one_grid():
    table = "Trim = {}\nUllage cm,Volume m3\n0,{}\n50,{}\n"
    pages = [("0 m", 500, 400), ("1 m by stern", 490, 390), ("1 m by head", 510, 410)]
    [piece] = clean("No.1 COT P\n" + "".join(table.format(*page) for page in pages))
    assert (piece.tank, piece.axis, rows(piece)[1]) == ("1P", (-1, 0, 1), (50, 410, 400, 390))


def test_even_keel_volumes_among_their_corrections():
    volumes, trims = clean("Ullage cm,-1,Even keel m3,1\n0,-2,500,2\n50,-2,400,2\n")
    assert (rows(volumes), trims.axis) == ([(0, 500), (50, 400)], (-1, 1))


@pytest.mark.parametrize(
    ("text", "tanks"),
    [
        ("Tank,Ullage cm,Volume m3\n1P,0,500\n,9,300\n1S,0,510\n,9,310\n", ["1P", "1S"]),
        ("No.4 COT\nUllage cm,Port m3,Stbd m3\n0,500,510\n9,300,310\n", ["4P", "4S"]),
        ("WATER BALLAST TANKS\nUllage cm,1P,1S\n0,500,510\n9,300,310\n", ["WBT 1P", "WBT 1S"]),
        ("1P\nUllage cm,Volume m3\n0,500\n9,300\nSlop tank (S)\n0,510\n9,310\n", ["1P", "SLOP S"]),
        (
            "ALFA\nUllage cm,m3\n0,500\n9,300\nBRAVO\nUllage cm,m3\n0,510\n9,310\n",
            ["ALFA", "BRAVO"],
        ),
    ],
)
def test_several_tanks_stay_apart(text, tanks):
    assert [(p.tank, rows(p)[-1][1]) for p in clean(text)] == [*zip(tanks, (300, 310), strict=True)]


def test_a_jump_where_two_tanks_may_have_been_joined_is_a_question():
    text = "Ullage cm,Volume m3\n0,500\n50,400\n100,300\n25,51\n75,41\n125,31\n"
    assert asked(read(text)) == {"same-tank-1": ""}
    assert [len(piece.rows) for piece in read(text, **{"same-tank-1": "other"}).pieces] == [3, 3]


@pytest.mark.parametrize(
    ("title", "key"),
    [
        ("NO.1 CARGO OIL TANK (PORT)", "1P"),
        ("C.O.TK NO.2 (S)", "2S"),
        ("1 C.O.T.P.", "1P"),
        ("Port No.1", "1P"),
        ("NO.1 S.W.B.TK.(P)", "WBT 1P"),
        ("No.3 D.B. W.B.T. (C)", "WBT 3 DB C"),
        ("No.2 H.F.O. TK (S)", "HFO 2S"),
        ("FORE PEAK TANK", "FPT"),
        ("Танк №3 ЛБ", "3P"),
        ("1号货油舱(右)", "1S"),
    ],
)
def test_a_tanks_name_in_any_spelling(title, key):
    assert tank_key(title) == tank_in(f"Sounding table: {title}").key == key


def test_a_title_block_is_used_or_passed_over():
    titles = "Mipo Dockyard\nVessel:,CONSENSUS\nTank:,No.2 COT (P)\nReference height,0.25 m\n"
    [piece] = clean(f"{titles}Volumes at 20 C\n{PLAIN}Page 1\nApproved by: J Smith\n")
    assert (piece.tank, piece.reference_height) == ("2P", 25)


@pytest.mark.parametrize(
    "note",
    ["Deduct 0.5 m3 for heating coils", "Alle Werte mal zehn", "Volumes in litres", "No.2 COT (S)"],
)
def test_a_footnote_that_could_change_a_figure_is_a_question(note):
    [question] = read(f"{PLAIN}{note}\n").report.questions
    assert note in question.message and [str(area) for area in question.cells] == ["A5"]


def test_corrections_added_on_one_side_only_stop_the_import():
    text = (
        "Ullage cm;Volume m3;Trim -1;Trim 1\n0;500;2;2\n50;400;3;3\nAdd by stern, deduct by head\n"
    )
    assert not read(text).report.is_clear


@pytest.mark.parametrize(("answer", "volume"), [("multiply", 1500), ("as-written", 1.5)])
def test_a_factor_is_asked_about(answer, volume):
    text = "Innage cm,Volume (bbl x 1000)\n0,0\n10,1.5\n"
    assert asked(read(text)) == {"scale-1000": ""}
    [piece] = read(text, **{"scale-1000": answer}).pieces
    assert (piece.value_unit, rows(piece)[-1]) == ("bbl", (10, volume))


def test_a_second_column_of_volumes_is_a_question_whose_answer_maps_it():
    text = "Sounding cm,Gross m3,Net m3,LCG,m3/cm\n0,0,0,1,1\n10,5,4,1,1\n"
    assert asked(read(text)) == {"column.B": "-"}
    file = read(text, **{"column.B": "volume"})
    assert (asked(file), rows(file.pieces[0])[-1]) == ({}, (10, 5))
    assert [column.role for column in file.columns] == ["innage", "volume", "", "", ""]


def test_a_file_with_unknown_headings_is_mapped_by_hand():
    content = b"Luotaus,Tilavuus\n0,0\n10,5\n"
    with pytest.raises(Unreadable, match="No table was found"):
        read_tables(content)
    file = read_tables(content, may_be_empty=True)
    assert [(c.key, c.heading) for c in file.columns] == [
        ("column.A", "Luotaus"),
        ("column.B", "Tilavuus"),
    ]
    [piece] = read_tables(content, answers={"column.A": "innage"}).pieces
    assert (piece.gauge, rows(piece)) == ("innage", [(0, 0), (10, 5)])


def test_sounding_and_ullage_that_do_not_add_up():
    file = read("Sounding m,Ullage cm,Volume m3\n0,210,0\n0.5,160,10\n1,101,20\n1.5,60,30\n")
    [question] = file.report.questions
    assert (str(question.cells[0]), file.pieces[0].reference_height) == ("A4", 210)


def test_hidden_struck_and_commented_cells_are_questions():
    book = book_of(Table=[["Sounding cm", "Volume m3"], [0, 0], [10, 5], [20, 99], [30, 15]])
    book["Table"].row_dimensions[3].hidden = True
    book["Table"]["B4"].font = Font(strike=True)
    book["Table"]["B5"].comment = Comment("Should be 16", "")
    file = read_tables(saved(book))
    assert list(asked(file).values()) == ["read", "leave-out", "as-written"]
    assert rows(file.pieces[0]) == [(0, 0), (10, 5), (30, 15)]
    answers = {"hidden-rows": "leave-out", "struck-figures": "read"}
    assert rows(read_tables(saved(book), answers=answers).pieces[0]) == [(0, 0), (20, 99), (30, 15)]


def test_a_sheet_whose_name_and_title_disagree():
    content = saved(book_of(**{"2S": [["No.2 COT (P)"], ["Ullage cm", "m3"], [0, 9], [5, 1]]}))
    assert asked(read_tables(content)) == {"sheet-1.tank": "title"}
    assert read_tables(content, answers={"sheet-1.tank": "sheet"}).pieces[0].tank == "2S"


def test_a_cover_sheet_speaks_for_the_whole_workbook():
    grid = [["Ullage cm", -1, 0, 1], [0, -2, 0, 2], [5, -3, 0, 3]]
    cover = [["Trim by the head is positive"], ["Corrections to be subtracted"]]
    file = read_tables(saved(book_of(Notes=cover, Grid=grid)))
    [piece] = file.pieces
    assert (piece.positive_sides, piece.applied, asked(file)) == (("head",), "subtracted", {})


@pytest.mark.parametrize(
    ("header", "code_page"),
    [("アレージ(cm),容積(m3)", "cp932"), ("얼리지(cm),용적(m3)", "cp949")],
)
def test_japanese_and_korean_headings_are_read_in_their_own_code_pages(header, code_page):
    [piece] = read_tables(f"{header}\n0,10\n10,5\n".encode(code_page)).pieces
    assert (piece.gauge, rows(piece)) == ("ullage", [(0, 10), (10, 5)])


@pytest.mark.parametrize(
    ("note", "side"),
    [("Trim < 0 : by stern", "head"), ("Trim > 0 by stern, < 0 by head", "stern")],
)
def test_a_sign_may_be_given_by_comparison_with_zero(note, side):
    table = ",Volume m3 at trim m\nSounding cm,-1,0,1\n0,9,10,11\n10,19,20,21\n20,29,30,31\n"
    (piece,) = clean(f'"{note}"\n{table}')
    assert piece.positive_sides == (side,)


@pytest.mark.parametrize(
    ("title", "key"),
    [
        ("HULL No. S-1023  No.1 COT (P)", "1P"),
        ("Page 2 - No.1 COT (S)", "1S"),
        ("TABLE 2: CARGO TANK 1 STARBOARD", "1S"),
        ("M/T PORT LOUIS - No.2 COT (S)", "2S"),
        ("M/T Aurora port tank 2", "2P"),
        ("Ullage table 3 COT (P)", "3P"),
    ],
)
def test_the_number_of_a_hull_page_or_table_is_not_the_tanks(title, key):
    assert tank_in(title).key == key


def test_a_power_of_ten_before_the_unit_is_a_factor():
    file = read(PLAIN.replace("m3", "(10^3 l)"))
    assert asked(file) == {"scale-1000": "multiply"}
    assert (file.pieces[0].value_unit, rows(file.pieces[0])[1]) == ("m3", (10, 5))


def test_inches_after_the_point_are_not_taken_for_decimal_feet():
    text = "Innage ft,Barrels\n0.00,0\n0.06,60\n1.00,120\n1.06,180\n1.10,220\n2.00,240\n"
    assert [*asked(read(text))] == ["inches-after-point"]
    (piece,) = read(text, **{"inches-after-point": "inches"}).pieces
    assert (piece.height_unit, rows(piece)[3:5]) == ("in", [(18, 180), (22, 220)])
    clean("Innage ft,Barrels\n0.0,0\n0.1,12\n0.5,60\n1.1,132\n")


@pytest.mark.parametrize(
    ("title", "sides"),
    [
        ("Trim by stern", ("stern",)),
        ("Trim below zero: by stern", ()),
        ("Trim by stern -", ()),
        ("In brackets: trim by stern", ()),
    ],
)
def test_only_a_bare_title_gives_its_side_to_the_positive_headings(title, sides):
    table = ",Volume m3 at trim m\nSounding cm,1,0,-1\n0,11,10,9\n10,21,20,19\n20,31,30,29\n"
    assert read(f"{title}\n{table}").pieces[0].positive_sides == sides


@pytest.mark.parametrize(
    "headings", ["98% Volume (m3),100% Volume (m3)", "Moulded volume (m3),Net volume (m3)"]
)
def test_of_two_columns_of_volumes_the_liquids_own_is_assumed(headings):
    file = read(f"Sounding cm,{headings}\n0,0,0\n10,49,50\n20,98,100\n")
    assert file.report.questions
    assert rows(file.pieces[0]) == [(0, 0), (10, 50), (20, 100)]


def test_volumes_at_98_percent_alone_are_not_assumed():
    text = "Sounding cm,98% Volume (m3)\n0,0\n10,49\n20,98\n"
    with pytest.raises(Unreadable, match="Does this one hold them"):
        read(text)
    assert rows(read(text, **{"column.B": "volume"}).pieces[0])[-1] == (20, 98)


@pytest.mark.parametrize(("head", "stern"), [("Head", "Stern"), ("F", "A")])
def test_a_column_of_sides_beside_the_trims_is_not_assumed_to_be_unused(head, stern):
    lines = (
        f"{gauge},{trim},{side},{gauge + volume}"
        for gauge in (0, 10, 20)
        for trim, side, volume in ((1, head, 6), (0, "", 5), (2, stern, 3))
    )
    file = read("\n".join(["Sounding cm,Trim (m),Direction,Volume m3", *lines]))
    assert ("column.C", "") in [(one.option, one.assumed) for one in file.report.questions]
