"""Logs as people save them. Expected rows are 17.9 Annex C's, or written out by hand here."""

import datetime
import io
import zipfile
from decimal import Decimal

import pytest
from openpyxl import Workbook

from sheets.logs import LogOptions, read_log
from sheets.logs.headings import meaning
from sheets.problems import Unreadable
from tests.support.cases import CASES, facts_of

HEAD = "voyage,date,vessel_tcv,obq_rob,shore_tcv"


def read(content, **options):
    return read_log(
        content.encode() if isinstance(content, str) else content, LogOptions(**options)
    )


def figures(log):
    log.report.require_clear()
    return [(row.voyage, row.vessel_tcv - row.obq_rob, row.shore_tcv) for row in log.rows]


def texts(remarks):
    return "\n".join(map(str, remarks))


def workbook(merge=(), **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cells in merge:
            sheet.merge_cells(cells)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize("path", sorted((CASES / "as-saved").iterdir()), ids=lambda path: path.name)
def test_annex_c_as_people_save_it(path):
    log = read(path.read_bytes())
    log.report.require_clear()
    assert {
        (r.voyage, r.date, r.unit, r.vessel_tcv - r.obq_rob, r.shore_tcv) for r in log.rows
    } == {
        (f["voyage"], f["date"], "bbl", f["vessel_tcv"] - f["obq_rob"], f["shore_tcv"])
        for f in facts_of("api-annex-c")
    }


@pytest.mark.parametrize(
    ("field", "headings"),
    {
        "voyage": "VOY|Voy No.|Voyage #|Viaje|N° de viaje|Trip|Vessel's Voyage Number",
        "date": "B/L date|Fecha B/L|Date of loading|Load Date (Bill of Lading)",
        "port": "Load Port|Terminal - Port|Puerto de carga|Discharge terminal",
        "cargo": "Grade|Cargo Description|Producto|Cargo",
        "vessel_tcv": "Ship's figures|Vessel TCV|SF TCV|TCV nave|Vessel Arrival TCV|ShipQty",
        "net": "Vessel Loaded TCV|Ship TCV less OBQ|Net ship figure|Load/ Discharge TCV",
        "obq_rob": "OBQ|R.O.B.|OBQ/ROB (bbls)|On Board Quantity|Ship's figures OBQ|Remanente",
        "shore_tcv": "B/L figures|BoL TCV|Shore qty|Outturn|TCV tierra|Load TCV (B/L)",
        "ratio": "VLR|Ship/Shore ratio|Vessel Load/Discharge Ratio",
        "capacity_pct": "% Vessel Capacity Loaded",
        "basis": "Load (B/L) Basis",
        "gauging": "Method of Gauging",
        "officer": "Signed for vessel",
        "inspection_company": "Signed for Inspection Co./ Shore Rep",
        None: "B/L No.|Difference (ship - shore)|Qualifying voyages B/L TCV|API @ 60",
    }.items(),
)
def test_headings_are_matched_by_meaning(field, headings):
    found = {heading: meaning(heading) for heading in headings.split("|")}
    assert {h: m and m.field for h, m in found.items()} == dict.fromkeys(found, field)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850", "mac_roman"]
)
@pytest.mark.parametrize(("separator", "end"), [(";", "\r\n"), ("\t", "\r"), ("|", "\n")])
def test_encodings_separators_and_line_ends(encoding, separator, end):
    text = "Viaje;Puerto;TCV nave;TCV tierra\n1;Coveñas, muelle 2;1.000,5;999,5\n"
    log = read(text.replace(";", separator).replace("\n", end).encode(encoding))
    assert figures(log) == [("1", Decimal("1000.5"), Decimal("999.5"))]
    assert log.rows[0].port == "Coveñas, muelle 2"


def test_a_two_row_header_in_a_text_file_after_a_sep_line():
    log = read("sep=;\nVEF\nVoy;Ship's figures;;Shore\n;TCV;OBQ;TCV\n;m3;m3;m3\n7;1010;10;1001\n")
    assert (figures(log), log.rows[0].unit, log.rows[0].line) == ([("7", 1000, 1001)], "m3", 6)


def test_the_sheet_of_the_wanted_log_is_chosen():
    head = ["Voy", "Ship TCV", "Shore TCV"]
    book = workbook(
        Notes=[["x"]], Discharge=[head, [1, 20, 21], [2, 20, 21]], Load=[head, [1, 10, 11]]
    )
    assert figures(read(book)) == [("1", 10, 11)]
    assert (
        len(read(book, direction="discharge").rows) == len(read(book, sheet="discharge").rows) == 2
    )
    assert "Not read: Discharge" in texts(read(book).report.notes)


