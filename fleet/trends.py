"""A vessel's factors as they stood after each voyage, from today's record."""

from django.utils import timezone
from django.utils.translation import gettext as _

from core.charts import Chart, Point, Series, Span
from lingo import number
from metrology import vef
from metrology.vef.methods import SOUND_HIGH, SOUND_LOW
from voyages.charts import period_of
from voyages.recent import RecentLog

MOST_POINTS = 100
_NEAR_LIMIT = 0.003


def trend(log: RecentLog, direction: str) -> Chart:
    today = timezone.localdate()
    days = {line.date for line in log.index if line.direction == direction and line.date <= today}
    results = [
        log.figure(vef.Query(day, vef.Direction(direction))) for day in sorted(days)[-MOST_POINTS:]
    ]
    points = [
        Point(result.query.as_of, result.vef, f"{result.query.as_of}: {number(result.vef, 4)}")
        for result in results
        if result.vef
    ]
    is_near_limit = any(abs(float(point.y) - 1) > _NEAR_LIMIT for point in points)
    name = "VEFL" if direction == vef.Direction.LOAD else "VEFD"
    return Chart(
        _("%(name)s over time") % {"name": name},
        # Dots, because a line would bridge the times when there was no valid factor.
        [Series(_("The factor after each voyage"), "good", points)],
        # Only where it matters: beside so wide a band a sound ship's factors would lie flat.
        bands=[Span(SOUND_LOW, SOUND_HIGH, _("No recalibration needed"))] if is_near_limit else [],
        periods=[
            period_of(event)
            for event in log.events
            if results and event.effective >= results[0].query.as_of
        ],
    )
