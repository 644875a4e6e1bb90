"""What the log reader settles by the data, and what it asks. Every figure is worked by hand."""

import datetime
import io

import pytest
from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import PatternFill

from sheets.logs import LogOptions, read_log

HEAD = "Voy,Date,Ship TCV (bbl),OBQ,B/L (bbl)"
# Net and shore of three voyages.
TRUTH = [(100_107, 100_003), (200_211, 200_005), (300_317, 300_007)]


def log(head=HEAD, extra=("", "", ""), before="", after=""):
    rows = [
        f"{n},2025-0{n}-14,{net + 50},50,{shore}{more}"
        for n, ((net, shore), more) in enumerate(zip(TRUTH, extra, strict=True), start=1)
    ]
    return "\n".join(filter(None, [before, head, *rows, after]))


def read(content, answers=None, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_log(content, LogOptions(answers=answers or {}, **options))


def figures(file):
    file.report.require_clear()
    return [(row.net, row.shore_tcv) for row in file.rows]


def asked(file):
    return {question.option: question.assumed for question in file.report.questions}


def workbook(text, change=lambda sheet: None, **others):
    book = Workbook()
    for name, content in {"Log": text, **others}.items():
        sheet = book.create_sheet(name)
        for line in content.splitlines():
            sheet.append([int(c) if c.isdigit() else c or None for c in line.split(",")])
    book.remove(book.active)
    change(book["Log"])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("written", "day"),
    [
        ("13-14.01.2025", "2025-01-14"),
        ("30 Jan - 2 Feb 2025", "2025-02-02"),
        ("Jan 13-14 2025", "2025-01-14"),
        ("2025-01-13/14", "2025-01-14"),
        ("13/01/2025 to 14/01/2025", "2025-01-14"),
        ("13/14-Jan-25", "2025-01-14"),
        ("14 - 01 - 2025", "2025-01-14"),
        ("01/2025", "2025-01-01"),
        ("Mart 2025", "2025-03-01"),
        ("14 января 2025 г.", "2025-01-14"),
        ("14 Ιαν 2025", "2025-01-14"),
        ("14 de outubro de 2025", "2025-10-14"),
    ],
)
def test_loose_dates(written, day):
    [row] = read(f"Voy;Date;Ship;Shore\n1;{written};1001;1000").rows
    assert str(row.date) == day


@pytest.mark.parametrize(
    ("dates", "order", "second"),
    [
        ("05/01/2025 03/02/2025 09/03/2025 02/04/2025", "dmy", (2025, 2, 3)),
        ("01/05/2025 02/03/2025 03/09/2025 04/02/2025", "mdy", (2025, 2, 3)),
        ("24-01-15 24-02-13 24-03-19 24-04-22", "ymd", (2024, 2, 13)),
    ],
)
def test_the_order_of_a_date_is_the_one_that_runs_with_the_voyages(dates, order, second):
    rows = (f"{n},{date},1001,1000" for n, date in enumerate(dates.split(), start=1))
    file = read("\n".join(["Voy,Date,Ship,Shore", *rows]))
    assert (asked(file), file.rows[1].date) == ({"date_order": order}, datetime.date(*second))


def test_a_date_with_no_year_anywhere_is_asked_about():
    text = "Voy,Date,Ship,Shore\n1,14 Jan,1001,1000"
    assert asked(read(text)) == {"year": ""}
    assert read(text, {"year": "2024"}).rows[0].date == datetime.date(2024, 1, 14)


@pytest.mark.parametrize(
    ("text", "questions"),
    [
        (log(after="Total,,600785,150,600015"), {}),
        (log(after="Total,,900785,150,900015"), {"totals": "ignore"}),
        (log(HEAD + ",Ratio", (",1.00104", ",1.00103", ",1.00203")), {"ratios": "as-written"}),
        (log(HEAD + ",Diff,API", (",104,33.1", ",206,35.2", ",310,28")), {}),
        (log(HEAD + ",Zzz", (",77", ",85", ",31")), {"figures-F": "-"}),
        (log(HEAD + ",Zzz", (",", ",qq", ",")), {"groups-F": "ignore"}),
        (log(HEAD + ",Remarks", (",no STS", ",", ",")), {}),
        (log(HEAD + ",Remarks", (",bunkered by STS", ",", ",")), {"row-2": "count"}),
        (log(after="Voyage 2: meter readings lost"), {"note-a5": "count"}),
        (log(before="Last dry dock in May"), {"note-A1": "ignore"}),
        (log().replace("2025-02", "2024-02"), {"dates-out-of-step": "as-written"}),
        (log().replace("B/L (bbl)", "Theirs"), {"shore-tcv": "E"}),
        (log().replace("B/L (bbl)", "B/L NSV (bbl)"), {"basis-C": "as-written"}),
    ],
)
def test_what_could_change_a_figure_is_asked_and_the_rest_is_not(text, questions):
    file = read(text)
    assert (asked(file), figures(file)) == (questions, TRUTH)


