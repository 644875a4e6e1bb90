from typing import Any

from django.db.backends.postgresql import base
from django.db.backends.utils import CursorWrapper

from core.database import pooling


class DatabaseWrapper(base.DatabaseWrapper):
    # What this thread's request has done so far: an error page must not guess what was saved.
    was_reached = has_committed = False

    def begin_request(self) -> None:
        self.was_reached = self.has_committed = False

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        connect = super().get_new_connection
        pool = self.pool
        found = pooling.borrow(pool, lambda: connect(conn_params)) if pool else connect(conn_params)
        self.was_reached = True
        return found

    def prepared_cursor(self) -> CursorWrapper:
        """For a statement that is run again and again, so that the server may keep its plan."""
        self.ensure_connection()
        raw = self.connection
        with self.wrap_database_errors:
            if not hasattr(raw, "is_direct"):
                # A pooler such as PgBouncer makes up a process id, and may swap sessions under us.
                (pid,) = raw.execute("SELECT pg_backend_pid()").fetchone()
                raw.is_direct = pid == raw.info.backend_pid
                raw.prepare_threshold = 1 if raw.is_direct else None
        # Django's usual cursor puts the values into the text, which is never prepared.
        usual, raw.cursor_factory = raw.cursor_factory, base.ServerBindingCursor
        try:
            return self.cursor()
        finally:
            raw.cursor_factory = usual

    def commit(self) -> None:
        super().commit()
        self.has_committed = True
