"""Our column widths against WeasyPrint's own layout of the text inside them."""

import datetime
import random
from decimal import Decimal

import pytest
from django.utils import translation
from weasyprint.formatting_structure import boxes

from metrology import vef
from reports.kinds import VefForm
from reports.pdf.rendering import lay_out
from reports.subjects import Subject

WORDS = ("Ras Tanura", "Schiehallion", "Puerto La Cruz", "WWWWWWWWWWWW", "Mina al-Ahmadi, 4", "")
DAY = datetime.date(2024, 1, 1)


def laid_out(chance, words=WORDS, size=10**6, paper="A4", density="roomy"):
    def entry(n):
        shore = Decimal(chance.randrange(size // 2, size)) + Decimal(chance.choice(("0", "0.125")))
        return vef.Entry(
            chance.choice((str(n), f"V-{n}/2024 L")),
            round(shore * Decimal(chance.choice(("1.0001", "1.0001", "1.009", "1.03"))), 3),
            shore,
            date=DAY + datetime.timedelta(days=n),
            unit="bbl",
            port=chance.choice(words),
            cargo=chance.choice(words),
        )

    query = vef.Query(DAY + datetime.timedelta(days=30))
    form = VefForm.of(Subject("Ship"), vef.Log(tuple(map(entry, range(8)))), query)
    context = {"contents": form, "subject": form.subject, "paper": paper, "density": density}
    page = lay_out(form.TEMPLATE, context).pages[0]._page_box
    tables = (box for box in page.descendants() if isinstance(box, boxes.TableBox))
    return page, next(box for box in tables if "measured" in box.element.get("class"))


@pytest.mark.parametrize("seed", range(8))
def test_no_text_leaves_its_cell_and_no_word_is_broken(seed):
    chance = random.Random(seed)
    frame = {"paper": chance.choice(("A4", "Letter")), "density": chance.choice(("roomy", "tight"))}
    with translation.override(chance.choice(("en", "es"))):
        page, table = laid_out(chance, size=chance.choice((10**4, 10**6)), **frame)
    assert table.style["table_layout"] == "fixed" and table.width == pytest.approx(page.width, 1e-3)
    for cell in (box for box in table.descendants() if isinstance(box, boxes.TableCellBox)):
        lines = [box for box in cell.descendants() if isinstance(box, boxes.LineBox)]
        assert all(line.width <= cell.width + 0.01 for line in lines)
        texts = (box.text for box in cell.descendants() if isinstance(box, boxes.TextBox))
        printed = " ".join(texts).replace("- ", "-").replace("/ ", "/")
        assert printed.split() == "".join(cell.element.itertext()).split()


@pytest.mark.parametrize("hard", [{"words": ["青岛港"]}, {"size": 10**12}], ids=["font", "figures"])
def test_what_cannot_be_measured_or_fitted_is_left_to_weasyprint(hard):
    assert laid_out(random.Random(1), **hard)[1].style["table_layout"] == "auto"