@pytest.mark.parametrize(
    ("head", "question"),
    [
        ("Voy,Ship MT in vac,B/L MT in air", "air-or-vacuum-B"),
        ("Voy,Ship GOV,B/L TCV", "basis-B"),
        ("Voy,Ship loaded,Outturn", "ends-B"),
    ],
)
def test_unlike_figures_are_not_set_against_each_other_unasked(head, question):
    assert asked(read(f"{head}\n1,1001,1000"))[question] == ""


@pytest.mark.parametrize(
    "text",
    [
        "Voy,Ship,B/L 1,B/L 2\n1,100107,60000,40003\n2,200211,200005,\n3,300317,100000,200007",
        'Voy,Ship,B/L\n1,100107,60000 + 40003\n2,200211,200005\n3,300317,"100000\n200007"',
        "Voy,Ship,OBQ oil,OBQ water,B/L\n1,100137,10,20,100003\n2,200211,nil,traces,200005\n"
        "3,300322,5,,300007",
        "Voy,Ship figure,OBQ,B/L,Ratio\n1,100107,50,100003,1.00104\n2,200211,90,200005,1.00103\n"
        "3,300317,99,300007,1.00103",
        "Voy,Grade,Ship,B/L\n1,A,60000,\n,B,40107,\n,,100107,100003\n2,A,200211,200005\n"
        "3,A,300317,300007",
        "Voy,Ship,OBQ,B/L,Ship,ROB,Outturn\n1,100157,50,100003,99000,7,99100\n"
        "2,200261,50,200005,199000,7,199100\n3,300367,50,300007,,,",
        "Voy,Date,Ship,Shore\n1,2025-01-14,100107,100003\n1,2025-01-28,100001,100002\n"
        "2,2025-02-14,200211,200005\n2,2025-02-28,200001,200002\n3,2025-03-14,300317,300007",
        "Voy,Ship,B/L,Outturn\n1,100107,100003,\n1,100001,,100002\n2,200211,200005,\n"
        "3,300317,300007,",
    ],
)
def test_the_data_choose_the_reading(text):
    assert figures(read(text)) == TRUTH


def test_a_sheets_own_outliers_stay_in_for_the_average():
    text = log(HEAD + ",Qualifies", (",Y", ",Y", ",Y"), after="4,2025-04-14,101050,50,100000,N")
    file = read(text)
    assert (asked(file), file.rows[3].is_excluded) == ({}, False)


def test_an_unknown_group_can_be_excluded_on_its_ground():
    text = log(HEAD + ",Zzz", (",", ",qq", ","))
    file = read(text, {"groups-F": "not-qq", "marked-F-qq": "inaccurate"})
    assert ([row.exclusion for row in file.rows], asked(file)) == (["", "inaccurate", ""], {})


def test_a_dry_dock_between_rows_is_asked_of_the_voyage_after_it():
    file = read(log().replace("\n3,", "\nDRY DOCK\n3,"), {"note-a4": "after-dry-dock"})
    assert [row.exclusion for row in file.rows] == ["", "", "after-dry-dock"]


@pytest.mark.parametrize(
    ("change", "question"),
    [
        (lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True), "hidden"),
        (lambda sheet: setattr(sheet["E2"], "fill", PatternFill("solid", "FF0000")), "coloured"),
        (lambda sheet: setattr(sheet["E3"], "comment", Comment("Ask the agent", "")), "note-E3"),
    ],
)
def test_a_workbooks_marks_are_asked_about(change, question):
    assert asked(read(workbook(log(), change))) == {question: "count"}


def test_a_second_sheet_of_the_same_voyages_is_never_added():
    copy = read(workbook(log(), Copy=log()))
    assert (asked(copy), figures(copy)) == ({}, TRUTH)
    other = workbook(log(), Other=log().replace(",50,", ",60,").replace("0003", "0004"))
    assert (asked(read(other)), figures(read(other))) == ({"rows-from-2-2": "skip"}, TRUTH)
    both = read(other, {"rows-from-2-2": "discharge"}, both_logs=True, direction="load")
    assert [row.direction for row in both.rows] == ["load"] * 3 + ["discharge"] * 3


def test_a_ship_is_known_by_any_of_her_names_and_another_is_asked_about():
    text = log(before="Vessel:,M/T Alfa Star")
    assert asked(read(text, own_names=("Beta", "ALFA STAR"))) == {}
    assert asked(read(text, own_names=("Beta",))) == {"other-vessel": "same"}
    assert not read(text, {"other-vessel": "other"}, own_names=("Beta",)).report.is_clear


