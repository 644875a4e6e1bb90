from typing import Any

from django import template

from reports.models import Document
from reports.verdicts import Level, verdict_on
from vessels.inspectors import Admissions

register = template.Library()
_TONES = {Level.GOOD: "signed", Level.CAUTION: "warn", Level.BAD: "bad"}


@register.inclusion_tag("reports/_status.html")
def document_status(document: Document, admissions: Admissions | None = None) -> dict[str, Any]:
    """A signed document takes the colour of its verdict, so no list is greener than its page."""
    if document.status != Document.Status.SIGNED:
        return {"document": document, "tone": document.status}
    verdict = verdict_on(document, admissions or None)
    return {"document": document, "tone": _TONES[verdict.level], "verdict": verdict}
