from functools import cache
from typing import Any

from accounts.requests import Request
from reports.selectors import inbox_count


def inbox(request: Request) -> dict[str, Any]:
    return {"inbox_count": cache(lambda: inbox_count(request.user))}
