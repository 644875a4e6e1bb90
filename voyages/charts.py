from django.utils.translation import gettext as _

from core.charts import Chart, Point, Series, Span
from lingo import number
from metrology import vef


def ratio_chart(result: vef.Result) -> Chart:
    points: dict[bool, list[Point]] = {True: [], False: []}
    for row in result.rows:
        if row.ratio and row.voyage.date:
            title = f"{row.voyage.number}: {number(row.ratio, 5)}, {row.verdict}"
            points[row.qualifies].append(Point(row.voyage.date, row.ratio, title))
    centre = float(result.average or 1)
    return Chart(
        _("Vessel/shore ratio of each voyage"),
        [Series(_("Qualifies"), "good", points[True]), Series(_("Left out"), "out", points[False])],
        bands=[Span(result.band.low, result.band.high, _("Qualifying range"))]
        if result.band
        else [],
        periods=[period_of(event) for event in result.events],
        y_limits=(centre - 0.008, centre + 0.008),
    )


def period_of(event: vef.Event) -> Span:
    return Span(event.start, event.effective, _("Dry dock") if event.is_dry_dock else _("Change"))
