from copy import copy
from decimal import Decimal
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.requests import Request
from calibration import selectors
from calibration.forms.liquid import DoseForm, InstrumentForm, LiquidRunForm
from calibration.forms.spheroids import DeadwoodForm, SpheroidRunForm
from calibration.models import Deadwood, Dose, Instrument, LiquidRun, SpheroidRun
from calibration.services import runs
from calibration.spheroid_working import SpheroidSheet
from calibration.steps import DOSES, open_before_doses, steps_of
from calibration.views.tables import GRID_FORM
from calibration.workings import LiquidSheet
from core.errors import Conflict
from core.views import bind, done, form_page, refusals_as_message
from metrology.tanks.liquid.units import FAHRENHEIT
from vessels.access import Right, require, vessel_view
from vessels.forms import VersionedForm
from vessels.models import Vessel
from vessels.selectors import tanks

_FORMS: dict[type, type[VersionedForm]] = {
    LiquidRun: LiquidRunForm,
    Dose: DoseForm,
    Instrument: InstrumentForm,
    Deadwood: DeadwoodForm,
}


def run_of(request: Request, vessel: Vessel, liquid_id: int = 0, spheroid_id: int = 0) -> Any:
    found: Any = (selectors.liquid_runs if liquid_id else selectors.spheroid_runs)(
        request.user, vessel
    )
    return get_object_or_404(found, pk=liquid_id or spheroid_id)


@vessel_view(Right.READ_LOG)
def liquid_page(request: Request, vessel: Vessel, liquid_id: int) -> HttpResponse:
    run = run_of(request, vessel, liquid_id)
    if request.method == "POST":
        require(request.user, vessel, Right.CALIBRATE)
    sheet, doses = LiquidSheet(run.as_record()), list(run.doses.all())

    def save(form: DoseForm) -> HttpResponse:
        try:
            runs.add_dose(request.user, run, form.cleaned_data["follows"], **form.values())
        except Conflict:
            form.data = {**request.POST.dict(), "follows": len(doses)}
            raise
        return done(request, _("The dose is saved."), run)

    form = bind(DoseForm, request, instance=Dose(run=run), initial={"follows": len(doses)})
    rows = [(stored, *worked) for stored, worked in zip(doses, sheet.doses, strict=False)]
    context = {"vessel": vessel, "tab": "tanks", "run": run, "sheet": sheet, "rows": rows[::-1]}
    steps = steps_of(run, sheet)
    context |= {"steps": steps, "step": DOSES, "open_step": open_before_doses(steps)}
    return form_page(request, form, save, "calibration/liquid.html", **context)


@vessel_view(Right.READ_LOG)
def liquid_sheet(request: Request, vessel: Vessel, liquid_id: int) -> HttpResponse:
    run = run_of(request, vessel, liquid_id)
    context = {"vessel": vessel, "tab": "tanks", "run": run, "sheet": LiquidSheet(run.as_record())}
    return render(request, "calibration/liquid_sheet.html", context)


@vessel_view(Right.READ_LOG)
def spheroid_page(request: Request, vessel: Vessel, spheroid_id: int) -> HttpResponse:
    run = run_of(request, vessel, spheroid_id=spheroid_id)
    context = {
        "vessel": vessel,
        "tab": "tanks",
        "run": run,
        "sheet": SpheroidSheet(run.as_record()),
    }
    return render(request, "calibration/spheroid.html", context)


@vessel_view(Right.CALIBRATE)
def start(
    request: Request, vessel: Vessel, tank_id: int, model: type[LiquidRun | SpheroidRun]
) -> HttpResponse:
    tank = get_object_or_404(tanks(request.user, vessel), pk=tank_id)
    title = (
        _("Liquid calibration") if model is LiquidRun else _("Sphere or spheroid by measurement")
    )
    run = model(tank=tank, technician=request.user.name)
    if isinstance(run, LiquidRun) and request.GET.get("units") == "barrels":
        run.in_barrels, run.reference_temp_c = True, FAHRENHEIT.to_metric(Decimal(60))
    return _edit(request, vessel, run, f"{tank}: {title}")


@vessel_view(Right.CALIBRATE)
def edit_run(request: Request, vessel: Vessel, **run_id: int) -> HttpResponse:
    run = run_of(request, vessel, **run_id)
    return _edit(request, vessel, run, f"{run.tank}: {run}")


@vessel_view(Right.CALIBRATE)
def edit_row(
    request: Request, vessel: Vessel, model: Any, row_id: int = 0, **run_id: int
) -> HttpResponse:
    """Adds, changes or removes a dose, an instrument or a piece of deadwood."""
    run = run_of(request, vessel, **run_id)
    row = get_object_or_404(model, run=run, pk=row_id) if row_id else model(run=run)
    if row_id and "remove" in request.POST:
        runs.remove(request.user, row)
        return done(request, _("Removed."), run)
    title = {Dose: _("Dose"), Instrument: _("Instrument"), Deadwood: _("Deadwood")}[model]
    if model is Dose and row_id:
        title += f" {run.doses.filter(pk__lte=row_id).count()}"
    return _edit(request, vessel, row, title, removable=bool(row_id))


@vessel_view(Right.CALIBRATE)
@require_POST
def make_table(request: Request, vessel: Vessel, **run_id: int) -> HttpResponse:
    run = run_of(request, vessel, **run_id)
    with refusals_as_message(request):
        table = runs.make_table(request.user, run)
        return done(request, _("The table is made. Complete its header, then certify it."), table)
    return redirect(run)


def _edit(
    request: Request, vessel: Vessel, part: Any, title: str, removable: bool = False
) -> HttpResponse:
    owner = getattr(part, "run", part)

    def save(form: VersionedForm) -> HttpResponse:
        runs.save(request.user, part, form.cleaned_data.get("version"), **form.values())
        return done(request, _("Saved."), owner)

    back = (owner if owner.pk else owner.tank).get_absolute_url()
    context = {
        "vessel": vessel,
        "tab": "tanks",
        "title": title,
        "cancel": back,
        "removable": removable,
    }
    if isinstance(part, SpheroidRun):
        asked = {"units": request.GET.get("units")}
        form = bind(SpheroidRunForm, request, instance=copy(part), initial=asked)
        return form_page(request, form, save, "calibration/spheroid_form.html", **context)
    return form_page(
        request, bind(_FORMS[type(part)], request, instance=copy(part)), save, GRID_FORM, **context
    )
