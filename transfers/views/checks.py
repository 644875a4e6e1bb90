from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from accounts.requests import Request
from core.tags import num
from core.views import form_page
from transfers import checks
from transfers.forms import (
    ActiveTankForm,
    CheckForm,
    ShipToShipForm,
    SummaryForm,
    TransferForm,
)
from vessels.access import Right, vessel_view
from vessels.models import Vessel
from voyages import selectors


@vessel_view(Right.SEE)
def check(request: Request, vessel: Vessel) -> HttpResponse:
    work = partial(checks.check, with_scatter=True)
    return _transfer_page(request, vessel, CheckForm, work, "check", _("Check a transfer"))


@vessel_view(Right.SEE)
def ship_to_ship(request: Request, vessel: Vessel) -> HttpResponse:
    return _transfer_page(
        request, vessel, ShipToShipForm, checks.ship_to_ship, "sts", _("Ship to ship")
    )


@vessel_view(Right.SEE)
def active_tank(request: Request, vessel: Vessel) -> HttpResponse:
    title = _("Active shore tank")
    return _transfer_page(request, vessel, ActiveTankForm, checks.active_tank, "active", title)


@vessel_view(Right.READ_LOG)
def summary(request: Request, vessel: Vessel) -> HttpResponse:
    def work(stated: dict[str, Any]) -> object:
        return checks.summary(request.user, vessel, **stated)

    return _page(
        request, vessel, SummaryForm(request.GET or None), work, "summary", _("Voyage summary")
    )


@vessel_view(Right.READ_LOG)
def check_entry(request: Request, vessel: Vessel, entry_id: int) -> HttpResponse:
    """The check, filled in from a log entry. Its share of capacity is left to follow the log."""
    entry = get_object_or_404(selectors.entries(request.user, vessel), pk=entry_id)
    query = {name: getattr(entry, name) for name in ("direction", "date", "voyage", "unit")}
    query |= {name: num(getattr(entry, name)) for name in ("vessel_tcv", "obq_rob", "shore_tcv")}
    query["typed_in"] = get_language()
    query |= {"tanks": ", ".join(entry.tanks), "port": entry.port, "cargo": entry.cargo}
    return redirect(f"{reverse('transfers:check', args=[vessel.pk])}?{urlencode(query)}")


def _transfer_page(
    request: Request,
    vessel: Vessel,
    form_class: type[TransferForm],
    work: Callable[..., object],
    kind: str,
    title: str,
) -> HttpResponse:
    initial = {"date": timezone.localdate(), "unit": vessel.unit}
    form = form_class(request.GET or None, vessel=vessel, initial=initial)
    return _page(
        request, vessel, form, lambda stated: work(request.user, vessel, stated), kind, title
    )


def _page(
    request: Request,
    vessel: Vessel,
    form: forms.Form,
    work: Callable[[dict[str, Any]], object],
    kind: str,
    title: str,
) -> HttpResponse:
    results: list[object] = []
    return form_page(
        request,
        form,
        lambda valid: results.append(work(valid.cleaned_data)),
        f"transfers/{kind}.html",
        vessel=vessel,
        tab="transfers",
        kind=kind,
        title=title,
        results=results,
    )
