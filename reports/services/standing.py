"""Keeping documents' statuses true. As with factors, a reader who finds one behind checks it."""

from django.db.models import F, QuerySet

from reports.kinds import Standing
from reports.models import Document
from reports.pdf.documents import contents_of
from reports.services import notices
from vessels.models import Vessel
from vessels.records import locked

Status = Document.Status


def unchecked(documents: QuerySet[Document]) -> QuerySet[Document]:
    alive = (Status.RENDERING, Status.FAILED, Status.PENDING, Status.SIGNED)
    return documents.filter(status__in=alive, checked_revision__lt=F("vessel__revision"))


def vessels_to_review(documents: QuerySet[Document]) -> QuerySet[Vessel]:
    return Vessel.objects.filter(pk__in=unchecked(documents).values("vessel"))


def review_all(documents: QuerySet[Document]) -> None:
    for vessel in vessels_to_review(documents):
        review(vessel)


def review(vessel: Vessel) -> None:
    """Compare the vessel's documents with its record. Superseded is final."""
    if not unchecked(vessel.documents.all()).exists():
        return
    with locked(vessel):
        vessel.refresh_from_db()
        for document in unchecked(vessel.documents.order_by("-pk")):
            standing = _standing(document, vessel)
            row = Document.objects.filter(pk=document.pk)
            newer = _like(document).filter(status=Status.SIGNED, is_latest=True, pk__gt=document.pk)
            is_latest = standing == Standing.CURRENT and not newer.exists()
            row.update(checked_revision=vessel.revision, is_latest=is_latest)
            if standing == Standing.SUPERSEDED:
                document.status = Status.SUPERSEDED
                row.update(status=document.status, awaits="")
                notices.tell_those_involved(document)


def displace_earlier(document: Document) -> None:
    """For one that is newly signed. A form as of an earlier date displaces none."""
    if document.is_latest:
        _like(document).filter(pk__lt=document.pk).update(is_latest=False)


def _like(document: Document) -> QuerySet[Document]:
    """A copy without cargoes has other readers than the full one, so both can be the latest."""
    return Document.objects.filter(
        vessel=document.vessel_id, series=document.series, names_cargoes=document.names_cargoes
    )


def _standing(document: Document, vessel: Vessel) -> Standing:
    contents = contents_of(document)
    if contents.subject.is_misidentified(vessel):
        return Standing.SUPERSEDED
    return contents.standing(vessel, is_signed=document.status == Status.SIGNED)