def test_logs_stacked_in_one_sheet_do_not_mix_but_repeated_headers_continue():
    head = "Voy,Ship TCV,Shore TCV\n"
    text = f"Load log\n{head}1,10,11\n{head}2,10,11\n\nDischarge log\n{head}1,20,21\n"
    assert figures(read(text)) == [("1", 10, 11), ("2", 10, 11)]
    assert figures(read(text, direction="discharge")) == [("1", 20, 21)]


def test_a_voyage_cell_merged_over_two_grades():
    rows = [["Voy", "Grade", "Ship TCV", "B/L TCV"], [1, "A", 10, 11], [None, "B", 20, 21]]
    assert figures(read(workbook(["A2:A3"], Log=rows))) == [("1", 10, 11), ("1", 20, 21)]


def test_totals_are_skipped_but_a_terminal_called_total_is_not():
    log = read(
        "Voy,Port,Ship,Shore\n1,Total,10,11\n2,X,10,11\n3,X,10,11\n,,30,33\nAverage,,10,11\n"
    )
    assert (len(figures(log)), [line.row for line in log.report.skipped]) == (3, [5, 6])


def test_every_impossible_value_is_named_at_once():
    rows = ["-5,0,10", "10,0,0", "10,11,10", "NaN,0,10", "10,0,1e999", ",0,10", "10,0,#REF!"]
    lines = [f"{n},2024-01-15,{row}" for n, row in enumerate(rows)] + ["9,2024-02-30,10,0,10"]
    problems = read("\n".join([HEAD, *lines])).report.problems
    assert [(p.row, p.column) for p in problems] == [
        *((2, 3), (3, 5), (4, 4), (5, 3), (6, 5), (7, 3), (8, 5), (9, 2))
    ]


def test_a_formula_error_in_a_workbook_is_not_a_pending_figure():
    log = read(workbook(Log=[["Voy", "Ship TCV", "B/L TCV"], [1, 10, "#REF!"]]))
    assert "Row 2, column C (B/L TCV): “#REF!”" in texts(log.report.problems)


def test_shifted_cells_and_stray_quotes_are_refused():
    assert "more cells" in texts(read(f"{HEAD}\n1,2024-01-15,849,442,840,845100\n").report.problems)
    with pytest.raises(Unreadable, match="Row 2: A quotation mark"):
        read(f'{HEAD}\n"1,2024-01-15,10,0,10\n2,2024-02-15,10,0,10\n')


def test_day_and_month_are_decided_by_the_whole_column_or_asked():
    text = f"{HEAD}\n1,03/04/2026,10,0,10\n"
    assert [q.option for q in read(text).report.questions] == ["date_order"]
    assert read(text, date_order="mdy").rows[0].date == datetime.date(2026, 3, 4)
    assert read(text + "2,13/04/2026,10,0,10\n").rows[0].date == datetime.date(2026, 4, 3)
    assert read(text + "2,13/04/2026,10,0,10\n3,04/14/2026,10,0,10\n").report.problems


def test_the_decimal_mark_is_decided_by_evidence_or_asked():
    text = "Ship;OBQ;Shore\n1.001;;1.002\n"
    assert [q.option for q in read(text).report.questions] == ["decimal"]
    assert figures(read(text, decimal="comma")) == [("1", 1001, 1002)]
    assert figures(read(text + "2,5;;3\n"))[0] == ("2", 1001, 1002)
    assert figures(read("Ship;OBQ;Shore\n849.442;840;845.100\n")) == [("1", 848_602, 845_100)]


def test_a_net_column_with_or_without_gross_and_obq():
    assert read("Voy,Net,OBQ,Shore\n1,100,5,99\n").rows[0].vessel_tcv == 105
    assert read("Voy,Sailing TCV,Net,Shore\n1,105,100,99\n").rows[0].obq_rob == 5


def test_stated_figures_that_disagree_and_telling_comments_are_pointed_out():
    log = read(
        "Voy,Ship TCV,OBQ,Net,Shore,Ratio,Remarks\n1,1010,10,1000,998,1.00200,ok\n"
        "2,1010,10,1001,998,1.00300,STS\n3,1010,10,1000,998,0.99800,after dry dock\n"
    )
    assert [(note.row, note.column) for note in log.report.notes] == [(3, 4), (3, 6), (4, 6)]
    assert "is shore/vessel" in log.report.notes[2].message
    assert [row.hint for row in log.rows] == ["", "vessel-basis", "after-dry-dock"]


