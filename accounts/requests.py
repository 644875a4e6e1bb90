from django.http import HttpRequest

from accounts.models import User


class Request(HttpRequest):
    """A request past `LoginRequiredMiddleware`, for type checkers."""

    user: User
