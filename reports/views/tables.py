from django.forms import Form
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from accounts.requests import Request
from calibration import soundness
from calibration.cautions import about_its_audit
from calibration.models import CapacityTable
from calibration.views.runs import run_of
from calibration.views.tables import table_of
from core.views import bind, form_page
from reports.forms import DeparturesForm
from reports.kinds.certificate import Certificate, header_fault
from reports.kinds.field_record import FieldRecord
from reports.models import Document
from reports.services.issuing import issue_certificate
from reports.subjects import Subject
from reports.views.drafts import draft
from vessels.access import Right, vessel_view
from vessels.models import Vessel


@vessel_view(Right.READ_LOG)
def draft_table(request: Request, vessel: Vessel, table_id: int) -> HttpResponse:
    return draft(vessel, Certificate.of(table_of(request, vessel, table_id)))


@vessel_view(Right.READ_LOG)
def field_record(request: Request, vessel: Vessel, **run_id: int) -> HttpResponse:
    run = run_of(request, vessel, **run_id)
    record = {"liquid" if "liquid_id" in run_id else "spheroid": run.as_record()}
    record |= {"date": run.date, "technician": run.technician}
    return draft(vessel, FieldRecord(Subject.of(vessel), run.tank.name, **record))


@vessel_view(Right.CALIBRATE)
def certify(request: Request, vessel: Vessel, table_id: int) -> HttpResponse:
    stored = table_of(request, vessel, table_id)
    departures = Certificate.of(stored).departures

    def issue(form: Form) -> HttpResponse:
        reason = form.cleaned_data.get("reason", "")
        return redirect(issue_certificate(request.user, stored, reason, insist_on_reason=True))

    return form_page(
        request,
        bind(DeparturesForm if departures else Form, request),
        issue,
        "reports/certify.html",
        stored=stored,
        unsound=soundness.faults(stored),
        fault=header_fault(stored),
        cautions=[*departures, *about_its_audit(stored), *_earlier(vessel, stored)],
        vessel=vessel,
        tab="tanks",
        title=str(stored),
        lead=_(
            "Issuing freezes the table. A calibrator then signs, and an inspector countersigns."
        ),
        submit=_("Issue"),
        cancel=stored.get_absolute_url(),
    )


def _earlier(vessel: Vessel, stored: CapacityTable) -> list[str]:
    signed = vessel.documents.filter(
        kind=Certificate.KIND, contents__table_id=stored.pk, status=Document.Status.SIGNED
    )
    message = _("It has the signed certificate %(number)s already.")
    return [message % {"number": number} for number in signed.values_list("number", flat=True)]
