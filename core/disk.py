"""Whether the database has room. Writes stop before the last byte, since a PostgreSQL that
cannot write its own log shuts down, and reading would end too."""

import errno
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.http import HttpRequest
from psycopg.errors import DiskFull

# Four segments of that log.
RESERVE_BYTES = 64 * 2**20
_PROBE_SECONDS = 5
# Spills a megabyte to a temporary file, which takes no privilege and leaves nothing behind.
_PROBE = """SET LOCAL work_mem = '64kB';
            SELECT count(*) FROM unnest(array_fill(repeat('x', 1000), ARRAY[1000]))"""
_was_full, _probe_after = False, 0.0


def is_full() -> bool:
    global _was_full, _probe_after
    if settings.DATABASE_FOLDER:
        return shutil.disk_usage(settings.DATABASE_FOLDER).free < RESERVE_BYTES
    if time.monotonic() >= _probe_after:
        _was_full, _probe_after = _probe_fails(), time.monotonic() + _PROBE_SECONDS
    return _was_full


def is_cause_of(error: BaseException | None) -> bool:
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return True
    return error is not None and (isinstance(error, DiskFull) or is_cause_of(error.__cause__))


@contextmanager
def unless_full() -> Iterator[None]:
    """For a write that a reader makes in passing, and can do without."""
    try:
        with transaction.atomic():
            yield
    except (DatabaseError, OSError) as error:
        if not is_cause_of(error):
            raise


def refuse_additions(
    request: HttpRequest, execute: Callable[..., Any], sql: Any, *rest: Any
) -> Any:
    """An execute wrapper. It goes by statement, as many a POST only calculates. Each service
    adds an audit row, so refusing that undoes its other changes too."""
    if (
        isinstance(sql, str)
        and sql.startswith("INSERT")
        # Another server's disk takes a query to ask, which is not spent on every write.
        and (settings.DATABASE_FOLDER or _was_full)
        # Nobody could read who could not sign in.
        and getattr(request.resolver_match, "view_name", "") != settings.LOGIN_URL
        and is_full()
    ):
        raise OSError(errno.ENOSPC, "The database's disk is full or nearly so")
    return execute(sql, *rest)


def _probe_fails() -> bool:
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(_PROBE)
            transaction.set_rollback(True)
    except DatabaseError as error:
        # Any other fault, such as a limit on temporary files, says nothing about the disk.
        return is_cause_of(error)
    return False
