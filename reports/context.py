from functools import cache
from typing import Any

from django.http import HttpRequest

from voyages.selectors import shore_figures_to_answer


def inbox(request: HttpRequest) -> dict[str, Any]:
    @cache
    def unread() -> int:
        user: Any = request.user
        notices = user.notices.filter(is_read=False).order_by().values("pk")
        return int(
            notices.union(shore_figures_to_answer(user).order_by().values("pk"), all=True).count()
        )

    return {"unread_notices": unread}
