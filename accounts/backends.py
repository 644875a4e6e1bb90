from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.http import HttpRequest

from accounts.models import User


class Passwords(ModelBackend):
    def get_user(self, user_id: int) -> User | None:
        """With the company, which every page shows."""
        return User.objects.select_related("company").filter(pk=user_id, is_active=True).first()


def attempted_username(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """Count "Anna" and "anna" against one lock-out."""
    typed = (credentials or {}).get("username") or request.POST.get("username", "")
    return str(User.normalize_username(typed.replace("\0", "")))[:150]
