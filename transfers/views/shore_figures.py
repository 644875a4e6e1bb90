from decimal import Decimal

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.requests import Request
from core.forms import ReasonForm
from core.views import bind, done, form_page, page_of, refusals_as_message
from metrology.rounding import ratio
from metrology.vef.methods import is_gross
from transfers import selectors, services
from transfers.forms import AcceptanceForm, ShoreFigureForm
from transfers.models import ShoreFigure
from vessels.access import Right, require, vessel_view
from vessels.models import Vessel
from vessels.views.records import FORM
from voyages.models import Entry


@vessel_view(Right.SEE)
def figures(request: Request, vessel: Vessel) -> HttpResponse:
    if request.method == "POST":
        require(request.user, vessel, Right.POST_SHORE_FIGURE)

    def save(form: ShoreFigureForm) -> HttpResponse:
        services.post(request.user, vessel, **form.values())
        return done(request, _("Sent. It waits for the vessel's acceptance."), _list(vessel))

    page = page_of(request, selectors.shore_figures(request.user, vessel), size=20)
    may_answer = vessel.can.get(Right.WRITE_LOG)
    rows = [(f, _matches(f) if may_answer and f.status == "pending" else []) for f in page]
    form = bind(ShoreFigureForm, request, initial={"date": timezone.localdate()})
    context = {"vessel": vessel, "tab": "transfers", "kind": "shore", "page": page, "rows": rows}
    title = _("Terminals' figures")
    return form_page(request, form, save, "transfers/shore.html", title=title, **context)


@vessel_view(Right.WRITE_LOG)
@require_POST
def accept(request: Request, vessel: Vessel, figure_id: int) -> HttpResponse:
    figure = get_object_or_404(selectors.shore_figures(request.user, vessel), pk=figure_id)
    form = AcceptanceForm(request.POST)
    if form.is_valid():
        with refusals_as_message(request):
            entry_id, replaces = form.cleaned_data["entry"], form.cleaned_data["replaces"]
            services.accept(request.user, figure, entry_id, replaces)
            return done(request, _("The shore figure is in the log."), _list(vessel))
    return redirect(_list(vessel))


@vessel_view(Right.WRITE_LOG)
def decline(request: Request, vessel: Vessel, figure_id: int) -> HttpResponse:
    figure = get_object_or_404(selectors.shore_figures(request.user, vessel), pk=figure_id)

    def save(form: ReasonForm) -> HttpResponse:
        services.decline(request.user, figure, form.cleaned_data["reason"])
        return done(request, _("Declined. The terminal can see your reason."), _list(vessel))

    context = {
        "vessel": vessel,
        "tab": "transfers",
        "cancel": _list(vessel),
        "submit": _("Decline"),
    }
    title = _("Decline the terminal's figure")
    return form_page(request, bind(ReasonForm, request), save, FORM, title=title, **context)


def _matches(figure: ShoreFigure) -> list[tuple[Entry, Decimal, bool]]:
    """Each entry it may be for, the ratio that it would give, and whether that is a gross error."""
    ratios = [(e, ratio(e.net, figure.shore_tcv)) for e in services.candidates(figure)]
    return [(entry, r, is_gross(r)) for entry, r in ratios]


def _list(vessel: Vessel) -> str:
    return reverse("transfers:shore-figures", args=[vessel.pk])
