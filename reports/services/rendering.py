"""Making an issued document's PDF. The job is the document's own row, so it cannot get lost."""

import datetime
import hashlib
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import Error, transaction
from django.db.models import F
from django.utils import timezone

from accounts.models import User
from core import disk
from core.database import side_connection
from core.queue import enqueue
from reports.models import Document
from reports.pdf.documents import issued_pages, issued_pdf
from reports.selectors import require_issuer
from reports.services import notices

logger = logging.getLogger(__name__)

MOST_ATTEMPTS = 3
# How long a page waits for a worker before it does the work itself.
PATIENCE = datetime.timedelta(seconds=15)
_LOCK_SPACE = 1709


def render(document_id: int) -> None:
    """One attempt. Safe to call at any time, from any number of processes."""
    job = Document.objects.filter(pk=document_id, status=Document.Status.RENDERING)
    # A full disk is no fault of the document's, so it uses up no attempt. The sweep comes back.
    if not job.exists() or disk.is_full():
        return
    with _sole_renderer(document_id) as is_ours:
        document = job.first() if is_ours else None
        if document is None:
            return
        # Counted beforehand, so that a document that kills its renderer cannot do so for ever.
        if document.attempts < MOST_ATTEMPTS:
            job.update(attempts=F("attempts") + 1, progress=20)
            try:
                pages = issued_pages(document)
                job.update(progress=60)
                _store(document, issued_pdf(document, pages))
            except Exception:
                logger.exception("Rendering %s failed", document.number)
                job.update(progress=0)
        job.filter(attempts__gte=MOST_ATTEMPTS).update(status=Document.Status.FAILED, progress=0)
    if job.exists():
        enqueue("reports.tasks.render", document_id)


def render_if_neglected(document: Document) -> None:
    """For someone who is waiting while the worker or the queue is down."""
    overdue = timezone.now() - document.issued_at > PATIENCE
    if document.status == Document.Status.RENDERING and overdue:
        render(document.pk)
        document.refresh_from_db()


def retry(user: User, document: Document) -> None:
    require_issuer(user, document)
    failed = Document.objects.filter(pk=document.pk, status=Document.Status.FAILED)
    if failed.update(status=Document.Status.RENDERING, attempts=0):
        enqueue("reports.tasks.render", document.pk)


def add_file(document: Document, pdf: bytes) -> None:
    document.files.create(content=pdf, sha256=hashlib.sha256(pdf).hexdigest())


@transaction.atomic
def _store(document: Document, pdf: bytes) -> None:
    job = Document.objects.filter(pk=document.pk, status=Document.Status.RENDERING)
    if job.update(status=Document.Status.PENDING, progress=100):
        add_file(document, pdf)
        document.status = Document.Status.PENDING
        notices.tell_next_signers(document)


@contextmanager
def _sole_renderer(document_id: int) -> Iterator[bool]:
    """A lock that PostgreSQL lifts by itself if this process dies.

    It is a transaction's, since behind PgBouncer a session is not ours to keep; and that on a
    connection of its own, so that attempts and progress are committed meanwhile. Should it be
    lost, `_store` still lets only one renderer add a file.
    """
    with side_connection() as connection, connection.cursor() as cursor:
        cursor.execute("BEGIN; SET LOCAL idle_in_transaction_session_timeout = 0")
        key = [_LOCK_SPACE, document_id % 2**31]
        cursor.execute("SELECT pg_try_advisory_xact_lock(%s, %s)", key)
        try:
            yield cursor.fetchone()[0]
        finally:
            # Closing alone would lift the lock a moment later, after the next attempt has asked.
            with suppress(Error):
                cursor.execute("ROLLBACK")
