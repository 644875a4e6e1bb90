"""A vessel's factors as they stood after each voyage, from today's record."""

from django.utils import timezone
from django.utils.translation import gettext as _

from core.charts import Chart, Point, Series
from lingo import number
from metrology import vef
from voyages.charts import period_of
from voyages.logs import result_for

MOST_POINTS = 100


def trend(log: vef.Log, direction: str) -> Chart:
    today = timezone.localdate()
    days = {e.date for e in log.entries if e.direction == direction and e.date and e.date <= today}
    results = [result_for(log, direction, as_of=day) for day in sorted(days)[-MOST_POINTS:]]
    points = [
        Point(result.query.as_of, result.vef, f"{result.query.as_of}: {number(result.vef, 4)}")
        for result in results
        if result.vef
    ]
    name = "VEFL" if direction == vef.Direction.LOAD else "VEFD"
    return Chart(
        _("%(name)s over time") % {"name": name},
        # Dots, because a line would bridge the times when there was no valid factor.
        [Series(_("The factor after each voyage"), "good", points)],
        periods=[
            period_of(event)
            for event in log.events
            if results and event.effective >= results[0].query.as_of
        ],
    )
