from django.forms import Form
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from accounts.requests import Request
from calibration.views.runs import run_of
from calibration.views.tables import table_of
from core.views import bind, form_page
from reports.kinds.certificate import Certificate, FieldRecord
from reports.services.issuing import issue
from reports.subjects import Subject
from reports.views.drafts import draft
from vessels.access import Right, vessel_view
from vessels.models import Vessel
from vessels.views.records import FORM


@vessel_view(Right.READ_LOG)
def draft_table(request: Request, vessel: Vessel, table_id: int) -> HttpResponse:
    return draft(vessel, Certificate.of(table_of(request, vessel, table_id)))


@vessel_view(Right.READ_LOG)
def field_record(request: Request, vessel: Vessel, **run_id: int) -> HttpResponse:
    run = run_of(request, vessel, **run_id)
    record = {"liquid" if "liquid_id" in run_id else "spheroid": run.as_record()}
    return draft(vessel, FieldRecord(Subject.of(vessel), run.tank.name, **record))


@vessel_view(Right.CALIBRATE)
def certify(request: Request, vessel: Vessel, table_id: int) -> HttpResponse:
    stored = table_of(request, vessel, table_id)
    return form_page(
        request,
        bind(Form, request),
        lambda form: redirect(issue(request.user, vessel, lambda: Certificate.freezing(stored))),
        FORM,
        vessel=vessel,
        tab="tanks",
        title=str(stored),
        lead=_(
            "Issuing freezes the table. A calibrator then signs, and an inspector countersigns."
        ),
        submit=_("Issue"),
        cancel=stored.get_absolute_url(),
    )
