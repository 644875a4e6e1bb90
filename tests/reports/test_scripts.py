"""Names in other scripts. WeasyPrint logs each box that it draws; poppler reads the text back."""

import re

from reports.pdf.fonts import unprintable
from reports.pdf.rendering import as_pdf, lay_out
from tests.support.documents import issue_form, pdf_of, signed_by
from tests.support.pdfs import poppler, text_of

# A code point that Unicode has not assigned, and one for private use that no common font takes.
NO_FONT = "\u0378\U0010fffd"


def boxes_drawn(caplog):
    return {chr(int(code, 16)) for code in re.findall(r"\.notdef.*\(U\+(\w+)\)", caplog.text)}


def test_names_print_on_the_page_in_the_footer_and_in_the_boxes(cast, entries, caplog):
    cast.ship.name = "远洋 さくら 한진 الخليج"
    cast.ship.save()
    cast.officer.name, cast.inspector.name = "王伟 たなか 김민준", "محمد Al-Farsi"
    pdf = pdf_of(signed_by(issue_form(cast), cast.officer, cast.inspector))
    assert boxes_drawn(caplog) == set()
    text = text_of(pdf)
    assert all(text.count(word) >= 2 for word in ("远洋", "さくら", "한진", "خ"))
    assert all(word in text for word in ("王伟", "たなか", "김민준", "ح"))
    # The last five columns start with "emb".
    assert all(line.split()[-5] == "yes" for line in poppler("pdffonts", pdf).splitlines()[2:])


def test_only_letters_without_a_font_are_reported_each_once():
    assert unprintable("Peña Ωμέγα Жуков Nguyễn 远洋 さくら 한진 الخليج") == ""
    assert unprintable("a\t\n\x00\xad\u3000\u2028\u200c\u200d\u200f\ufe0f\u0301\u064e\u3164") == ""
    assert unprintable(f"Star {NO_FONT} {NO_FONT}") == NO_FONT


def test_the_report_agrees_with_what_is_drawn(caplog):
    name = f"ก अ ሀ ᠮ 𠮷 王 ے ₹ Ǆ ẞ ⸺ {NO_FONT}"
    context = {"signature": {"name": name, "remark": name}, "size": "400pt 200pt"}
    as_pdf(lay_out("reports/pdf/signature.html", context))
    assert set(unprintable(name)) == boxes_drawn(caplog) >= set(NO_FONT)
