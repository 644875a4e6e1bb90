"""One cell that goes against the rest of a log. Every figure is worked by hand."""

import io
from decimal import Decimal

import pytest
from openpyxl import Workbook
from openpyxl.styles import Font

from sheets.logs.options import LogOptions
from sheets.logs.reader import read_log

LOG = """Voy;Date;Ship (bbl);OBQ/ROB (bbl);Shore (bbl);Remarks
1;2025-01-14;400,257;100;400,003;
2;2025-02-14;501,828;{obq};{shore};{remark}
3;2025-03-17;450,377;150;450,021;
{footer}"""


def read(obq="200", shore="500,460", remark="", footer="", **options):
    text = LOG.format(obq=obq, shore=shore, remark=remark, footer=footer)
    file = read_log(text.encode(), LogOptions(own_names=("Ocean Pearl",), **options))
    assert not file.report.problems
    return file


def asked(file):
    return [question.option for question in file.report.questions]


@pytest.mark.parametrize(
    "remark",
    [
        "figures in MT",
        "m3 figures",
        "B/L corrected to 499,860",
        "should be 499 860 bbl",
        "discharge figures",
        "performed by MT Ocean Ruby",
    ],
)
def test_a_remark_that_goes_against_its_row_is_asked_about(remark):
    assert asked(read(remark=remark)) == ["row-3"]
    assert [row.voyage for row in read(remark=remark, answers={"row-3": "omit"}).rows] == ["1", "3"]


@pytest.mark.parametrize(
    "remark",
    [
        "figures in bbl",
        "68,000 tonnes",
        "500 MT Brent",
        "B/L 500,460 confirmed",
        "nominated 500,000",
        "discharged at Gale",
        "loading figures",
        "performed by MT Ocean Pearl",
        "bunkers by MT Ocean Ruby",
    ],
)
def test_a_remark_that_agrees_with_its_row_is_not(remark):
    assert asked(read(remark=remark)) == []


def test_a_stray_point_among_comma_thousands_is_asked_about():
    file = read(obq="1.250")
    assert (file.rows[1].net, asked(file)) == (500_578, ["stray-marks"])
    file = read(obq="1.250", answers={"stray-marks": "decimals"})
    assert file.rows[1].net == Decimal("501826.75")


def test_a_stray_point_is_found_where_only_its_own_row_groups_thousands():
    text = "Voy;Ship (bbl);OBQ;B/L\n1;400257;100;400003\n2;501,828;1.250;499,860\n"
    file = read_log(text.encode(), LogOptions())
    assert (file.rows[1].net, asked(file)) == (500_578, ["stray-marks"])


def test_a_point_beside_other_decimals_is_a_decimal_mark():
    file = read(obq="1.250", shore="500,460.5")
    assert (file.rows[1].obq_rob, asked(file)) == (Decimal("1.25"), [])


@pytest.mark.parametrize("words", ["as ship", "as per vessel", "same as ship"])
def test_a_bill_made_out_as_the_ship_has_basis_v(words):
    row = read(shore=words).rows[1]
    assert (row.basis, row.shore_tcv) == ("V", None)


@pytest.mark.parametrize("footer", ["Discharge VEF", "Discharge VEF;;;;1.0013"])
def test_a_footer_that_names_the_other_log_is_asked_about(footer):
    file = read(footer=footer, direction="load")
    assert (file.direction, asked(file)) == ("load", ["direction"])
    assert asked(read(footer=footer, direction="discharge")) == []
    file = read(footer=footer, direction="load", answers={"direction": "discharge"})
    assert {row.direction for row in file.rows} == {"discharge"}


def questions_of(text, **options):
    file = read_log(text.encode(), LogOptions(**options))
    return {question.option: question.assumed for question in file.report.questions}


TWO_UNITS = "Voy;Ship (bbl);B/L (bbl)\n1;400400;400000\n2;500600;500000\n{line}\n3;60070;60000"


def test_a_line_that_changes_the_unit_is_asked_about():
    text = TWO_UNITS.format(line="From here in MT")
    assert questions_of(text) == {"unit-4": "count"}
    file = read_log(text.encode(), LogOptions(answers={"unit-4": "omit"}))
    assert [row.voyage for row in file.rows] == ["1", "2"]


@pytest.mark.parametrize("line", ["From here in bbl", "Bunkers in MT", "Took 68,000 tonnes"])
def test_a_line_that_leaves_the_unit_alone_is_not(line):
    assert questions_of(TWO_UNITS.format(line=line)) == {}


