"""Expected values are those that each test wrote, by way of openpyxl, xlwt or LibreOffice."""

import io
from datetime import date, time
from pathlib import Path

import pytest
import xlwt
from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from python_calamine import CalamineWorkbook

from sheets.files import read_sheets
from sheets.grid import is_broken, tidy
from sheets.numbers import is_number
from sheets.problems import Unreadable
from tests.support.office import convert
from tests.support.workbooks import raw_ods, raw_xlsx, saved, zipped

CASES = Path(__file__).parents[1] / "cases"
STRUCK = InlineFont(strike=True)


def marked_book():
    book = Workbook()
    book.epoch = CALENDAR_MAC_1904
    log = book.active
    log.title = "Log"
    log.append(["Title"])
    log.merge_cells("A1:C1")
    log.append([date(2025, 1, 14), 1234.5678, time(0), time(12, 30), "a  b\nc", 6, 7, 8])
    log.append(["=1/0", "=NA()", "=#REF!", '=""', "=1-1", "=2+3"])
    log.append(
        [
            5,
            CellRichText(TextBlock(STRUCK, "100"), " 200"),
            CellRichText(TextBlock(STRUCK, "30"), TextBlock(InlineFont(strike=True, b=True), "0")),
            CellRichText("400", TextBlock(InlineFont(vertAlign="superscript"), "1")),
        ]
    )
    log.append([1, 2, 3])
    for row in range(6, 10):
        log.append([row])
    log["A4"].font = log["H4"].font = Font(strike=True)
    log["A5"].fill = log["H5"].fill = PatternFill("solid", fgColor="FFFF00")
    log["B5"].font = Font(color="FF0000")
    log["C5"].fill, log["C5"].font = PatternFill("solid", fgColor="FFFFFF"), Font(color="000000")
    log["C5"].comment = Comment("Shore meter failed", "Mate")
    log.row_dimensions[6].hidden = True
    log.row_dimensions.group(7, 8, hidden=True)
    log.column_dimensions.group("F", "G", hidden=True)
    log["A60000"], log["IV2"] = "x", 9
    old = book.create_sheet("Old")
    old.sheet_state, old["A1"] = "hidden", 1
    return book


