"""Text, web pages and XML. Expected values are those that each test wrote."""

from datetime import date
from email.message import EmailMessage
from pathlib import Path

import pytest
from openpyxl import Workbook

from sheets.files import read_sheets
from sheets.problems import Unreadable
from tests.support.office import convert
from tests.support.workbooks import xml_2003

CASES = Path(__file__).parents[1] / "cases" / "logs-as-kept"
RUSSIAN = "Рейс;Дата;Порт;Судно;Коносамент"
SPANISH = "Viaje;Año;Operación;Buque;Coruña"


def page(html):
    [sheet] = read_sheets(html.encode())
    return sheet


@pytest.mark.parametrize(
    ("heading", "encoding"),
    [
        *((RUSSIAN, name) for name in ("cp1251", "koi8-r", "cp866")),
        *((SPANISH, name) for name in ("cp1252", "cp850", "mac_roman")),
        ("Ταξίδι;Ημερομηνία;Λιμάνι;Πλοίο", "cp1253"),
        ("Sefer;Tarih;Boşaltma limanı;Konşimento", "cp1254"),
        ("航次;日期;港口;提单数量", "gb18030"),
        ("Voyage航次;Date日期;Port港口", "gb18030"),
        ("航次;日期;港口;提單數量", "big5"),
        ("Viagem;Operação;Navio;São Sebastião", "cp1252"),
        ("Voyage;Port;Temp °C;Ålesund;Sète", "cp1252"),
    ],
)
def test_known_words_choose_the_code_page(heading, encoding):
    [sheet] = read_sheets(f"{heading}\n1;2;3\n".encode(encoding))
    assert sheet.rows[0] == heading.split(";") and sheet.guessed_encoding


@pytest.mark.parametrize(("name", "encoding"), [("chinese", "gb18030"), ("russian", "cp1251")])
def test_code_pages_of_logs_as_kept(name, encoding):
    assert read_sheets((CASES / f"{name}.csv").read_bytes())[0].guessed_encoding == encoding


def test_text_cells_are_tidied():
    assert page('a,b\n\'=1,="007"\n').rows[1] == ["=1", "007"]
    assert page("a,b\n1\u200b , e\u0301\n").rows[1] == ["1", "é"]


def test_text_saved_from_a_sheet_with_far_cells():
    sheet = page("a,b" + "," * 16_382 + "x\n1,2\n" + ",\n" * 200_000 + "y,\n")
    assert sheet.rows == [["a", "b"], ["1", "2"]]
    assert sheet.strays == {(0, 16_383): "x", (200_002, 0): "y"}
    with pytest.raises(Unreadable, match=r"Row 100101, column A: .*100,000 rows"):
        page("1,1\n" * 100_200)


def test_html_and_xml_logs_as_kept():
    html, xml = (read_sheets((CASES / f"{n}-as.xls").read_bytes())[0] for n in ("html", "xml2003"))
    assert html.rows[1] == ["1", "2025-01-14", "Aldport", "371712", "591", "370445"]
    assert xml.rows[1] == ["1", "2025-01-14", "Aldport", 371712, 591, 370445]


def test_html_spans_titles_and_tables():
    sheet = page(
        "<title>Export</title><h1>MT <b>Alba</b></h1><table><caption>Loadings</caption>"
        "<tfoot><tr><td>Total</tfoot>"
        "<tbody><tr><th rowspan=2>Voy<th colspan=2>Ship &amp; shore<tr><th>TCV<br>m<sup>3</sup>"
        "<th>&nbsp;B/L</table>* estimated</body></html><table><tr><td>9</td></tr></table>"
    )
    assert [row[0] for row in sheet.rows] == [
        *("MT Alba", "Loadings", "Voy", "", "Total", "", "* estimated", "9")
    ]
    assert sheet.rows[2:4] == [["Voy", "Ship & shore", ""], ["", "TCV\nm³", "B/L"]]
    assert sheet.merged == [((2, 0), (3, 0)), ((2, 1), (2, 2))]


def test_html_that_hides_strikes_and_colours():
    sheet = page(
        "<style>.out td {text-decoration: line-through} td:nth-child(3) {display: none}</style>"
        "<table><tr><td><del>1</del><td><s>100</s> 200<td>3"
        "<tr class=out><td>4<td>5<td>6<tr style='display:none'><td bgcolor=yellow>7"
        "<tr><td><span hidden>0008</span>8<td style='display:none'>9</table>"
    )
    assert (sheet.rows[0], sheet.rows[3]) == (["1", "~~100~~ 200", "3"], ["8", "9", ""])
    assert sheet.struck == {(0, 0), (1, 0), (1, 1), (1, 2), (3, 1)}
    assert (sheet.hidden_rows, sheet.hidden_columns) == ({2}, {2})
    assert (sheet.colours, sheet.comments) == ({(2, 0): "FFFF00/"}, {(3, 0): "0008"})


def test_html_in_a_frame_of_tables_with_stray_tags():
    sheet = page(
        "<table><tr><td>MT Alba<tr><td><table><form><tr><font><td>1</td><td>2</td></font></tr>"
        "</form><tr><td><b>3<td>4</table></table>"
    )
    assert sheet.rows == [["MT Alba", ""], ["1", "2"], ["3", "4"]]


def test_tables_that_hide_different_columns_get_sheets_of_their_own():
    sheets = read_sheets(b"<table><tr><td>1<td hidden>2</table><table><tr><td>3<td>4</table>")
    assert [(one.name, one.hidden_columns) for one in sheets] == [("(1)", {1}), ("(2)", set())]


