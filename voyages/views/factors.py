from dataclasses import replace
from functools import partial
from typing import Any

from django.core.cache import cache
from django.core.cache.utils import make_template_fragment_key
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import get_language

from accounts.requests import Request
from metrology import vef
from metrology.vef.uncertainty import uncertainty_of
from sheets.collector import collector_paused
from vessels.access import Right, rights, vessel_view, visible_vessels
from vessels.models import Vessel
from voyages import headlines, selectors
from voyages.charts import ratio_chart
from voyages.factors import RELEASE
from voyages.form_marks import form_marks
from voyages.forms.queries import QueryForm
from voyages.logs import result_for
from voyages.models import Direction
from voyages.recent import RecentLog
from voyages.scopes import scopes_in


def asked_result(request: Request, vessel: Vessel) -> vef.Result | None:
    """The calculation that the address asks for. If it is faulty, send the user `back_to_vef`."""
    form = QueryForm(request.GET)
    if not form.is_valid():
        return None
    return selectors.recent_log(request.user, vessel).result(form.query(vessel))


def back_to_vef(request: Request, vessel: Vessel) -> HttpResponse:
    return redirect(f"{vessel.get_absolute_url()}?{request.GET.urlencode()}")


@vessel_view(Right.READ_LOG)
def scopes_page(request: Request, vessel: Vessel) -> HttpResponse:
    log = selectors.log(request.user, vessel)
    rows = [
        (scope, [result_for(log, way, scope=scope) for way in Direction.values])
        for scope in scopes_in(vessel, log)
    ]
    related = visible_vessels(request.user).filter(Q(tows=vessel) | Q(barges=vessel)).distinct()
    context = {"vessel": vessel, "tab": "vef", "rows": rows, "related": headlines.lines(related)}
    return render(request, "voyages/scopes.html", context)


@vessel_view(Right.SEE)
def vessel_page(request: Request, vessel: Vessel) -> HttpResponse:
    held = rights(request.user, vessel)
    context: dict[str, Any] = {"vessel": vessel, "tab": "vef"}
    if Right.READ_LOG not in held:
        context["line"] = headlines.lines([vessel])[0]
        return render(request, "voyages/factors_only.html", context)
    form = QueryForm(request.GET)
    if form.is_valid() and set(request.GET) <= {"direction"}:
        # The key holds all that the text depends on, so nothing has to be invalidated.
        signed = selectors.signature_count(request.user, vessel)
        state = (RELEASE, vessel.pk, vessel.revision, signed, timezone.localdate(), get_language())
        key = make_template_fragment_key(
            "factors", [*state, Right.WRITE_LOG in held, request.GET.urlencode()]
        )
        context["factors"] = cache.get_or_set(key, lambda: _factors(request, vessel, form), 86_400)
    else:
        context["factors"] = _factors(request, vessel, form)
    return render(request, "voyages/vessel.html", context, status=400 if form.errors else 200)


@collector_paused()
def _factors(request: Request, vessel: Vessel, form: QueryForm) -> str:
    context: dict[str, Any] = {"vessel": vessel, "form": form}
    if form.is_valid():
        context |= selectors.from_recent_log(request.user, vessel, partial(_calculations, form))
    return render_to_string("voyages/_factors.html", context, request)


def _calculations(form: QueryForm, log: RecentLog) -> dict[str, Any]:
    options = form.options(log.vessel)
    result = log.result(log.query(form.chosen_direction, **options))
    queries = (log.query(way, **options) for way in Direction.values)
    return {
        "both": [result if query == result.query else log.figure(query) for query in queries],
        "result": result,
        "is_empty": not any(line.direction == result.query.direction for line in log.index),
        "marks": form_marks(log.vessel, result, log.index),
        "uncertainty": uncertainty_of(result),
        "chart": ratio_chart(result),
        "methods": [
            result if key == result.query.method else log.figure(replace(result.query, method=key))
            for key in vef.METHODS
        ],
    }
