"""Characters that files cannot carry, on the way in and out."""

import csv
import io
import sys

import pytest
import xlwt

from lingo.characters import showable
from sheets.files import read_sheets
from sheets.problems import Report, Unreadable
from sheets.writing import write_table
from tests.support.office import convert

XML_2003 = (
    b'<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet><Table><Row>'
    b"<Cell><Data>a+2AA-b</Data></Cell></Row></Table></Worksheet></Workbook>"
)


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        (b"a+2AA-b,1", "utf-7"),
        (rb"a\udc00b,1", "unicode_escape"),
        (rb"a\ud800b,1", "raw_unicode_escape"),
        (b"<table><tr><td>a+2AA-b</td></tr></table>", "utf-7"),
        (b"<table><tr><td>a&#xD800;b</td></tr></table>", ""),
        (XML_2003, "utf-7"),
    ],
)
def test_half_a_character_is_read_as_the_replacement_sign(content, encoding):
    assert read_sheets(content, encoding)[0].rows[0][0] == "a\ufffdb"


@pytest.mark.parametrize("encoding", ["a\0", "\udcff", "hex"])
def test_what_is_no_encoding_is_refused(encoding):
    with pytest.raises(Unreadable, match="cannot be read as"):
        read_sheets(b"a,b", encoding)


def test_half_a_character_in_an_answer_can_be_quoted():
    [note] = Report(answers={"a\ud800": "b"}).notes_on_answers()
    assert "“a\ufffd”" in str(note)


def test_a_sheets_name_can_be_stored():
    workbook = xlwt.Workbook()
    workbook.add_sheet("Log#name").write(0, 0, "a")
    workbook.save(file := io.BytesIO())
    assert read_sheets(file.getvalue().replace(b"Log#name", b"Log\0name"))[0].name == "Logname"


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_every_character_can_be_written(format):
    starts = range(0, sys.maxunicode + 1, 2**12)
    rows = [["a" + "".join(map(chr, range(start, start + 2**12)))] for start in starts]
    # Neither PostgreSQL nor a reader lets NUL in.
    rows[0][0] = rows[0][0].replace("\0", "")
    assert len(read_sheets(write_table(format, ["text"], rows))[0].rows) == len(rows) + 1


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_odd_text_reads_back_as_it_was(format):
    row = ["a\uffff\ufffeb", "_x0041_", "_x005F_x0041_", "_x0041\uffff", "می\u200cرود", "a\u202eb"]
    assert read_sheets(write_table(format, row, []))[0].rows == [row]


def test_libreoffice_reads_the_escapes(tmp_path):
    (path := tmp_path / "odd.xlsx").write_bytes(write_table("xlsx", ["a\uffffb", "_x0041_"], []))
    [saved] = convert(tmp_path, "csv", path)
    [(odd, literal)] = csv.reader(saved.read_text(errors="replace").splitlines())
    assert (odd[0], odd[-1], literal) == ("a", "b", "_x0041_") and "_x" not in odd


def test_what_is_showable_fits_in_xml():
    from lxml import etree

    text = showable("".join(map(chr, range(sys.maxunicode + 1))))
    element = etree.Element("a")
    element.text = text
    assert etree.fromstring(etree.tostring(element)).text == text and "\u200c\u200d" in text
