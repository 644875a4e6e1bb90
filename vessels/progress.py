"""Telling the page that waits how far an import has come."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from django.db import Error

from core.database import side_connection
from vessels.models import Upload

_EVERY_SECONDS = 0.3


@contextmanager
def progress_of(upload: Upload) -> Iterator[Callable[[int], None]]:
    """By a connection of its own, since the import's transaction shows nothing until it ends.
    A short import never opens it."""
    last = time.monotonic()

    def store(percent: int) -> None:
        # The import matters more than news of it.
        with suppress(Error), connection.cursor() as cursor:
            statement = f"UPDATE {Upload._meta.db_table} SET percent_done = %s WHERE id = %s"
            cursor.execute(statement, [percent, upload.pk])

    def report(percent: int) -> None:
        nonlocal last
        if time.monotonic() - last > _EVERY_SECONDS:
            store(percent)
            last = time.monotonic()

    with side_connection() as connection:
        try:
            yield report
        finally:
            if connection.connection is not None:
                store(0)