EXCEL_PAGE = r"""<html xmlns:x="urn:schemas-microsoft-com:office:excel"><head><style><!--
td {mso-number-format:General; color:black} .xl24 {mso-number-format:"dd\/mm\/yy"}
.xl25 {mso-number-format:Standard} .xl26 {text-decoration:line-through}
.font5 {text-decoration:none} --></style><!--[if gte mso 9]><xml><x:ExcelWorkbook>
<x:ExcelWorksheets><x:ExcelWorksheet><x:Name>Log</x:Name></x:ExcelWorksheet></x:ExcelWorksheets>
</x:ExcelWorkbook></xml><![endif]--></head><body><table x:str>
<col span=2><col width=0 style='display:none'>
<tr><td class=xl24 x:num="45671">14/01/25</td><td class=xl25 x:num="1234.567">1,234.57</td>
<td x:num>5<![if !supportAnnotations]><span class=msocomspan1><a class=msocomanch
href="#_msocom_1">[1]</a></span><![endif]></td><td x:err="#REF!">#REF!</td><td x:fmla="=A1"></td>
<td class=xl26>100<font class=font5> 200</font></td></tr></table>
<div id="_com_1" class=msocomtxt><a class=msocomhide>[1]</a>Estimate</div></body></html>"""


def archived(html):
    archive = EmailMessage()
    archive.set_content(html, subtype="html", cte="quoted-printable")
    archive.make_related()
    return archive.as_bytes()


@pytest.mark.parametrize("write", [str.encode, archived, lambda html: html.encode("utf-16")])
def test_excels_own_web_page(write):
    [sheet] = read_sheets(write(EXCEL_PAGE))
    assert sheet.rows == [[date(2025, 1, 14), 1234.567, 5, "#REF!", "=A1", "~~100~~ 200"]]
    assert (sheet.name, sheet.hidden_columns, sheet.comments) == ("Log", {2}, {(0, 2): "Estimate"})


def test_libreoffices_web_page(tmp_path):
    book = Workbook()
    book.active.append([date(2025, 1, 14), 1234.5678, "=1/0"])
    book.active["B1"].number_format = "#,##0"
    book.save(tmp_path / "log.xlsx")
    [sheet] = read_sheets(convert(tmp_path, "html", tmp_path / "log.xlsx")[0].read_bytes())
    assert sheet.rows == [[date(2025, 1, 14), 1234.5678, "#DIV/0!"]]


@pytest.mark.parametrize(("label", "real"), [("iso-8859-2", "iso-8859-2"), ("iso-8859-1", "utf-8")])
def test_a_declared_charset_holds_unless_the_text_is_evidently_unicode(label, real):
    html = f'<meta charset="{label}"><table><tr><td>Świnoujście</table>'
    [sheet] = read_sheets(html.encode(real))
    assert (sheet.rows, sheet.guessed_encoding) == ([["Świnoujście"]], "")


def test_xml_spreadsheet_2003():
    log, old = read_sheets(
        xml_2003(
            """<Styles><Style ss:ID="out"><Font ss:StrikeThrough="1"/></Style>
            <Style ss:ID="child" ss:Parent="out"><Interior ss:Color="#FFFF00"/></Style></Styles>
            <Worksheet ss:Name="Log"><Table><Column ss:Index="2" ss:Span="1" ss:Hidden="1"/>
            <Row><Cell ss:MergeAcross="1" ss:MergeDown="1"><Data ss:Type="String">T</Data></Cell>
            <Cell><Data ss:Type="DateTime">2025-01-14T00:00:00.000</Data></Cell></Row>
            <Row ss:Index="3" ss:Hidden="1"><Cell ss:Formula="=RC[1]"/>
            <Cell ss:Index="3"><Data ss:Type="Error">#REF!</Data></Cell></Row>
            <Row><Cell ss:StyleID="child"><Data ss:Type="Number">1.5</Data>
            <Comment><Data>Estimate</Data></Comment></Cell>
            <Cell><ss:Data ss:Type="String" xmlns="http://www.w3.org/TR/REC-html40"><S>100</S> 200
            </ss:Data></Cell><Cell><Data ss:Type="DateTime">1899-12-31T00:00:00.000</Data></Cell>
            </Row></Table></Worksheet><Worksheet ss:Name="Log">
            <WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel">
            <Visible>SheetHidden</Visible></WorksheetOptions></Worksheet>"""
        )
    )
    assert log.rows == [
        ["T", "", date(2025, 1, 14)],
        ["", "", ""],
        ["=RC[1]", "", "#REF!"],
        [1.5, "~~100~~ 200", "00:00:00"],
    ]
    assert (log.merged, log.hidden_rows, log.hidden_columns) == ([((0, 0), (1, 1))], {2}, {1, 2})
    assert (log.struck, log.colours) == ({(3, 0)}, {(3, 0): "FFFF00/"})
    assert (log.comments, old.name, old.hidden) == ({(3, 0): "Estimate"}, "Log (2)", True)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"<html><p>Please sign in</p></html>", "not a spreadsheet"),
        (b"<svg><text>1</text></svg>", "not a spreadsheet"),
        (
            xml_2003('<Worksheet ss:Name="&e;"/>', '<!DOCTYPE Workbook [<!ENTITY e "a">]>'),
            "damaged",
        ),
        (b"<table><tr><td>1" + b"<div>" * 3_000 + b"2</table>", "damaged"),
    ],
    ids=["no table", "picture", "entity", "too deep"],
)
def test_markup_that_is_refused(content, message):
    with pytest.raises(Unreadable, match=message):
        read_sheets(content)
