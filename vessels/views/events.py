from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.requests import Request
from core.views import bind, done, form_page
from vessels import records, selectors, services
from vessels.access import Right, vessel_view
from vessels.forms import BargeEventForm, EventForm
from vessels.models import Vessel
from vessels.views.records import FORM, CorrectionPage, void_page


@vessel_view(Right.READ_LOG)
def events(request: Request, vessel: Vessel) -> HttpResponse:
    context = {"vessel": vessel, "events": selectors.events(request.user, vessel), "tab": "events"}
    return render(request, "vessels/events.html", context)


@vessel_view(Right.WRITE_LOG)
def add(request: Request, vessel: Vessel) -> HttpResponse:
    def save(form: EventForm) -> HttpResponse:
        services.add_event(request.user, vessel, **form.values())
        return done(request, _("Recorded. The factors take it into account."), _list(vessel))

    context = {"vessel": vessel, "cancel": _list(vessel), "tab": "events"}
    title = _("Record a dry dock or change")
    return form_page(request, bind(_form_for(vessel), request), save, FORM, title=title, **context)


@vessel_view(Right.WRITE_LOG)
def correct(request: Request, vessel: Vessel, event_id: int) -> HttpResponse:
    event = get_object_or_404(selectors.events(request.user, vessel), pk=event_id)
    page = CorrectionPage(request, event, _form_for(vessel), _list(vessel))
    if page.form.is_valid():
        with page.refusals():
            facts = page.form.values()
            records.correct(
                request.user, event, page.version, page.reason, facts, insist_on_reason=True
            )
            return page.done()
    return page.show(tab="events")


@vessel_view(Right.WRITE_LOG)
def void(request: Request, vessel: Vessel, event_id: int) -> HttpResponse:
    event = get_object_or_404(selectors.events(request.user, vessel), pk=event_id)
    return void_page(request, event, _list(vessel))


def _form_for(vessel: Vessel) -> type[EventForm]:
    return BargeEventForm if vessel.kind == Vessel.Kind.BARGE else EventForm


def _list(vessel: Vessel) -> str:
    return reverse("vessels:events", args=[vessel.pk])
