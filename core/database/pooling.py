"""Borrowing from psycopg's pool: a live connection, or a quick refusal.

Left alone, the pool keeps callers waiting while the server is down, retries ever more rarely, and
either checks no connection or spends a round trip on each.
"""

import select
import time
from collections.abc import Callable
from typing import Any

import psycopg
from psycopg_pool import ConnectionPool, PoolTimeout

# One connection for each thread of a web process.
SIZE = 4
_PATIENCE_SECONDS = 5
# A firewall or a failover drops a connection without a word, so after a pause we ask.
_TRUSTED_SECONDS = 5
_refused_at = 0.0


class _Connection(psycopg.Connection[Any]):
    lent_at = 0.0


def options() -> dict[str, Any]:
    """For `OPTIONS["pool"]`."""
    return {
        "connection_class": _Connection,
        "min_size": 1,
        "max_size": SIZE,
        # One turn of the loop in `borrow`.
        "timeout": 0.1,
        # No retries in the background: the next request tries again.
        "reconnect_timeout": 0,
        "reconnect_failed": _note_refusal,
    }


def borrow(pool: ConnectionPool[Any], take: Callable[[], _Connection]) -> _Connection:
    asked_at = time.monotonic()
    while time.monotonic() - asked_at < _PATIENCE_SECONDS:
        try:
            connection = take()
        except PoolTimeout:
            if _refused_at > asked_at:
                raise PoolTimeout("The database accepts no connection.") from None
            continue
        if _is_alive(connection):
            connection.lent_at = time.monotonic()
            return connection
        connection.close()
        pool.putconn(connection)
    raise PoolTimeout("No connection to the database came free.")


def _note_refusal(pool: ConnectionPool[Any]) -> None:
    global _refused_at
    # Otherwise the server may only be at its limit, and one of ours will come free.
    if not pool.get_stats()["pool_size"]:
        _refused_at = time.monotonic()


def _is_alive(connection: _Connection) -> bool:
    """A server that ends a session closes its socket, which shows here with no round trip."""
    try:
        poll = select.poll()
        poll.register(connection.fileno(), select.POLLIN)
        if poll.poll(0) or time.monotonic() - connection.lent_at > _TRUSTED_SECONDS:
            ConnectionPool.check_connection(connection)
    except psycopg.Error:
        return False
    return True
