from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from accounts.requests import Request
from calibration import soundness
from calibration.budgets import Stated, TableUncertainty
from calibration.forms.tables import DeliveryForm
from calibration.views.tables import table_of
from core.views import form_page
from vessels.access import Right, vessel_view
from vessels.models import Vessel

_PAGE = "calibration/uncertainty.html"


@vessel_view(Right.READ_LOG)
def uncertainty_page(request: Request, vessel: Vessel, table_id: int) -> HttpResponse:
    stored = table_of(request, vessel, table_id)
    context = {"vessel": vessel, "tab": "tanks", "stored": stored, "title": _("Uncertainty")}
    context["faults"] = soundness.faults(stored)
    try:
        found = TableUncertainty.of(stored)
    except ValueError as error:
        return render(request, _PAGE, {**context, "lacking": str(error)})
    deliveries: list[Stated] = []

    def work_out(form: forms.Form) -> None:
        deliveries.append(found.delivery(**form.cleaned_data))

    form = DeliveryForm(request.GET or None, table=stored.table)
    return form_page(request, form, work_out, _PAGE, found=found, deliveries=deliveries, **context)
