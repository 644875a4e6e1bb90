from functools import cache
from typing import Any

from django.http import HttpRequest


def inbox(request: HttpRequest) -> dict[str, Any]:
    @cache
    def unread() -> int:
        user: Any = request.user
        return int(user.notices.filter(is_read=False).count())

    return {"unread_notices": unread}
