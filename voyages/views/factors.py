from dataclasses import replace

from django.http import HttpResponse
from django.shortcuts import render

from accounts.requests import Request
from core.views import page_of
from metrology import vef
from vessels.access import Right, vessel_view
from vessels.models import Vessel
from voyages import fleet, selectors
from voyages.charts import ratio_chart
from voyages.forms.queries import QueryForm
from voyages.logs import result_for
from voyages.models import Direction


def fleet_page(request: Request) -> HttpResponse:
    page = page_of(request, fleet.vessels(request.user))
    return render(request, "voyages/fleet.html", {"page": page, "lines": fleet.lines(page)})


@vessel_view(Right.READ_LOG)
def vessel_page(request: Request, vessel: Vessel) -> HttpResponse:
    form = QueryForm(request.GET)
    context = {"vessel": vessel, "form": form, "tab": "vef"}
    if not form.is_valid():
        return render(request, "voyages/vessel.html", context, status=400)
    log = selectors.log(request.user, vessel)
    both = {way: result_for(log, way, **form.options) for way in Direction.values}
    result = both[form.chosen_direction]
    context |= {
        "both": both.values(),
        "result": result,
        "is_empty": not any(entry.direction == result.query.direction for entry in log.entries),
        "chart": ratio_chart(result),
        "methods": [
            result
            if key == result.method.key
            else vef.calculate(log, replace(result.query, method=key))
            for key in vef.METHODS
        ],
    }
    return render(request, "voyages/vessel.html", context)
