"""Logs on printed forms: their heads, legends and own workings. Every figure is worked by hand."""

import pytest

from tests.sheets.test_log_questions import HEAD, TRUTH, asked, figures, log, read, workbook

FORM_HEAD = "Vessel:,MT Alfa,,IMO No:,9321483,Date:,2025-06-01"
ROWS = log().splitlines()[1:]


@pytest.mark.parametrize("head", [FORM_HEAD, "VEF record\nVessel,MT Alfa,IMO,,9321483"])
def test_each_page_may_repeat_the_head_of_the_form(head):
    file = read("\n".join([head, HEAD, *ROWS[:2], head, HEAD, ROWS[2]]))
    assert (figures(file), asked(file)) == (TRUTH, {})


def test_a_second_form_on_the_sheet_may_be_another_ships():
    other = FORM_HEAD.replace("Alfa", "Beta").replace("9321483", "9074729")
    text = log(before=FORM_HEAD, after=f"{other}\n{HEAD}\n4,2025-04-14,5010,10,4990")
    assert figures(read(text, vessel="Beta")) == [(5000, 4990)]
    assert figures(read(text, vessel="Alfa")) == TRUTH


def test_a_voyage_per_column_may_stand_under_the_head_of_a_form():
    columns = zip(*(line.split(",") for line in log().splitlines()), strict=True)
    file = read("\n".join([FORM_HEAD, *map(",".join, columns)]))
    assert (figures(file), asked(file)) == (TRUTH, {})


def test_a_sheet_of_totals_is_no_voyage():
    file = read(workbook(log(), Summary="Vessel total,600635\nShore total,600015\nVEF,1.0010"))
    assert (figures(file), asked(file)) == (TRUTH, {})


def test_ship_and_shore_on_rows_that_take_turns_are_not_one_voyage():
    rows = (f"{n},2025-0{n}-14,P{'x' * n},Ship,1001\n,,G{'x' * n},Shore,1000" for n in range(1, 7))
    assert read("\n".join(["Voy No,Date,Load Port,Figure,Bbls", *rows])).report.problems


@pytest.mark.parametrize(
    ("title", "is_asked"),
    [
        ("NORDIC SKY", True),
        ("Vessel Experience Factor - Nordic Sky", True),
        ("Vessel Experience Factor - Nordic Star", False),
        ("Oceanic Tankers", False),
        ("Registro Secuencial", False),
        ("VEF - January", False),
        ("Oceanic Blue Sea\nNORDIC STAR", False),
        ("VEF - Ras Tanura", False),
    ],
)
def test_a_bare_name_in_the_title_may_be_another_ships(title, is_asked):
    file = read(log(HEAD + ",Port", (",Ras Tanura",) * 3, before=title), vessel="Nordic Star")
    assert list(asked(file)) == (["other-vessel"] if is_asked else [])


def test_her_name_shows_which_column_names_the_ships():
    file = read(log(HEAD + ",Zzz", (",Alfa", ",Beta", ",Alfa")), vessel="Alfa")
    assert (figures(file), asked(file)) == ([TRUTH[0], TRUTH[2]], {})


@pytest.mark.parametrize(
    ("text", "questions"),
    [
        (log(HEAD + ",Difference", (",104", ",206", ",310")), {}),
        (log(HEAD + ",Loss", (",-104", ",-206", ",-310")), {}),
        (log(HEAD + ",Difference", (",104", ",296", ",310")), {"differences-F": "as-written"}),
        (log(HEAD + ",Ratio", (",1.00104", ",N/A", ",1.00103")), {"no-ratio": "count"}),
        (log(HEAD + ",Remarks", (",", ",ex MT Beta", ",")), {"row-3": "count"}),
        (log(HEAD + ",Remarks", (",", ",Not representative", ",")), {"row-3": "agreed"}),
        (log(HEAD + ",Remarks", (",", ",No considerar", ",")), {"row-3": "agreed"}),
        (log(HEAD + ",Nominated qty", (",100000", ",205000", ",290000")), {}),
        (log(HEAD.replace("Ship TCV", "S.F.A.L.")), {}),
        (log(before="Last dry dock,12 March 2022"), {}),
        (log(before="Last dry dock in 2023"), {}),
        (log(before="Last dry dock in 2024"), {"note-A1": "ignore"}),
        (log(before="Last dry dock,2 February 2025"), {"note-A1:B1": "ignore"}),
        (log(after="VVEF = vessel measurement with VEF"), {}),
    ],
)
def test_only_what_could_bear_on_the_factor_is_asked(text, questions):
    file = read(text)
    assert (asked(file), figures(file)) == (questions, TRUTH)


def test_port_and_date_may_share_a_cell():
    [row] = read("Voy,Port / Date,Ship,Shore\n1,Ras Tanura / 17.02.2024,1001,1000").rows
    assert (row.port, str(row.date)) == ("Ras Tanura", "2024-02-17")


@pytest.mark.parametrize(
    ("form", "first", "last"),
    [
        ("{n:02}-20{year}", "1 (01-2023)", "24 (12-2024)"),
        ("{year}/{n:02}", "1 (23/01)", "24 (24/12)"),
        ("{n:02}/{year}", "01/23", "12/24"),
    ],
)
def test_with_no_dates_the_rows_tell_which_part_of_a_number_is_the_year(form, first, last):
    names = [form.format(n=n, year=year) for year in (23, 24) for n in range(1, 13)]
    rows = read("\n".join(["Voy,Ship,Shore", *(f"{name},1001,1000" for name in names)])).rows
    assert (rows[0].voyage, rows[-1].voyage) == (first, last)


@pytest.mark.parametrize("names", [(",Eni", ",Total", ",BP"), (",TOTAL",) * 3])
def test_a_charterer_named_total_is_no_sum(names):
    file = read(log(HEAD + ",Charterer", names))
    assert (figures(file), asked(file)) == (TRUTH, {})


@pytest.mark.parametrize("voyage", ["1,2025-01-14", ","])
def test_a_parcel_for_total_is_part_of_its_voyage(voyage):
    rows = f"1,2025-01-14,Jet,3003,3000,Eni\n{voyage},ULSD,2004,2000,Total"
    file = read(f"Voy,Date,Cargo,Ship (m3),B/L (m3),Receiver\n{rows}")
    assert (figures(file), asked(file)) == ([(3003, 3000), (2004, 2000)], {})


def test_a_total_in_a_column_of_words_is_still_a_sum_if_it_adds_up():
    rows = ("3003,3000,Jet", "2004,2000,ULSD", "5007,5000,Total")
    file = read("Voy,Date,Ship (m3),B/L (m3),Kind" + "".join(f"\n1,2025-01-14,{r}" for r in rows))
    assert figures(file) == [(3003, 3000), (2004, 2000)]


def test_a_sheet_named_like_a_ship_beside_her_own_is_asked_about():
    def rename(sheet):
        sheet.title = "Alfa"

    book = workbook(log(), rename, Beta=f"{HEAD}\n41,2024-11-14,5010,10,4990")
    file = read(book, vessel="Alfa")
    assert (figures(file), asked(file)) == (TRUTH, {"other-vessels": "other"})
    assert (5000, 4990) in figures(read(book, {"other-vessels": "same"}, vessel="Alfa"))
