"""Expected figures are those printed in 17.9 Annex C and ISO 13740 Annex B."""

import datetime
from dataclasses import replace

import pytest

from metrology.vef import Log, Query
from reports.kinds import VefForm
from reports.pdf.documents import draft_pdf
from reports.pdf.rendering import STATIC, static_only
from reports.subjects import Subject
from tests.support.cases import entries_of
from tests.support.pdfs import info_of, poppler, text_of


def form(entries, method="api", paper="A4", name="Consensus"):
    query = Query(datetime.date(2026, 1, 1), method=method)
    return draft_pdf(VefForm(Subject(name, "ship", "9000003"), Log(tuple(entries)), query), paper)


def test_the_form_has_annex_cs_figures_and_the_items_of_iso_clause_6():
    text = text_of(form(entries_of("api-annex-c")))
    for expected in (
        *("1.0011", "1.00107", "1.00105", "0.99805", "1.00405", "849,442", "1.04702"),
        *("9,237,929", "9,228,238", "7,784,507", "7,776,157", "more than 2 %", "Outside the range"),
        *("API MPMS 17.9", "Consensus", "IMO 9000003", "2026-01-01", "bbl", "DRAFT"),
        *("For the vessel", "Independent inspector"),
    ):
        assert expected in text


def test_dixon_rounds_are_printed():
    text = text_of(form(entries_of("iso-annex-a"), "iso-2"))
    assert "0.00890 / 0.01367 = 0.651: voyage 8 goes" in text and "Round 2" in text


@pytest.mark.parametrize(("paper", "size"), [("A4", "841.89 x 595.276"), ("Letter", "792 x 612")])
@pytest.mark.parametrize("method", ["api", "iso-2"])
def test_a_full_form_is_one_landscape_page(paper, size, method):
    long = {"port": "Puerto José Antonio Anzoátegui", "cargo": "Ultra low sulphur diesel"}
    info = info_of(form([replace(e, **long) for e in entries_of("twenty-window")], method, paper))
    assert info["Pages"] == "1" and info["Page size"].startswith(size)


def test_greek_cyrillic_and_markup_print_as_typed_in_our_own_font():
    name = "Αίολος Полярис <b>&"
    pdf = form(entries_of("api-annex-c"), name=name)
    assert name in text_of(pdf)
    assert all("+Document" in line for line in poppler("pdffonts", pdf).splitlines()[2:])


def test_too_few_voyages_print_the_reason_and_no_factor():
    text = text_of(form(entries_of("four-qualify")))
    assert "No valid VEF" in text and "Ratio of their totals" not in text


def test_the_renderer_loads_nothing_but_static_files(tmp_path):
    (tmp_path / "own.css").write_text("")
    assert b"@page" in static_only().fetch((STATIC / "print.css").as_uri()).read()
    for url in ((tmp_path / "own.css").as_uri(), f"{STATIC.as_uri()}/../run", "data:,x"):
        with pytest.raises(ValueError, match="static files"):
            static_only().fetch(url)
