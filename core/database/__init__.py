"""Django's PostgreSQL backend, with a pool that rides out restarts."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.backends.base.base import BaseDatabaseWrapper


@contextmanager
def side_connection() -> Iterator[BaseDatabaseWrapper]:
    """A second connection, opened on first use. It is not the pool's: threads that each held
    one of those and waited for another would wait for each other."""
    main = connections[DEFAULT_DB_ALIAS]
    options = {**main.settings_dict["OPTIONS"], "pool": False}
    side = type(main)({**main.settings_dict, "OPTIONS": options}, DEFAULT_DB_ALIAS)
    try:
        yield side
    finally:
        side.close()
