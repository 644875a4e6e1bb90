from dataclasses import replace
from functools import wraps

from django.db.models import Min, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render

from accounts.requests import Request
from calibration.selectors import expiring
from core.views import page_of
from metrology import vef
from vessels.access import Right, View, rights, vessel_view, visible_vessels
from vessels.models import Vessel
from voyages import fleet, selectors
from voyages.charts import ratio_chart
from voyages.forms.queries import QueryForm
from voyages.logs import result_for
from voyages.models import Direction
from voyages.scopes import scopes_in


def with_result(view: View) -> View:
    """Hand the view the calculation that the address asks for, or show what is wrong with it."""

    @wraps(view)
    def calculated(request: Request, vessel: Vessel) -> HttpResponse:
        form = QueryForm(request.GET)
        if not form.is_valid():
            return redirect(f"{vessel.get_absolute_url()}?{request.GET.urlencode()}")
        return view(request, vessel, form.result(vessel, selectors.log(request.user, vessel)))

    return calculated


@vessel_view(Right.READ_LOG)
def scopes_page(request: Request, vessel: Vessel) -> HttpResponse:
    log = selectors.log(request.user, vessel)
    rows = [
        (scope, [result_for(log, way, scope=scope) for way in Direction.values])
        for scope in scopes_in(vessel, log)
    ]
    related = visible_vessels(request.user).filter(Q(tows=vessel) | Q(barges=vessel)).distinct()
    context = {"vessel": vessel, "tab": "vef", "rows": rows, "related": fleet.lines(related)}
    return render(request, "voyages/scopes.html", context)


def fleet_page(request: Request) -> HttpResponse:
    page = page_of(request, fleet.vessels(request.user))
    due = (
        expiring(request.user)
        .values("tank__vessel", "tank__vessel__name")
        .annotate(first=Min("valid_until"))
    )
    context = {"page": page, "lines": fleet.lines(page), "sites": fleet.sites(request.user)}
    return render(request, "voyages/fleet.html", {**context, "due": due.order_by("first")[:20]})


@vessel_view(Right.SEE)
def vessel_page(request: Request, vessel: Vessel) -> HttpResponse:
    if Right.READ_LOG not in rights(request.user, vessel):
        context = {"vessel": vessel, "tab": "vef", "line": fleet.lines([vessel])[0]}
        return render(request, "voyages/factors_only.html", context)
    form = QueryForm(request.GET)
    context = {"vessel": vessel, "form": form, "tab": "vef"}
    if not form.is_valid():
        return render(request, "voyages/vessel.html", context, status=400)
    log = selectors.log(request.user, vessel)
    options = form.options(vessel)
    both = {way: result_for(log, way, **options) for way in Direction.values}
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
