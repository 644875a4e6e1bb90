"""Downloads: logs, the calculation as a workbook, and supporting documents."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from accounts.requests import Request
from core.views import download
from sheets.writing import CONTENT_TYPES
from vessels.access import Right, vessel_view
from vessels.models import Vessel
from voyages import exports, selectors
from voyages.models import Attachment
from voyages.views.factors import asked_result, back_to_vef
from voyages.workbook import calculation_workbook


@vessel_view(Right.READ_LOG)
def export_log(request: Request, vessel: Vessel, direction: str, format: str) -> HttpResponse:
    content = exports.log_file(request.user, vessel, direction, format)
    return download(content, f"{vessel} {direction}.{format}", CONTENT_TYPES[format])


@vessel_view(Right.READ_LOG)
def export_calculation(request: Request, vessel: Vessel) -> HttpResponse:
    if (result := asked_result(request, vessel)) is None:
        return back_to_vef(request, vessel)
    name = f"{result.name} {vessel} {result.query.as_of}.xlsx"
    return download(calculation_workbook(vessel.name, result), name, CONTENT_TYPES["xlsx"])


@vessel_view(Right.READ_LOG)
def attachment(request: Request, vessel: Vessel, attachment_id: int) -> HttpResponse:
    attachments = selectors.attachments(request.user, vessel)
    return attachment_response(get_object_or_404(attachments, pk=attachment_id))


def attachment_response(found: Attachment) -> HttpResponse:
    response = download(bytes(found.content), found.name, found.content_type)
    # Saved, never shown; and were a browser to show it all the same, nothing in it could run.
    response["Content-Security-Policy"] = "sandbox; default-src 'none'"
    return response