def test_a_title_that_names_the_other_log_is_asked_about():
    assert asked(read(log(before="Discharges"), direction="load")) == {"direction": "load"}


def test_any_column_can_be_mapped_by_an_answer():
    file = read(
        "a,b,c\n1000,11,1002", {"column-A": "shore_tcv", "column-B": "-", "column-C": "net"}
    )
    assert (figures(file), asked(file)) == ([(1002, 1000)], {})


def test_each_cell_has_its_fate():
    cells = read(log(HEAD + ",API", (",33", ",35", ",28"), after="Total,,600785")).report.cells
    fates = [cells.fate("", *place) for place in ((1, 2), (1, 5), (4, 2))]
    assert [(fate.is_used, fate.words) for fate in fates] == [
        (True, "Vessel TCV"),
        (False, "Not a quantity of cargo"),
        (False, "Totals or summary"),
    ]


GRADES = "Voy,Grade,Ship,OBQ,B/L,Remarks\n1,A,60000,,50000,\n,B,40157,,50003,\n"
LATER = "2,A,200211,,200005,\n3,A,300317,,300007,\n"


@pytest.mark.parametrize(
    "text",
    [
        GRADES + ",Total,100157,50,100003,\n" + LATER,
        "Voy,Grade,Ship,OBQ,B/L\n1,Total,100107,,100003\n,A,60000,,50000\n,B,40107,,50003\n"
        + LATER,
        "Voy,Ship,B/L\n1,100107,100003\n2,200211,200005\nQ1,300318,300008\n3,300317,300007\n"
        "Q2,300317,300007",
        "Voy,Ship gross,Ship net,B/L gross,B/L net\n1,100107,99900,100003,99800\n"
        "2,200211,199900,200005,199700\n3,300317,299900,300007,299600",
        "Voy,Ship figure (OBQ deducted),OBQ,B/L\n1,100107,50,100003\n2,200211,50,200005\n"
        "3,300317,50,300007",
        "Voy,Ship TCV (OBQ not deducted),OBQ,B/L\n1,100157,50,100003\n2,200261,50,200005\n"
        "3,300367,50,300007",
        "Voy,Port,Ship,B/L\n1,X,100157,100003\n,less OBQ,50,\n2,X,200211,200005\n3,X,300317,300007",
        "Voy,Port,Ship,Shore\n1,X (L),100107,100003\n1,Y (D),100001,100002\n2,X (L),200211,200005\n"
        "3,X (L),300317,300007",
        "Voy,Vessel,Ship TCV,Shore\n1,Alfa,100107,100003\n2,,200211,200005\n3,,300317,300007\n"
        "1,Beta,5007,5001\n2,,6007,6001",
        ",,DISCHARGE,,LOADING\nVoy,Ship,Shore,Ship,Shore\n1,100001,100002,100107,100003\n"
        "2,200001,200002,200211,200005\n3,300001,300002,300317,300007",
    ],
)
def test_structure_that_hides_a_figure_is_seen_through(text):
    file = read(text, direction="load", vessel="Alfa")
    voyages = {}
    for row in file.rows:
        net, shore = voyages.get(row.voyage, (0, 0))
        voyages[row.voyage] = net + row.net, shore + row.shore_tcv
    assert (list(voyages.values()), asked(file)) == (TRUTH, {})


@pytest.mark.parametrize(
    "text",
    [
        GRADES + ",Total,100157,,100003,STS\n" + LATER,
        log(HEAD + ",Ratio", (",S.T.S.", ",", ",")),
        log(HEAD + ",Mother vessel", (",MT Orion", ",", ",")),
        log(HEAD + ",Not qualifying", (",X", ",", ",")),
        log(after="¹ STS").replace("\n1,", "\n1¹,"),
        log(after="Voyages in brackets are not counted").replace("\n1,", "\n(1),"),
    ],
)
def test_a_ground_is_found_wherever_it_is_written(text):
    assert {row.voyage for row in read(text).rows if row.is_excluded} == {"1"}


def test_only_the_logs_own_year_dates_its_voyages():
    rows = "Voy,Date,Ship,Shore\n1,14 Dec,1001,1000\n2,20 Dec,1001,1000\n3,9 Jan,1001,1000"
    assert "year" in asked(read(f"Form VEF-1 Rev. 2018\n{rows}"))
    assert asked(read(f"Loadings 2025\n{rows}")) == {"new-year": ""}
    file = read(f"Loadings 2025\n{rows}", {"new-year": "last"})
    assert [row.date.year for row in file.rows] == [2024, 2024, 2025]


def test_numbers_that_start_again_each_year_are_kept_apart():
    file = read("Year,Voy,Ship,Shore\n2024,1,1001,1000\n2024,2,2001,2000\n2025,1,3001,3000")
    assert [row.voyage for row in file.rows] == ["1/2024", "2/2024", "1/2025"]