@pytest.fixture(scope="module", params=["xlsx", "xls", "ods", "fods"])
def marked(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("marked")
    marked_book().save(folder / "log.xlsx")
    return read_sheets(convert(folder, request.param, folder / "log.xlsx")[0].read_bytes())


def test_values_and_errors(marked):
    rows = marked[0].rows
    assert rows[1] == [date(2025, 1, 14), 1234.5678, "00:00:00", "12:30:00", "a  b\nc", 6, 7, 8]
    assert rows[2][:6] == ["#DIV/0!", "#N/A", "#REF!", "", 0, 5]
    assert marked[0].counts_from_1904


def test_what_is_hidden_or_merged(marked):
    assert [(sheet.name, sheet.hidden) for sheet in marked] == [("Log", False), ("Old", True)]
    assert (marked[0].hidden_rows, marked[0].hidden_columns) == ({5, 6, 7}, {5, 6})
    assert marked[0].merged == [((0, 0), (0, 2))]


def test_what_is_struck_in_whole_or_in_part(marked):
    assert marked[0].struck == {(3, 0), (3, 2)}
    assert marked[0].rows[3][:4] == [5, "~~100~~ 200", "300", "400¹"]
    assert not is_number("~~100~~ 200") and not is_number("400¹")


def test_colours_and_notes(marked):
    assert marked[0].colours == {(4, 0): "FFFF00/", (4, 1): "/FF0000"}
    assert (marked[0].comments, marked[0].rows[4][2]) == ({(4, 2): "Shore meter failed"}, 3)


def test_far_cells_are_set_aside(marked):
    assert marked[0].strays == {(59_999, 0): "x", (1, 255): "9"}
    assert (len(marked[0].rows), marked[0].width) == (9, 8)


@pytest.mark.parametrize("path", sorted(CASES.rglob("*.xlsx")), ids=lambda path: path.name)
def test_values_agree_with_calamine(path):
    """Release 0.1.0 read workbooks through calamine, which gives broken cells as empty."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes()))
    for sheet in (one for one in read_sheets(path.read_bytes()) if not one.strays):
        theirs = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
        assert {
            (row, column): cell
            for row, cells in enumerate(sheet.rows)
            for column, cell in enumerate(cells)
            if cell != "" and not is_broken(cell)
        } == {
            (row, column): tidy(str(cell)) if isinstance(cell, str | time) else cell
            for row, cells in enumerate(theirs)
            for column, cell in enumerate(cells)
            if str(cell).strip()
        }


def test_styles_and_sizes_of_whole_rows_and_columns():
    book = Workbook()
    for _row in range(3):
        book.active.append([1, 2, 3])
    book.active.row_dimensions[1].font = Font(strike=True)
    book.active.column_dimensions["C"].font = Font(strike=True)
    book.active.row_dimensions[3].height = book.active.column_dimensions["B"].width = 0.1
    book.active["XFD1048576"].font = Font(strike=True)
    [sheet] = read_sheets(saved(book))
    assert sheet.struck == {(0, 0), (0, 1), (0, 2), (1, 2), (2, 2)}
    assert (sheet.hidden_rows, sheet.hidden_columns, sheet.strays) == ({2}, {1}, {})


def test_xlsx_formulas_with_no_stored_value():
    [sheet] = read_sheets(
        raw_xlsx(
            '<row><c><f>B2+1</f></c><c><f t="shared" si="0"/><v/></c><c t="str"><f>A9</f></c>'
            '<c t="str"><f>""</f><v></v></c><c t="e"><v>#GETTING_DATA</v></c></row>'
        )
    )
    assert sheet.rows == [["=B2+1", "=?", "=A9", "", "#GETTING_DATA!"]]


@pytest.mark.parametrize(
    ("asks", "second", "row"), [(1, 0, ["=X1", "=Y1"]), (1, 5, [0, 5]), (0, 0, [0, 0])]
)
def test_zeros_that_stand_in_for_a_calculation(asks, second, row):
    """XlsxWriter's FAQ: it stores 0 as each result, and sets a flag to have them calculated."""
    cells = f"<row><c><f>X1</f><v>0</v></c><c><f>Y1</f><v>{second}</v></c></row>"
    assert read_sheets(raw_xlsx(cells, f'<calcPr fullCalcOnLoad="{asks}"/>'))[0].rows == [row]


@pytest.mark.parametrize(("formula", "cell"), [("A1*2", "=?"), ('IF(A1>0;"";A1)', "")])
def test_xls_formulas_that_were_never_calculated(formula, cell):
    book = xlwt.Workbook()
    log = book.add_sheet("Log")
    for column, value in enumerate([4, xlwt.Formula(formula), 5]):
        log.write(0, column, value)
    assert read_sheets(saved(book))[0].rows == [[4, cell, 5]]


def test_ods_formulas_groups_and_inherited_styles():
    one = '<table:table-cell office:value-type="float" office:value="1"/>'
    [sheet] = read_sheets(
        raw_ods(
            '<table:table-column table:default-cell-style-name="child"/>'
            '<table:table-row><table:table-cell/><table:table-cell table:formula="of:=[.A2]"/>'
            '<table:table-cell table:formula="of:=X" office:value-type="float" office:value="0">'
            "<text:p>Err:502</text:p></table:table-cell></table:table-row>"
            '<table:table-row-group table:display="false">'
            f'<table:table-row table:number-rows-repeated="2">{one}</table:table-row>'
            "</table:table-row-group>"
            f'<table:table-row table:visibility="filter">{one}</table:table-row>'
            '<table:table-row table:visibility="collapse" table:number-rows-repeated="1048570">'
            '<table:table-cell table:style-name="child" table:number-columns-repeated="16384"/>'
            "</table:table-row>",
            '<style:style style:name="child" style:family="table-cell" '
            'style:parent-style-name="out"/><style:style style:name="out" '
            'style:family="table-cell"><style:text-properties '
            'style:text-line-through-style="solid"/></style:style>',
        )
    )
    assert sheet.rows == [["", "=[.A2]", "Err:502"], *[[1, "", ""]] * 3]
    assert (sheet.hidden_rows, sheet.struck) == ({1, 2, 3}, {(1, 0), (2, 0), (3, 0)})


def test_the_last_cells_of_a_sheet_are_strays():
    book = Workbook()
    book.active.append([1, 2, 3])
    book.active["XFD1"], book.active["A1048576"] = "end", 7
    book.create_sheet("Notes")["XFD1048576"] = "."
    log, notes = read_sheets(saved(book))
    assert (log.rows, log.strays) == ([[1, 2, 3]], {(0, 16_383): "end", (1_048_575, 0): "7"})
    assert (notes.rows, notes.strays) == ([], {(1_048_575, 16_383): "."})


@pytest.mark.parametrize(
    ("last", "rows"), [("", [[1]]), ("<row><c><v>2</v></c ></row>", [[1], [""], [""], [2]])]
)
def test_only_empty_rows_are_cut_from_the_end(last, rows):
    empty = '<row hidden="1"><c s="1"/></row><row/>'
    assert read_sheets(raw_xlsx(f"<row><c><v>1</v></c></row>{empty}{last}"))[0].rows == rows


def test_a_whole_record_far_below_is_no_stray():
    record = "<c><v>1</v></c>" * 3
    [sheet] = read_sheets(raw_xlsx(f'<row>{record}</row><row r="5000">{record}</row>'))
    assert (sheet.rows[4_999], sheet.strays) == ([1, 1, 1], {})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            raw_xlsx(f'<row r="200000">{"<c><v>1</v></c>" * 3}</row>'),
            "“Log”, Row 200000, column A: .*100,000 rows",
        ),
        (
            raw_xlsx(f"<row>{'<c><v>1</v></c>' * 1_001}</row>"),
            "“Log”, Row 1, column ALM: .*1,000 columns",
        ),
        (
            raw_ods(
                '<table:table-row table:number-rows-repeated="999999999">'
                '<table:table-cell office:value="1"/></table:table-row>'
            ),
            "“Log”, Row 100101, column A: .*100,000 rows",
        ),
        (
            raw_xlsx("<row><c><v>&e;</v></c></row>", prolog='<!DOCTYPE a [<!ENTITY e "1">]>'),
            "damaged",
        ),
        (raw_xlsx("<row><c><v>1</v></c>"), "damaged"),
        (zipped({"xl/workbook.bin": ""}), "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
    ],
    ids=["rows", "columns", "repeats", "entity", "unclosed", "xlsb", "xls"],
)
def test_refusals(content, message):
    with pytest.raises(Unreadable, match=message):
        read_sheets(content)


@pytest.mark.parametrize(("name", "cell"), [("obq-error.xls", "#REF!"), ("uncached-obq.xlsx", "=")])
def test_broken_cells_in_logs_as_kept(name, cell):
    [sheet] = read_sheets((CASES / "logs-as-kept" / name).read_bytes())
    broken = [one for row in sheet.rows for one in row if is_broken(one)]
    assert broken and all(one.startswith(cell) for one in broken)
