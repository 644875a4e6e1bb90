from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from accounts.requests import Request
from core.views import bind, done, form_page
from metrology.vef.docks import doubtful_docks
from vessels.access import Right, vessel_view
from vessels.models import Event, Vessel
from vessels.services import settle_first_voyage
from vessels.views.records import FORM
from voyages.forms.docks import FirstAfterDockForm
from voyages.views.factors import asked_result, back_to_vef


@vessel_view(Right.WRITE_LOG)
def first_after_dock(request: Request, vessel: Vessel) -> HttpResponse:
    if (result := asked_result(request, vessel)) is None:
        return back_to_vef(request, vessel)
    back = f"{vessel.get_absolute_url()}?{request.GET.urlencode()}"
    fact, row = next(doubtful_docks(result), (None, None))
    if fact is None or row is None:
        return redirect(back)
    # A tow shares its barges' dry docks.
    events = Event.objects.filter(Q(vessel=vessel) | Q(vessel__tows=vessel), voided=False)
    dock = events.filter(start=fact.start, end=fact.end, next_voyage_confirmed=False)[0]

    def save(form: FirstAfterDockForm) -> HttpResponse:
        data = form.cleaned_data
        seen = get_object_or_404(events.distinct(), pk=data["event"])
        answer = {"was_first": data["was_first"], "in_tow": seen.vessel != vessel}
        settle_first_voyage(request.user, seen, data["version"], **answer)
        return done(request, _("Recorded. The factors take it into account."), back)

    lead = _("%(dock)s. The next voyage in this log is %(voyage)s, of %(date)s.")
    return form_page(
        request,
        bind(FirstAfterDockForm, request, initial={"event": dock.pk, "version": dock.version}),
        save,
        FORM,
        vessel=vessel,
        tab="events",
        title=_("First voyage after dry dock"),
        lead=lead % {"dock": dock, "voyage": row.voyage.number, "date": row.voyage.start},
        cancel=back,
    )
