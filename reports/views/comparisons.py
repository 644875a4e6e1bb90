from django.http import HttpResponse
from django.shortcuts import redirect

from accounts.requests import Request
from calibration.views.tables import pair_of
from core.views import download, refusals_as_message
from reports.pdf.comparison import comparison_pdf
from vessels.access import Right, vessel_view
from vessels.models import Vessel


@vessel_view(Right.READ_LOG)
def comparison(request: Request, vessel: Vessel, table_id: int) -> HttpResponse:
    a, b = pair_of(request, vessel, table_id)
    with refusals_as_message(request):
        return download(comparison_pdf(a, b), f"{vessel} - {a} - {b}.pdf", "application/pdf")
    return redirect(a)
