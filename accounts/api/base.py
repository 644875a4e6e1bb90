from collections.abc import Callable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from functools import cached_property, partial
from typing import Any, cast

from django.db import transaction
from django.utils.translation import gettext as _
from rest_framework.exceptions import PermissionDenied, ValidationError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from accounts.api.idempotency import once
from accounts.models import ApiToken, User
from core.api.errors import PreconditionFailed, PreconditionRequired
from core.errors import Conflict


class _JsonRegardless(DefaultContentNegotiation):
    """A client that asks a file's route for application/pdf must not be refused."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class ApiView(GenericViewSet[Any]):
    """Parses, calls a service or selector, and answers. It holds no rules of its own."""

    content_negotiation_class = _JsonRegardless
    lookup_value_converter = "int"
    # Actions that are POSTs only for the sake of a body; read-only tokens may use them.
    calculations: tuple[str, ...] = ()

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.check_access()
        if request.method in SAFE_METHODS or self.action in (None, *self.calculations):
            return
        if not cast(ApiToken, request.auth).can_write:
            raise PermissionDenied(_("This token is read-only."), "read-only-token")
        if request.method == "POST" and (key := request.headers.get("Idempotency-Key")):
            self.post: Callable[..., Response] = partial(self._post_once, key, self.post)

    def check_access(self) -> None:
        """Runs before anything else is looked at, a stored answer included."""

    @cached_property
    def serializer(self) -> Any:
        """Building its fields is a sixth of a write's cost, so it serves body and answer both."""
        return self.get_serializer()

    def valid(self, serializer: Any = None, *, partial: bool = False) -> Any:
        """The request's body, checked."""
        bound = serializer(context=self.get_serializer_context()) if serializer else self.serializer
        bound.initial_data, bound.partial = self.request.data, partial
        bound.is_valid(raise_exception=True)
        return bound.validated_data

    def query(self, serializer: Any) -> Any:
        """The address's parameters, checked."""
        bound = serializer(data=self.request.query_params)
        # Other parameters are ignored, but a misspelt one would get the answer to another question.
        for name in self.request.query_params.keys() - bound.fields.keys():
            if meant := get_close_matches(name[:40], list(bound.fields), n=1, cutoff=0.8):
                message = _("There is no such parameter. Did you mean %(name)s?")
                raise ValidationError({meant[0]: message % {"name": meant[0]}}, "unknown")
        bound.is_valid(raise_exception=True)
        return bound.validated_data

    def one(self, instance: Any, status: int = 200) -> Response:
        version = getattr(instance, "version", None)
        headers = {"ETag": f'"{version}"'} if version else {}
        return Response(self.serializer.to_representation(instance), status, headers=headers)

    def many(self, queryset: Any) -> Response:
        page = self.paginate_queryset(queryset)
        return self.get_paginated_response(self.get_serializer(page, many=True).data)

    @contextmanager
    def if_match(self, instance: Any) -> Iterator[int]:
        """The version that the client saw. Compression on the way makes ETags weak."""
        sent = self.request.headers.get("If-Match")
        if not sent:
            raise PreconditionRequired
        tags = {tag.strip().removeprefix("W/").strip('"') for tag in sent.split(",")}
        if not tags & {str(instance.version), "*"}:
            raise PreconditionFailed
        try:
            yield instance.version
        except Conflict:
            if type(instance).objects.get(pk=instance.pk).version != instance.version:
                raise PreconditionFailed from None
            raise

    def _post_once(
        self, key: str, post: Any, request: Request, *args: Any, **kwargs: Any
    ) -> Response:
        def answer() -> Response:
            try:
                with transaction.atomic():
                    return cast(Response, post(request, *args, **kwargs))
            except Exception as error:
                return self.handle_exception(error)

        return once(request, key, answer)
