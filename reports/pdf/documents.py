"""A document's contents as a PDF: a draft for paper, or an issue with data and signature fields."""

import json
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import segno
from django.utils import timezone, translation
from django.utils.safestring import mark_safe

from reports.kinds import KINDS, Contents
from reports.kinds.certificate import Certificate
from reports.kinds.field_record import FieldRecord
from reports.models import Document
from reports.pdf.rendering import as_pdf, lay_out, lay_out_on_one_page

if TYPE_CHECKING:
    import weasyprint

FORMAT = 1
ATTACHMENT = "vef-ledger.json"


def draft_pdf(contents: Contents | FieldRecord, paper: str) -> bytes:
    pages = _pages(contents, {"paper": paper, "issued_on": timezone.localdate()})
    return as_pdf(pages, finisher=_finisher(contents))


def issued_pages(document: Document) -> "weasyprint.Document":
    code = segno.make(document.public_url, error="l").svg_inline(border=0, omitsize=True)
    frame = {
        "paper": document.company.paper,
        "document": document,
        "issued_on": document.issued_at.date(),
        "qr_code": mark_safe(code),
    }
    with translation.override(document.language):
        return _pages(contents_of(document), frame)


def issued_pdf(document: Document, pages: "weasyprint.Document") -> bytes:
    """With its data attached, and an empty field for each signer."""
    from weasyprint import Attachment

    from reports.pdf.signatures import with_signature_fields

    with translation.override(document.language):
        contents = contents_of(document)
        data = json.dumps(_attached_data(document, contents), ensure_ascii=False).encode()
        attachment = Attachment(string=data, name=ATTACHMENT, relationship="Data")
        pdf = as_pdf(pages, attachments=[attachment], finisher=_finisher(contents))
        return with_signature_fields(pdf, {c: _box(pages, f"sign-{c}") for c in contents.SIGNERS})


def contents_of(document: Document) -> Contents:
    return KINDS[document.kind].from_json(document.contents)


def _attached_data(document: Document, contents: Contents) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "kind": document.kind,
        "number": document.number,
        "title": document.title,
        "issued_at": document.issued_at.isoformat(),
        "address": document.public_url,
        "inputs": document.contents,
        "results": contents.results(),
    }


def _pages(contents: Contents | FieldRecord, frame: dict[str, Any]) -> "weasyprint.Document":
    context = {"contents": contents, "subject": contents.subject, **frame}
    return (lay_out_on_one_page if contents.ONE_PAGE else lay_out)(contents.TEMPLATE, context)


def _finisher(contents: Contents | FieldRecord) -> Callable[..., None] | None:
    if not isinstance(contents, Certificate):
        return None
    from reports.pdf.figures import draw_figures

    return partial(draw_figures, contents.pages)


def _box(pages: "weasyprint.Document", anchor: str) -> tuple[int, tuple[int, int, int, int]]:
    """The page and place of an element, from CSS pixels down the page to points up it."""
    index, page = next((i, page) for i, page in enumerate(pages.pages) if anchor in page.anchors)
    left, top, right, bottom = page.anchors[anchor]
    x1, y1, x2, y2 = (
        round(0.75 * v) for v in (left, page.height - bottom, right, page.height - top)
    )
    return index, (x1, y1, x2, y2)
