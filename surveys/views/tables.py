from django.http import HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.requests import Request
from calibration import selectors
from calibration.cautions import cautions
from calibration.forms.tables import InForceForm
from calibration.models import CapacityTable
from calibration.services.tables import put_in_force
from core.views import bind, done, form_page
from surveys.table_changes import outlook
from vessels.access import Right, vessel_view
from vessels.models import Vessel


@vessel_view(Right.KEEP_TANKS)
def in_force_page(request: Request, vessel: Vessel) -> HttpResponse:
    """A change that restarts the VEF history is shown first, and made on a second request."""
    tables, back = (
        selectors.tables(request.user, vessel),
        reverse("calibration:tanks", args=[vessel.pk]),
    )
    drafts = tables.filter(state=CapacityTable.State.DRAFT).order_by("tank", "number")
    shown: dict[str, object] = {}

    def save(form: InForceForm) -> HttpResponse | None:
        data = form.cleaned_data
        asked = (
            request.user,
            vessel,
            list(data["tables"]),
            data["date"],
            data.get("origin") == "existing",
        )
        expected, key = outlook(*asked), f"{[t.pk for t in data['tables']]} {asked[3:]}"
        if expected.restarts_history and request.POST.get("confirmed") != key:
            shown.update(outlook=expected, key=key)
            return None
        restarted = put_in_force(*asked)
        message = (
            _("In force. The VEF history restarts.")
            if restarted
            else _("In force. No VEF is affected.")
        )
        return done(request, message, back)

    latest = {table.tank_id: table.pk for table in drafts}
    served = tables.filter(state=CapacityTable.State.IN_FORCE).values("tank")
    form = bind(
        InForceForm,
        request,
        drafts=drafts,
        asks_origin=not vessel.is_site and drafts.exclude(tank__in=served).exists(),
        initial={
            "tables": request.GET.getlist("table") or list(latest.values()),
            "date": timezone.localdate(),
        },
    )
    context = {"vessel": vessel, "tab": "tanks", "title": _("Put tables in force"), "cancel": back}
    context["cautions"] = [f"{t}: {text}" for t in drafts.defer(None) for text in cautions(t)]
    return form_page(request, form, save, "surveys/in_force.html", shown=shown, **context)
