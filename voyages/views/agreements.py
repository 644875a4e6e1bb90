from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.requests import Request
from core.views import bind, done, form_page
from vessels.access import Right, vessel_view
from vessels.models import Vessel
from vessels.views.records import FORM, CorrectionPage, void_page
from voyages import selectors
from voyages.forms.agreements import AgreementForm
from voyages.services.agreements import add_agreement, correct_agreement


@vessel_view(Right.READ_LOG)
def agreements(request: Request, vessel: Vessel) -> HttpResponse:
    found = selectors.agreements(request.user, vessel).reverse()
    context = {"vessel": vessel, "agreements": found, "tab": "agreements"}
    return render(request, "voyages/agreements.html", context)


@vessel_view(Right.WRITE_LOG)
def add(request: Request, vessel: Vessel) -> HttpResponse:
    def save(form: AgreementForm) -> HttpResponse:
        add_agreement(request.user, vessel, **form.values())
        return done(request, _("Recorded. It is printed on each form it bears on."), _list(vessel))

    form = bind(AgreementForm, request, initial={"date": timezone.localdate()})
    context = {"vessel": vessel, "cancel": _list(vessel), "tab": "agreements"}
    return form_page(request, form, save, FORM, title=_("Record an agreement"), **context)


@vessel_view(Right.WRITE_LOG)
def correct(request: Request, vessel: Vessel, agreement_id: int) -> HttpResponse:
    agreement = get_object_or_404(selectors.agreements(request.user, vessel), pk=agreement_id)
    page = CorrectionPage(request, agreement, AgreementForm, _list(vessel))
    if page.form.is_valid():
        with page.refusals():
            correct_agreement(
                request.user, agreement, page.version, page.reason, page.form.values()
            )
            return page.done()
    return page.show(tab="agreements")


@vessel_view(Right.WRITE_LOG)
def void(request: Request, vessel: Vessel, agreement_id: int) -> HttpResponse:
    agreement = get_object_or_404(selectors.agreements(request.user, vessel), pk=agreement_id)
    return void_page(request, agreement, _list(vessel))


def _list(vessel: Vessel) -> str:
    return reverse("voyages:agreements", args=[vessel.pk])
