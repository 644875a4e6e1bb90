"""Sending tasks once the transaction commits, or letting them go: a sweep redoes what is lost."""

import logging
import time
from collections.abc import Sequence
from typing import Any

from celery import current_app, signature
from django.conf import settings
from django.db import transaction

logger = logging.getLogger(__name__)

_PAUSE_SECONDS = 5
_SETTLE_SECONDS = 0.25
_paused_until = 0.0


def enqueue(task: str, *args: int, **options: Any) -> None:
    if settings.REDIS_URL:
        transaction.on_commit(lambda: _send(task, args, options))


def enqueue_after_change(tasks: Sequence[str], *args: int) -> None:
    """Run the first task shortly, then the others.

    The short wait leaves the processor to the writer's next request, and lets one run serve a
    burst of writes.
    """
    first, *others = tasks
    then = [signature(task, args, immutable=True) for task in others]
    enqueue(first, *args, countdown=_SETTLE_SECONDS, link=then)


def _send(task: str, args: tuple[int, ...], options: dict[str, Any]) -> None:
    global _paused_until
    if time.monotonic() < _paused_until:
        return
    try:
        with current_app.producer_or_acquire() as producer:
            # Left alone, kombu would keep the user waiting while it retries.
            producer.connection.ensure_connection(max_retries=0)
            current_app.send_task(task, args, producer=producer, ignore_result=True, **options)
    except Exception as error:
        _paused_until = time.monotonic() + _PAUSE_SECONDS
        logger.warning("The queue is unavailable, so %s waits for the sweep: %s", task, error)
