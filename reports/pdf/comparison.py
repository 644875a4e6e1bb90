"""Two capacity tables side by side, as a PDF. It is for reading, and is not signed."""

import math
from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.charts import comparison_charts
from calibration.compared import Compared
from calibration.models import CapacityTable
from lingo import decimal_mark
from metrology.rounding import places_of
from metrology.tanks.audit import audit
from reports.pdf.charts import printable
from reports.pdf.rendering import as_pdf, lay_out
from reports.pdf.table_pages import ROWS, WIDTH, Column, Page
from reports.subjects import Subject

_VOLUMES = ("a_increment", "b_increment", "increment_difference", "a", "b", "difference")


def comparison_pdf(a: CapacityTable, b: CapacityTable) -> bytes:
    from reports.pdf.figures import draw_figures

    compared, vessel = Compared.of(a, b), a.tank.vessel
    pages = list(_pages(compared))
    charts = comparison_charts(a.table, compared.comparison, (str(a), str(b)))
    context = {
        "paper": vessel.company.paper,
        "subject": Subject.of(vessel),
        "today": timezone.localdate(),
        "compared": compared,
        "charts": [(chart.title, printable(chart)) for chart in charts],
        "audits": [("A", a, audit(a.table)), ("B", b, audit(b.table))],
        "pages": pages,
    }
    laid_out = lay_out("reports/pdf/comparison.html", context)
    return as_pdf(laid_out, finisher=partial(draw_figures, pages))


def _pages(compared: Compared) -> Iterator[Page]:
    rows, mark = compared.rows, decimal_mark()
    places = {
        "height": places_of(*(row.height for row in rows)),
        **dict.fromkeys(_VOLUMES, compared.places),
        "difference_pct": 3,
    }

    def cell(value: Decimal | None, name: str) -> str:
        return "" if value is None else f"{value:.{places[name]}f}".replace(".", mark)

    # Shared out evenly, so that no page is left with a row or two.
    count = math.ceil(len(rows) / ROWS)
    for page in range(count):
        part = rows[page * len(rows) // count : (page + 1) * len(rows) // count]
        columns = [
            Column(
                heading,
                [cell(getattr(row, name), name) for row in part],
                WIDTH / len(places),
                is_gauge=name == "height",
            )
            for heading, name in zip(compared.headings, places, strict=True)
        ]
        yield Page(_("Row by row"), columns)
