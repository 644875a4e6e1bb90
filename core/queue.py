import logging
import time

from celery import current_app
from django.conf import settings
from django.db import transaction

logger = logging.getLogger(__name__)

_PAUSE_SECONDS = 5
_paused_until = 0.0


def enqueue(task: str, *args: int) -> None:
    """Send a task once the transaction commits, or let it go: a sweep redoes whatever is lost."""
    if settings.REDIS_URL:
        transaction.on_commit(lambda: _send(task, args))


def _send(task: str, args: tuple[int, ...]) -> None:
    global _paused_until
    if time.monotonic() < _paused_until:
        return
    try:
        with current_app.producer_or_acquire() as producer:
            # Left alone, kombu would keep the user waiting while it retries.
            producer.connection.ensure_connection(max_retries=0)
            current_app.send_task(task, args, producer=producer, ignore_result=True)
    except Exception as error:
        _paused_until = time.monotonic() + _PAUSE_SECONDS
        logger.warning("The queue is unavailable, so %s waits for the sweep: %s", task, error)
