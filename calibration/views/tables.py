from copy import copy
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.forms import Form
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.requests import Request
from calibration import charts, lookups, selectors
from calibration.cautions import about_its_record
from calibration.compared import Compared
from calibration.forms.tables import HeaderForm, LookupForm
from calibration.models import CapacityTable
from calibration.models.tables import HEADER
from calibration.services import tables
from core.views import bind, done, download, form_page
from metrology.tanks.audit import audit
from sheets.writing import CONTENT_TYPES, write_table
from vessels import selectors as vessel_selectors
from vessels.access import Right, vessel_view
from vessels.history import label
from vessels.models import Vessel
from vessels.views.records import FORM

GRID_FORM = "calibration/form.html"
_ROWS_A_PAGE = 100


@vessel_view(Right.READ_LOG)
def tanks_page(request: Request, vessel: Vessel) -> HttpResponse:
    # Oldest first, so that of several drafts the latest remains.
    latest = {(t.tank_id, t.state): t for t in selectors.tables(request.user, vessel).reverse()}
    rows = [
        (tank, latest.get((tank.pk, "in-force")), latest.get((tank.pk, "draft")))
        for tank in vessel_selectors.tanks(request.user, vessel)
    ]
    context = {
        "vessel": vessel,
        "tab": "tanks",
        "rows": rows,
        "has_drafts": any(draft for _tank, _in_force, draft in rows),
        "groups": vessel_selectors.TankGroups(vessel).members.items(),
        "soon": timezone.localdate() + selectors.NEAR_EXPIRY,
    }
    return render(request, "calibration/tanks.html", context)


@vessel_view(Right.READ_LOG)
def tank_page(request: Request, vessel: Vessel, tank_id: int) -> HttpResponse:
    tank = get_object_or_404(vessel_selectors.tanks(request.user, vessel), pk=tank_id)
    context = {
        "vessel": vessel,
        "tab": "tanks",
        "tank": tank,
        "tables": selectors.tables(request.user, vessel).filter(tank=tank),
        "runs": [*tank.liquid_runs.all(), *tank.spheroid_runs.all()],
    }
    return render(request, "calibration/tank.html", context)


@vessel_view(Right.READ_LOG)
def table_page(request: Request, vessel: Vessel, table_id: int) -> HttpResponse:
    stored = table_of(request, vessel, table_id)
    table, answers = stored.table, []
    findings = audit(table)
    return form_page(
        request,
        LookupForm(request.GET or None, table=table, afloat=not vessel.is_site),
        lambda form: answers.append(lookups.look_up(table, **form.cleaned_data)),
        "calibration/table.html",
        vessel=vessel,
        tab="tanks",
        stored=stored,
        table=table,
        answers=answers,
        header=[
            (label(stored, name), stored.shown_with_unit(name))
            for name in (HEADER if vessel.is_site else stored.STATED)
        ],
        cautions=[] if stored.state == CapacityTable.State.SUPERSEDED else about_its_record(stored),
        findings=findings,
        chart=charts.increments_chart(table, findings),
        others=selectors.tables(request.user, vessel).exclude(pk=stored.pk)[:200],
        certificates=vessel.documents.filter(
            kind="capacity-table", contents__table_id=stored.pk
        ).defer("contents"),
    )


@vessel_view(Right.READ_LOG)
def compare(request: Request, vessel: Vessel, table_id: int) -> HttpResponse:
    a, b = pair_of(request, vessel, table_id)
    try:
        compared = Compared.of(a, b)
    except ValidationError as error:
        messages.error(request, error.messages[0])
        return redirect(a)
    comparison = compared.comparison
    context = {
        "vessel": vessel,
        "tab": "tanks",
        "a": a,
        "b": b,
        "comparison": comparison,
        "compared": compared,
        "rows": Paginator(compared.rows, _ROWS_A_PAGE, orphans=20).get_page(
            request.GET.get("page")
        ),
        "charts": charts.comparison_charts(a.table, comparison, (str(a), str(b))),
        "audits": [("A", a, audit(a.table)), ("B", b, audit(b.table))],
    }
    return render(request, "calibration/compare.html", context)


@vessel_view(Right.READ_LOG)
def export(request: Request, vessel: Vessel, table_id: int, format: str) -> HttpResponse:
    stored = table_of(request, vessel, table_id)
    table = stored.table
    headings = [f"{table.gauge}_{table.height_unit}", f"volume_{table.volume_unit}"]
    content = write_table(format, headings, zip(table.heights, table.volumes, strict=True))
    return download(content, f"{vessel} {stored}.{format}", CONTENT_TYPES[format])


@vessel_view(Right.KEEP_TANKS)
def edit_header(request: Request, vessel: Vessel, table_id: int) -> HttpResponse:
    stored = table_of(request, vessel, table_id)

    def save(form: HeaderForm) -> HttpResponse:
        tables.update_header(request.user, stored, form.cleaned_data["version"], **form.values())
        return done(request, _("Saved."), stored)

    context = {
        "vessel": vessel,
        "tab": "tanks",
        "title": str(stored),
        "cancel": stored.get_absolute_url(),
    }
    lead = _("Heights are in %(unit)s.") % {"unit": stored.height_unit}
    return form_page(
        request,
        bind(HeaderForm, request, instance=copy(stored)),
        save,
        GRID_FORM,
        lead=lead,
        **context,
    )


@vessel_view(Right.KEEP_TANKS)
@require_POST
def copy_table(request: Request, vessel: Vessel, table_id: int) -> HttpResponse:
    return redirect(tables.copy_table(request.user, table_of(request, vessel, table_id)))


@vessel_view(Right.KEEP_TANKS)
def discard(request: Request, vessel: Vessel, table_id: int) -> HttpResponse:
    stored = table_of(request, vessel, table_id)

    def save(form: Any) -> HttpResponse:
        tables.discard(request.user, stored)
        return done(request, _("The table is discarded."), stored.tank)

    context = {
        "vessel": vessel,
        "tab": "tanks",
        "title": str(stored),
        "cancel": stored.get_absolute_url(),
    }
    return form_page(request, bind(Form, request), save, FORM, submit=_("Discard it"), **context)


def pair_of(request: Request, vessel: Vessel, table_id: int) -> tuple[CapacityTable, CapacityTable]:
    """The table in the path, and the one it is compared `with`. The API calls it `other`."""
    other = request.GET.get("with") or request.GET.get("other", str(table_id))
    if not other.isdecimal():
        raise Http404
    return table_of(request, vessel, table_id), table_of(request, vessel, int(other[:18]))


def table_of(request: Request, vessel: Vessel, table_id: int) -> CapacityTable:
    return get_object_or_404(selectors.tables(request.user, vessel), pk=table_id)
