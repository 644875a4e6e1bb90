"""What anyone may see: a document's standing at its secret address, and our authority."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.csrf import csrf_exempt

from core.views import bind, download
from reports.authority import trusted_pem
from reports.forms import VerifyForm
from reports.models import Document
from reports.services.standing import review
from reports.services.verifying import verify_upload
from reports.summaries import summary_of


# The upload changes nothing, so it needs no cookie.
@csrf_exempt
@login_not_required
def verify(request: HttpRequest, address: str) -> HttpResponse:
    document = get_object_or_404(Document, secret=address)
    review(document.vessel)
    document.refresh_from_db()
    form = bind(VerifyForm, request)
    findings = (
        verify_upload(document, form.cleaned_data["file"].read()) if form.is_valid() else None
    )
    context = {"document": document, "form": form, "findings": findings, **summary_of(document)}
    if findings:
        context["verdict"] = findings.verdict
    response = render(request, "reports/verify.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response


@login_not_required
def authority(request: HttpRequest) -> HttpResponse:
    return download(trusted_pem().encode(), "vef-ledger-authority.crt", "application/x-pem-file")
