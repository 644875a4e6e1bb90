import logging

from celery import shared_task

from reports.models import Document
from reports.services import notices, rendering, standing

logger = logging.getLogger(__name__)


@shared_task(time_limit=900)
def render(document_id: int) -> None:
    rendering.render(document_id)


@shared_task
def review(vessel_id: int) -> None:
    standing.review_all(Document.objects.filter(vessel=vessel_id))


@shared_task
def mail() -> None:
    notices.mail_waiting()


@shared_task(time_limit=900)
def sweep() -> None:
    """Do whatever a lost task or a dead worker has left undone."""
    for vessel in standing.vessels_to_review(Document.objects.all()):
        # A vessel that always fails would otherwise keep every lost rendering waiting.
        try:
            standing.review(vessel)
        except Exception:
            logger.exception("Reviewing the documents of vessel %s failed", vessel.pk)
    for document in Document.objects.filter(status=Document.Status.RENDERING).only("pk").reverse():
        rendering.render(document.pk)
    notices.mail_waiting()
