from copy import copy

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.requests import Request
from accounts.selectors import require_admin
from core.views import bind, done, form_page
from vessels import selectors, services
from vessels.access import Right, vessel_view
from vessels.forms import NewTanksForm, SiteForm, TankForm, TankGroupForm, VersionedForm, VesselForm
from vessels.models import Vessel
from vessels.views.records import FORM


def add_vessel(request: Request) -> HttpResponse:
    require_admin(request.user)

    def save(form: VesselForm) -> HttpResponse:
        vessel = services.add_vessel(request.user, **form.values())
        return done(request, _("%(name)s is added.") % {"name": vessel}, vessel)

    form = bind(VesselForm, request, company=request.user.company)
    return form_page(request, form, save, title=_("Add a vessel"), cancel=reverse("fleet:overview"))


def add_site(request: Request) -> HttpResponse:
    services.require_may_add(request.user, site=True)

    def save(form: SiteForm) -> HttpResponse:
        site = services.add_vessel(request.user, kind=Vessel.Kind.SITE, **form.values())
        return done(request, _("%(name)s is added.") % {"name": site}, site)

    cancel = reverse("fleet:overview")
    return form_page(
        request, bind(SiteForm, request), save, title=_("Add a shore site"), cancel=cancel
    )


@vessel_view(Right.MANAGE)
def edit_vessel(request: Request, vessel: Vessel) -> HttpResponse:
    def save(form: VersionedForm) -> HttpResponse:
        version, reason = form.cleaned_data["version"], form.cleaned_data.get("reason", "")
        services.update_vessel(
            request.user,
            copy(vessel),
            version,
            reason=reason,
            insist_on_reason=True,
            **form.values(),
        )
        return done(request, _("Saved."), vessel)

    form: VersionedForm = (
        bind(SiteForm, request, instance=copy(vessel))
        if vessel.is_site
        else bind(VesselForm, request, company=request.user.company, instance=copy(vessel))
    )
    context = {"vessel": vessel, "cancel": vessel.get_absolute_url(), "tab": "particulars"}
    return form_page(request, form, save, FORM, title=_("Particulars"), **context)


@vessel_view(Right.WRITE_LOG)
def name_group(request: Request, vessel: Vessel) -> HttpResponse:
    back = reverse("calibration:tanks", args=[vessel.pk])

    def save(form: TankGroupForm) -> HttpResponse:
        services.name_tank_group(request.user, vessel, **form.values())
        return done(request, _("Saved."), back)

    context = {
        "vessel": vessel,
        "cancel": back,
        "tab": "tanks",
        "title": _("Name a group of tanks"),
    }
    return form_page(request, bind(TankGroupForm, request, vessel=vessel), save, FORM, **context)


@vessel_view(Right.KEEP_TANKS)
def add_tanks(request: Request, vessel: Vessel) -> HttpResponse:
    back = reverse("calibration:tanks", args=[vessel.pk])

    def save(form: NewTanksForm) -> HttpResponse:
        services.add_tanks(request.user, vessel, [{"name": n} for n in form.cleaned_data["name"]])
        return done(request, _("Saved."), back)

    context = {"vessel": vessel, "cancel": back, "tab": "tanks", "title": _("Add tanks")}
    return form_page(request, bind(NewTanksForm, request), save, FORM, **context)


@vessel_view(Right.KEEP_TANKS)
def edit_tank(request: Request, vessel: Vessel, tank_id: int) -> HttpResponse:
    tank = get_object_or_404(selectors.tanks(request.user, vessel), pk=tank_id)
    back = reverse("calibration:tanks", args=[vessel.pk])

    def save(form: TankForm) -> HttpResponse:
        services.update_tank(request.user, tank, form.cleaned_data["version"], **form.values())
        return done(request, _("Saved."), back)

    context = {"vessel": vessel, "cancel": back, "tab": "tanks", "title": tank.name}
    return form_page(request, bind(TankForm, request, instance=copy(tank)), save, FORM, **context)
