"""What a document's own page and its public page both say about it."""

import json
from typing import Any

from django.utils.translation import gettext as _

from accounts.models import User
from metrology.rules import EDITION
from reports.models import Capacity, Document, Standing
from reports.pdf.documents import contents_of
from reports.pdf.fonts import unprintable
from reports.verdicts import admission_of, rules_line, verdict_on


def summary_of(document: Document) -> dict[str, Any]:
    signatures = document.signatures.all()
    return {
        "verdict": verdict_on(document),
        "signers": [
            (one, admission_of(one) if one.capacity == Capacity.INSPECTOR else None)
            for one in signatures
        ],
        "rules_line": _rules_line(document),
    }


def figure_today(document: Document) -> str | None:
    """By today's rules; None for a document that is no longer checked against them."""
    if document.standing == Standing.RULES_CORRECTED:
        return document.figure_today
    return document.figure if document.is_open or document.status == "signed" else None


def letters_warning(contents: Any, in_boxes: str, signer: User | None = None) -> str:
    """Of letters that would print as a box: in a document's JSON, or in a signature to come."""
    names = f"{signer.name}{signer.company.name}" if signer else ""
    letters = unprintable(json.dumps(contents, ensure_ascii=False) + names + in_boxes)
    message = _(
        "This server has no font for these letters, so they print as boxes: %(letters)s. Ask its "
        "operator to install one, or spell the name otherwise."
    )
    return message % {"letters": " ".join(letters[:20])} if letters else ""


def _rules_line(document: Document) -> str:
    rules, today = contents_of(document).rules, figure_today(document)
    return (
        rules_line(rules, document.figure, today) if rules < EDITION and today is not None else ""
    )