def test_units_that_clash_are_refused():
    assert "in m3" in texts(read("Ship (bbl),Shore (m3)\n10,10\n").report.problems)
    assert "not mt" in texts(read("Ship (bbl),Shore\n10,10\n", unit="mt").report.problems)


@pytest.mark.parametrize(
    "text",
    [
        "Voy,L/D,Ship,Shore\n1,L,1000,999\n1,D,500,499\n",
        "Voy,Arrival TCV,Departure TCV,B/L\n1,10,1010,999\n",
        "Voy,Ship TCV incl. water,Ship GSV,Less OBQ,B/L Net,B/L\n1,1010,1005,10,990,999\n",
        "Voy,Ship MT,Ship bbl,B/L bbl,B/L MT\n1,136,1000,999,135\n",
        "Voy,Grade,Ship,Shore\n1,A,1000,999\n1,Total,1000,999\n1 qualifying voyages,,1000,999\n",
        "Voy,VCF table,Cifras B/T,Shore\n1,6A,1000,999\n",
    ],
)
def test_the_values_settle_what_the_headings_leave_open(text):
    assert figures(read(text)) == [("1", 1000, 999)]


def test_grades_under_their_voyage_and_ticked_columns():
    log = read("Voy,Date,Grade,Ship,Shore,STS (Y/N)\n1,2024-01-15,A,10,11,N\n,,B,20,21,Y\n")
    assert figures(log) == [("1", 10, 11), ("1", 20, 21)]
    assert [row.hint for row in log.rows] == ["", "vessel-basis"]


def test_two_ships_in_one_sheet_are_asked_about():
    text = "Vessel name,Voy,Ship TCV,Shore\nA,1,10,11\nB,1,20,21\n"
    assert [q.option for q in read(text).report.questions] == ["vessel"]
    assert (figures(read(text, vessel="b")), len(read(text, vessel="*").rows)) == (
        [("1", 20, 21)],
        2,
    )


def test_columns_can_be_mapped_by_hand():
    assert figures(read("a,b\n10,11\n", columns={"net": 1, "shore_tcv": 0})) == [("1", 11, 10)]


def bomb():
    with zipfile.ZipFile(
        buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(201 * 2**20))
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"1" * (20 * 2**20 + 1), "larger than 20 MB"),
        (lambda: b"Ship,Shore\n" + b"1,1\n" * 100_200, "more than 100,000 rows"),
        (bomb, "more than 200 MB"),
        (lambda: workbook(Log=[[1]])[:-40], "damaged"),
        (lambda: b"%PDF-1.7 ...", "not a spreadsheet"),
    ],
)
def test_oversized_and_broken_files_are_refused(make, message):
    with pytest.raises(Unreadable, match=message):
        read(make())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Vessel TCV bbl,OBQ,Shore TCV bbl\n500000,12 m3,500100\n", "different units: bbl, m3"),
        ("Unit,Vessel TCV bbl,Shore TCV bbl\nm3,500000,500100\n", "different units: bbl, m3"),
        ("Vessel TCV (gal),Shore TCV (bbl)\n500000,500100\n", "column A.*another unit"),
        ("Vessel TCV (1000 bbl),Shore TCV (bbl)\n500000,500100\n", "column A.*another unit"),
        ("Vessel TCV,OBQ,Shore TCV\n500000,pending,500100\n", "column B.*left for later"),
    ],
)
def test_quantities_that_cannot_be_set_against_each_other_are_refused(text, words):
    with pytest.raises(Unreadable, match=words):
        figures(read(text))


def test_a_further_grade_stays_in_its_voyages_log():
    text = (
        "voyage,date,direction,basis,cargo,vessel_tcv,shore_tcv\n1,2020-01-01,L,S,Jet,90,91\n"
        "1,2020-01-09,D,V,Jet,50,51\n,,,,Gasoil,40,41\n"
    )
    assert figures(read(text, direction="load")) == [("1", 90, 91)]
    assert [row.basis for row in read(text, direction="discharge").rows] == ["V", "V"]


def test_a_comment_does_not_make_a_voyage_a_summary():
    log = read("vessel_tcv,shore_tcv,comments\n90,91,Inspector late\n50,51,\n")
    assert figures(log) == [("2", 90, 91), ("1", 50, 51)]