@pytest.mark.parametrize(
    ("head", "footer", "questions"),
    [
        ("Ship MT(A);B/L MT(V)", "", {"air-or-vacuum-B": ""}),
        ("Ship MT (A);B/L MT (B)", "", {}),
        ("Ship MT;B/L MT", "Ship in air, B/L in vac", {"air-or-vacuum-note": "as-written"}),
        ("Ship MT;B/L MT", "Ship and B/L in air", {}),
        ("Ship MT;B/L MT", "Weight in air is derived from weight in vacuum", {}),
    ],
)
def test_air_against_vacuum_is_seen_in_letters_and_footnotes(head, footer, questions):
    assert questions_of(f"Voy;{head}\n1;40040;40000\n2;50060;50000\n\n{footer}") == questions


def test_loaded_beside_an_obq_may_be_gross_or_net():
    content = LOG.format(obq="200", shore="500,460", remark="", footer="")

    def first_net(heading, **answers):
        file = read_log(content.replace("Ship", heading).encode(), LogOptions(answers=answers))
        return asked(file), file.rows[0].net

    assert first_net("Ship loaded") == (["net-C"], 400_257)
    assert first_net("Ship loaded", **{"net-C": "vessel_tcv"}) == ([], 400_157)
    assert first_net("Ship net loaded") == ([], 400_257)


def read_workbook(change):
    workbook = Workbook()
    for line in LOG.format(obq="200", shore="500,460", remark="", footer="").splitlines():
        workbook.active.append(line.split(";"))
    change(workbook.active)
    workbook.save(content := io.BytesIO())
    return read_log(content.getvalue(), LogOptions())


def test_a_struck_date_is_asked_about():
    file = read_workbook(lambda sheet: setattr(sheet["B3"], "font", Font(strike=True)))
    assert (asked(file), len(file.rows)) == (["struck-in-part"], 3)


def test_a_line_about_the_next_voyage_is_asked_about():
    text = LOG.format(
        obq="200", shore="500,460", remark="\nNext voyage STS - not counted", footer=""
    )
    file = read_log(text.encode(), LogOptions())
    [question] = file.report.questions
    assert "Next voyage STS" in question.message


@pytest.mark.parametrize(
    ("title", "questions"),
    [
        ("Voyage history for Aegean Dawn", ["other-vessel"]),
        ("Tanker Aegean Dawn", ["other-vessel"]),
        ("Voyage history for Ocean Pearl", []),
        ("Voyage log kept by Ana Ruiz", []),
    ],
)
def test_a_name_among_a_titles_words(title, questions):
    text = f"{title}\n" + LOG.format(obq="200", shore="500,460", remark="", footer="")
    assert asked(read_log(text.encode(), LogOptions(own_names=("Ocean Pearl",)))) == questions


def test_an_obq_merged_over_two_voyages_does_not_become_0_unasked():
    assert asked(read_workbook(lambda sheet: sheet.merge_cells("D2:D3"))) == ["merged-obq"]


@pytest.mark.parametrize(("unit", "count"), [("cubic metres", 1), ("bbl", 0)])
def test_a_footnote_on_the_obqs_unit(unit, count):
    assert len(asked(read(footer=f"Note: OBQ figures are in {unit}"))) == count


@pytest.mark.parametrize("words", ["excl.", "cancelled"])
def test_a_word_after_the_voyages_number(words):
    text = LOG.format(obq="200", shore="500,460", remark="", footer="")
    file = read_log(text.replace("\n2;", f"\n2 {words};").encode(), LogOptions())
    assert asked(file) == ["row-3"] and file.rows[1].is_excluded


@pytest.mark.parametrize(
    ("heading", "figures", "count"),
    [
        ("Corrected B/L (bbl)", ("", "501060", ""), 1),
        # Each net divided by 1.0010.
        ("Corrected (bbl)", ("399757", "501127", "449777"), 0),
    ],
)
def test_a_corrected_column_is_passed_over_only_if_a_vef_explains_it(heading, figures, count):
    lines = LOG.format(obq="200", shore="500,460", remark="", footer="").replace(",", "")
    rows = zip(lines.splitlines(), (heading, *figures), strict=True)
    text = "\n".join(f"{line.removesuffix('Remarks')}{last}" for line, last in rows)
    assert len(asked(read_log(text.encode(), LogOptions()))) == count
