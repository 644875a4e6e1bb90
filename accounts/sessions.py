"""Django's database sessions. Every page loads one, so its query is precompiled."""

from typing import Any

from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.utils import timezone

from core.precompiled import precompiled


# Django salts a session's signature with the name of this class.
class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        key = self.session_key or ""
        for (data,) in _unexpired(key, timezone.now()) if key.isalnum() else ():
            return self.decode(data)
        return super().load()


@precompiled
def _unexpired(key: Any, now: Any) -> QuerySet[Any, Any]:
    return Session.objects.filter(session_key=key, expire_date__gt=now).values_list("session_data")
