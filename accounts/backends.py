from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.db.models import QuerySet
from django.http import HttpRequest

from accounts.models import Company, User
from core.precompiled import columns, precompiled, with_related


@precompiled
def _with_company(user_id: Any) -> QuerySet[Any, Any]:
    active = User.objects.filter(pk=user_id, is_active=True).order_by()
    return active.values_list(*columns(User), *columns(Company, "company__"))


class Passwords(ModelBackend):
    def get_user(self, user_id: int) -> User | None:
        """With the company, which every page shows."""
        rows = _with_company(user_id)
        return with_related(User, "company", Company, rows[0]) if rows else None


def attempted_username(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """Count "Anna" and "anna" against one lock-out."""
    typed = (credentials or {}).get("username") or request.POST.get("username", "")
    return str(User.normalize_username(typed.replace("\0", "")))[:150]
