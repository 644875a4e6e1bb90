from django.core.exceptions import ValidationError
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.requests import Request
from calibration import selectors
from calibration.forms.tables import StatementForm
from calibration.pieces import Statement
from calibration.services import imports, runs
from core.views import done
from sheets.capacity import read_tables
from sheets.doses import read_doses
from sheets.problems import Unreadable
from vessels.access import Right, vessel_view
from vessels.layouts import memory_of
from vessels.models import Vessel
from vessels.previews import Preview, PreviewForm
from vessels.views.uploads import preview_context, upload_of, upload_page


@vessel_view(Right.KEEP_TANKS)
def choose_tables(request: Request, vessel: Vessel) -> HttpResponse:
    back = reverse("calibration:tanks", args=[vessel.pk])
    return upload_page(
        request, vessel=vessel, tab="tanks", title=_("Import capacity tables"), cancel=back
    )


@vessel_view(Right.KEEP_TANKS)
def preview_tables(request: Request, vessel: Vessel, upload_id: int) -> HttpResponse:
    upload, form, sent = upload_of(request.user, upload_id), PreviewForm(request.POST), request.POST
    form.is_valid()
    errors: list[str] = []
    context = preview_context(request, upload, vessel=vessel, tab="tanks", form=form)
    try:
        memory = memory_of(request.user)
        file = read_tables(bytes(upload.content), memory=memory, may_be_empty=True, **form.reading)
        form.offer_sheets(file.sheet_names)
        numbers = range(len(file.pieces))
        statements = {n: StatementForm(sent, prefix=str(n)).statement() for n in numbers}
        names = {n: sent.get(f"tank-{n}", "").replace("\0", "").strip() for n in numbers}
        plan = imports.plan_import(request.user, vessel, file, statements, names)
        context |= {
            "plan": plan,
            "report": plan.report,
            "preview": Preview(form, plan.report, file.columns),
            "sheet_names": file.sheet_names,
            "targets": [(target, names[n]) for n, target in enumerate(plan.targets)],
            "groups": _with_forms(plan, sent),
            "has_statements": any(stated != Statement() for stated in statements.values()),
        }
        if "import" in sent and plan.report.is_settled:
            if sent["import"] != plan.key:
                raise ValidationError(_("The preview has changed. Check it again, then import."))
            known = set(selectors.tables(request.user, vessel).values_list("pk", "version"))
            stored = imports.run_import(request.user, vessel, file, statements, names)
            count = len({(table.pk, table.version) for table in stored} - known)
            return done(request, _imported(count), "calibration:tanks", vessel.pk)
    except (ValidationError, Unreadable) as error:
        errors += getattr(error, "messages", str(error).splitlines())
    return render(request, "calibration/import_tables.html", {**context, "errors": errors})


def _imported(count: int) -> str:
    if not count:
        return _("These tables are here already. Nothing was added.")
    return _("Tables imported: %(count)d. Check them, then put them in force.") % {"count": count}


def _with_forms(plan: imports.Plan, sent: QueryDict) -> list[tuple[imports.Group, StatementForm]]:
    pairs = []
    for index, group in enumerate(plan.groups):
        form = StatementForm(sent, prefix=str(index))
        for name in () if group.sample.axis else ("trim_unit", "positive", "applied"):
            del form.fields[name]
        form.show_as_read(group.stated)
        pairs.append((group, form))
    return pairs


@vessel_view(Right.CALIBRATE)
def choose_doses(request: Request, vessel: Vessel, liquid_id: int) -> HttpResponse:
    run = get_object_or_404(selectors.liquid_runs(request.user, vessel), pk=liquid_id)
    return upload_page(
        request, vessel=vessel, tab="tanks", title=_("Import doses"), cancel=run.get_absolute_url()
    )


@vessel_view(Right.CALIBRATE)
def preview_doses(request: Request, vessel: Vessel, liquid_id: int, upload_id: int) -> HttpResponse:
    run = get_object_or_404(selectors.liquid_runs(request.user, vessel), pk=liquid_id)
    upload, form = upload_of(request.user, upload_id), PreviewForm(request.POST)
    form.is_valid()
    errors: list[str] = []
    context = preview_context(request, upload, vessel=vessel, tab="tanks", form=form)
    try:
        file = read_doses(
            bytes(upload.content),
            memory=memory_of(request.user),
            meter_start=run.meter_start_l,
            **form.reading,
        )
        form.offer_sheets(file.table_names)
        context |= {
            "sheet_names": file.table_names,
            "report": file.report,
            "preview": Preview(form, file.report, file.columns),
        }
        context["rows"] = list(file.rows.items())[: runs.MOST_DOSES]
        if "import" in request.POST and file.report.is_settled:
            runs.import_doses(request.user, run, file)
            return done(request, _("The doses are imported."), run)
    except (ValidationError, Unreadable) as error:
        errors += getattr(error, "messages", str(error).splitlines())
    return render(request, "calibration/import_doses.html", {**context, "errors": errors})
