from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter

from core.api.errors import ErrorSerializer

_ERRORS = {
    "400": "A value is wrong; each fault names its field",
    "401": "The token is missing, wrong, expired or revoked",
    "403": "The user's role, or a read-only token, does not allow this",
    "404": "It does not exist, or the user may not see it",
    "429": "Too many requests; see Retry-After",
    "503": "The database is unavailable; see Retry-After",
}
_WITH_BODY = {
    "409": "It conflicts with the present state",
    "411": "A form was sent with no Content-Length",
    "413": "The request is too large",
    "415": "The content type is not supported",
    "507": "The server's disk is full",
}
_KEYED = {"422": "The idempotency key was used for another request"}
_CONDITIONAL = {"412": "If-Match is not the current ETag", "428": "If-Match is missing"}


class Schema(AutoSchema):
    """Adds the headers and error answers that `ApiView` gives every route."""

    def get_tags(self) -> list[str]:
        return [getattr(self.view, "tag", "vessels")]

    def get_override_parameters(self) -> list[Any]:
        parameters = list(super().get_override_parameters())
        if self.method == "POST":
            text = "Repeating a request with the same key replays the first answer"
            parameters.append(OpenApiParameter("Idempotency-Key", str, "header", description=text))
        if self._is_conditional():
            parameters.append(OpenApiParameter("If-Match", str, "header", required=True))
        return parameters

    def get_operation(self, *arguments: Any, **options: Any) -> Any:
        operation = super().get_operation(*arguments, **options)
        if operation:
            errors = _ERRORS | ({} if self.method == "GET" else _WITH_BODY)
            errors |= _KEYED if self.method == "POST" else {}
            errors |= _CONDITIONAL if self._is_conditional() else {}
            content = {
                "application/json": {
                    "schema": self.resolve_serializer(ErrorSerializer(), "response").ref
                }
            }
            for status, text in sorted(errors.items()):
                operation["responses"][status] = {"description": text, "content": content}
        return operation

    def _map_serializer_field(self, field: Any, direction: Any, *rest: Any, **options: Any) -> Any:
        # A request holds no read-only field, and mapping a dictionary of results for one fails.
        if direction == "request" and field.read_only:
            return None
        return super()._map_serializer_field(field, direction, *rest, **options)

    def _is_conditional(self) -> bool:
        return getattr(self.view, "action", "") in ("partial_update", "void")
