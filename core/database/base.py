from typing import Any

from django.db.backends.postgresql import base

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

    def commit(self) -> None:
        super().commit()
        self.has_committed = True
