"""What this installation can add to a PDF's own evidence: trust, and whether it still stands."""

import hashlib
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from reports.authority import as_der, trusted_pem
from reports.models import Document
from reports.services.standing import review
from reports.summaries import figure_today
from reports.verdicts import document_points

if TYPE_CHECKING:
    from reports.pdf.verification import Findings


def document_of(pdf: bytes) -> Document | None:
    """The document of which these very bytes are a version."""
    return Document.objects.filter(files__sha256=hashlib.sha256(pdf).hexdigest()).first()


def verify_here(pdf: bytes, authorities: list[bytes] | None = None) -> "Findings":
    from reports.pdf.verification import examine

    own = trusted_pem()
    findings = examine(pdf, authorities or (as_der(own) if own else []))
    if document := document_of(pdf):
        review(document.vessel)
        document.refresh_from_db()
        findings.status = document.status
        is_final = document.status == Document.Status.SIGNED and not findings.missing_signatures
        findings.current = is_final and document.is_latest
        findings.points = list(document_points(document))
        findings.figure_today, findings.is_provisional = figure_today(document), False
    return findings


def verify_upload(document: Document, pdf: bytes) -> "Findings":
    """For the public page. A stranger's file is parsed only if we wrote it."""
    from reports.pdf.verification import Findings

    found = document_of(pdf)
    if found == document:
        return verify_here(pdf)
    if found is not None:
        return Findings(
            problems=[_("This file is another document. Use the address printed on it.")]
        )
    return Findings(problems=[_("This file differs from every version of the document we issued.")])
