from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.requests import Request
from core.views import download, page_of
from fleet.forms import OverviewForm, TerminalsForm
from fleet.overview import NEEDS, SORTS, Overview
from fleet.terminals import terminals
from fleet.trends import trend
from sheets.writing import CONTENT_TYPES, write_table
from vessels.access import GUESTS, Right, vessel_view
from vessels.models import Vessel
from voyages import selectors
from voyages.models import Direction


def overview_page(request: Request) -> HttpResponse:
    overview, chosen = Overview(request.user), OverviewForm(request.GET).choices()
    counts = overview.counts
    paginator = Paginator(overview.rows(**chosen), 25)
    if not chosen.get("search"):
        paginator.count = counts[chosen.get("need") or "all"]
    page = paginator.get_page(request.GET.get("page"))
    sort = chosen.get("sort") or "name"
    labels = (_("Vessel"), _("IMO number"), "VEFL", "VEFD")
    context = {
        "chosen": chosen,
        "has_vessels": counts["all"] > 0,
        "is_guest": request.user.role in GUESTS,
        "needs": [
            (need, label, counts[need] + len(overview.sites(need=need)))
            for need, label in NEEDS.items()
        ],
        "columns": [
            (
                label,
                f"-{key}" if sort == key else key,
                {key: "ascending", f"-{key}": "descending"}.get(sort),
            )
            for key, label in zip(SORTS, labels, strict=True)
        ],
        "page": page,
        "lines": [overview.line(row) for row in page],
        "sites": overview.sites(chosen.get("search", ""), chosen.get("need", "")),
    }
    return render(request, "fleet/overview.html", context)


def export(request: Request, format: str) -> HttpResponse:
    overview = Overview(request.user)
    lines = map(overview.line, overview.rows(**OverviewForm(request.GET).choices()))
    headings = [
        "vessel",
        "imo",
        "vefl",
        "vefl_qualifying",
        "vefd",
        "vefd_qualifying",
        "warnings",
        "shore_figures_pending",
        "documents_waiting",
        "certificate_expires",
    ]
    rows = (
        [
            line.name,
            line.imo,
            *(value for factor in line.factors for value in (factor.vef, factor.qualifying)),
            [code for code, _label in line.warnings],
            line.incomplete,
            line.documents,
            line.expiry,
        ]
        for line in lines
    )
    name = _("Fleet") + f" {timezone.localdate()}.{format}"
    return download(write_table(format, headings, rows), name, CONTENT_TYPES[format])


def terminals_page(request: Request) -> HttpResponse:
    form = TerminalsForm(request.GET)
    if not form.is_valid():
        return render(request, "fleet/terminals.html", {"form": form}, status=400)
    direction = form.cleaned_data["direction"] or Direction.LOAD
    page = page_of(request, terminals(request.user, direction, form.cleaned_data["since"]), 25)
    opened = next((one for one in page if one.name == request.GET.get("terminal")), None)
    return render(request, "fleet/terminals.html", {"form": form, "page": page, "opened": opened})


@vessel_view(Right.READ_LOG)
def trend_page(request: Request, vessel: Vessel) -> HttpResponse:
    log = selectors.recent_log(request.user, vessel)
    charts = [trend(log, way) for way in Direction.values]
    return render(request, "fleet/trend.html", {"vessel": vessel, "tab": "vef", "charts": charts})
