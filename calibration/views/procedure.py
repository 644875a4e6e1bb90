"""The stages of a liquid calibration around its doses, and the register of instruments."""

from copy import copy

from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from accounts.requests import Request
from calibration import selectors
from calibration.forms.liquid import RegisteredInstrumentForm, StageForm
from calibration.models import RegisteredInstrument
from calibration.services import register, runs
from calibration.steps import TITLES, steps_of
from calibration.views.runs import run_of
from core.views import bind, done, download, form_page
from metrology.tanks.liquid.procedure import Stage
from vessels.access import Right, vessel_view
from vessels.models import Vessel


@vessel_view(Right.CALIBRATE)
def stage_page(request: Request, vessel: Vessel, liquid_id: int, stage: str) -> HttpResponse:
    run = run_of(request, vessel, liquid_id)
    steps = steps_of(run)

    def save(form: StageForm) -> HttpResponse:
        with transaction.atomic():
            runs.save(request.user, run, form.cleaned_data["version"], **form.values())
            register.use_instruments(request.user, run, form.cleaned_data.get("registered", ()))
        following = steps[[*TITLES].index(stage) + 1 :]
        return done(request, _("Saved."), following[0].url if following else run)

    form = bind(StageForm, request, instance=copy(run), stage=Stage(stage), user=request.user)
    context = {"vessel": vessel, "tab": "tanks", "run": run, "steps": steps, "step": stage}
    return form_page(request, form, save, "calibration/stage.html", title=TITLES[stage], **context)


def register_page(request: Request) -> HttpResponse:
    return render(request, "calibration/register.html", {"rows": selectors.register(request.user)})


def registered(request: Request, instrument_id: int = 0) -> HttpResponse:
    found = selectors.register(request.user)
    one = get_object_or_404(found, pk=instrument_id) if instrument_id else RegisteredInstrument()

    def save(form: RegisteredInstrumentForm) -> HttpResponse:
        version, pdf = form.cleaned_data.get("version"), form.cleaned_data["pdf"]
        register.save_instrument(request.user, one, version, pdf, **form.values())
        return done(request, _("Saved."), "calibration:register")

    form = bind(RegisteredInstrumentForm, request, instance=copy(one))
    title = str(one) if one.pk else _("Add an instrument")
    return form_page(request, form, save, "calibration/registered.html", title=title)


def certificate_file(request: Request, instrument_id: int) -> HttpResponse:
    one = get_object_or_404(selectors.register(request.user), pk=instrument_id)
    if not one.certificate_pdf:
        raise Http404
    return download(bytes(one.certificate_pdf), f"{one} {one.certificate}.pdf", "application/pdf")
