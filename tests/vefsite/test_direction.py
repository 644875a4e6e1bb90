"""Right-to-left text keeps its own order, and leaves that of its neighbours alone."""

import sys
import unicodedata

import pytest
from django.http import HttpResponse

from core.text import contained_html, safe_text
from lingo.direction import MARK, RIGHT_TO_LEFT, contained, contained_lines
from tests.support.bidi import BY_FIRST_LETTER, shown
from vefsite.cli import files, printable

NAMES = [
    *("الخليج", "نجمة  الخليج 2", "شركة (الخليج)", "رحلة-12/3", "محمد Al-Farsi", "١٢٣"),
    *("علی\u200cرضا ۱۲", 'צים בע"מ', "כהן, דוד", "مُحَمَّد", "Al-Farsi محمد"),
]
PROSE = ["تم تحميل 1,500 برميل، ثم 20.", "נטענו 1,500, ואז (2) עוד 20 טון", "الكمية 1,500.25 %"]
LINES = [
    "{} · 2011-10-30 · 1.0011",
    "Voyage {}: 1.0011, 849,442 bbl",
    "Voyage {} (2011-10-30) is out",
    "Voyages {}, 34, {}, 35",
    "Of {} 849,442.5 bbl",
    "{} → {}",
    "{} 2011-10-30",
    "{}: 12 of 20 qualify",
]


@pytest.mark.parametrize("line", LINES)
@pytest.mark.parametrize("name", NAMES)
def test_a_name_shows_in_a_line_as_it_does_alone(name, line):
    # Where a figure or bracket follows after a bare space, nothing tells whose the 2 is.
    if name.endswith(" 2") and "{} " in line and line.partition("{} ")[2][0] not in "·→":
        name = name.removesuffix(" 2")
    assert shown(contained(line.replace("{}", name))) == line.replace("{}", shown(name))


@pytest.mark.parametrize("text", NAMES + PROSE)
def test_honest_text_by_itself_is_unchanged(text):
    assert contained(text) == text
    assert shown(contained(text, is_followed=True) + ", 1 2") == shown(text) + ", 1 2"


def test_no_control_reaches_the_figures():
    steering = {"RLO", "LRO", "RLE", "LRE", "PDF", "RLI", "LRI", "FSI", "PDI", "R", "AL", "AN"}
    found = [c for c in map(chr, range(sys.maxunicode)) if unicodedata.bidirectional(c) in steering]
    assert all(RIGHT_TO_LEFT.match(c) or contained(c) == "" for c in found)
    for character in (c for c in found if unicodedata.category(c) == "Cf"):
        assert shown(contained(f"Ship{character}, 12 34 bbl")).endswith(", 12 34 bbl")


def test_a_line_of_mail_or_terminal_runs_from_the_left():
    assert shown(contained_lines("דוד invites you, 12"), BY_FIRST_LETTER) == "דוד invites you, 12"
    assert MARK not in contained_lines("Your username is דוד.")
    [line] = files.aligned([["אב", "12", "גד", "1.0011", "ok"]], "<<<<<")
    assert shown(printable(line), BY_FIRST_LETTER) == "בא  12  דג  1.0011  ok"
    assert printable("علی\u200cرضا") == "علی\u200cرضا"


def test_only_the_text_of_a_page_is_touched():
    sent_back = '<input value="אב 1\u202e"><textarea>\nאב, 1\u202e</textarea>'
    assert contained_html(sent_back) == sent_back
    assert contained_html("<td><a>בע&quot;מ</a></td>") == "<td><a>בע&quot;מ</a></td>"
    assert contained_html("<p><b>אב</b> &lt;i&gt;\u202e</p>") == f"<p><b>אב{MARK}</b> &lt;i&gt;</p>"


@pytest.mark.parametrize(
    ("charset", "query", "field", "status"),
    [
        ("utf-7", "a=%2B2AA-", "b", 400),
        ("utf-7", "", "+2AA-", 400),
        ("hex", "", "b", 400),
        ("utf-7", "a=b", "b", 200),
        ("latin1", "a=%F1", "b", 200),
    ],
)
def test_a_request_in_another_charset_must_be_text(rf, charset, query, field, status):
    body = f'--B\r\nContent-Disposition: form-data; name="a"\r\n\r\n{field}\r\n--B--\r\n'
    kind = f"multipart/form-data; boundary=B; charset={charset}"
    request = rf.generic("POST", f"/?{query}", body, kind)
    assert safe_text(lambda request: HttpResponse())(request).status_code == status


def test_the_middleware_treats_pages_only(rf):
    def through(content_type):
        response = HttpResponse("<p>a\u202eb</p>", content_type, headers={"Content-Length": 12})
        return safe_text(lambda request: response)(rf.get("/"))

    page, table = through("text/html; charset=utf-8"), through("text/csv; charset=utf-8")
    assert (page.content, page["Content-Length"]) == (b"<p>ab</p>", "9")
    assert "\u202e" in table.text
