"""One shape for every error: {"errors": [{"field", "code", "message"}]}."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, RequestDataTooBig, ValidationError
from django.http import Http404, JsonResponse
from django.utils.translation import gettext_lazy as _
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.views import exception_handler

from core.api.serializers import QuestionSerializer
from core.errors import Conflict, Undecided
from lingo.characters import encodable
from sheets.problems import Unreadable


class FaultSerializer(serializers.Serializer[Any]):
    field = serializers.CharField(allow_null=True, help_text="Dotted, such as entries.3.date")
    code = serializers.CharField()
    message = serializers.CharField()


class ErrorSerializer(serializers.Serializer[Any]):
    errors = FaultSerializer(many=True)  # type: ignore[assignment]
    questions = QuestionSerializer(many=True, required=False, help_text="About a file")


class PreconditionRequired(exceptions.APIException):
    status_code = 428
    default_code = "precondition-required"
    default_detail = _("Send the ETag you last saw in If-Match.")


class PreconditionFailed(exceptions.APIException):
    status_code = 412
    default_code = "precondition-failed"
    default_detail = _("It has changed since you read it. Read it again.")


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Undecided):
        asked = [question.as_json() for question in error.questions]
        return Response({"errors": list(faults_of(error)), "questions": asked}, 400)
    if isinstance(error, ValidationError):
        return Response(
            {"errors": list(faults_of(error))}, 409 if isinstance(error, Conflict) else 400
        )
    if isinstance(error, Unreadable):
        faults = [fault("file", "unreadable", problem) for problem in error.problems]
        open_ones = [question for question in error.questions if not question.assumed]
        faults += [fault(q.option, "ambiguous", q.message) for q in open_ones]
        questions = [question.as_json() for question in error.questions]
        return Response({"errors": faults, "questions": questions}, 400)
    if isinstance(error, RequestDataTooBig):
        return Response({"errors": [fault(None, "too-large", _("The request is too large."))]}, 413)
    # Django's own message for a missing row would name our models.
    response = exception_handler(Http404() if isinstance(error, Http404) else error, context)
    if response is not None:
        response.data = {"errors": list(_flatten(response.data, ()))}
    return response


def error_response(status: int, code: str, message: object) -> JsonResponse:
    """For errors outside any API view."""
    return JsonResponse({"errors": [fault(None, code, message)]}, status=status)


def fault(field: str | None, code: str | None, message: object) -> dict[str, str | None]:
    # A message may quote what was sent, and JSON can spell half a character.
    text = encodable(str(message))
    return {"field": field, "code": (code or "invalid").replace("_", "-"), "message": text}


def faults_of(error: ValidationError) -> Iterator[dict[str, str | None]]:
    for name, errors in error.update_error_dict({}).items():
        for one in errors:
            yield fault(
                None if name == NON_FIELD_ERRORS else name, one.code, " ".join(one.messages)
            )


def _flatten(detail: Any, path: tuple[object, ...]) -> Iterator[dict[str, str | None]]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            is_general = name == "non_field_errors" or (name == "detail" and isinstance(inner, str))
            yield from _flatten(inner, path if is_general else (*path, name))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _flatten(inner, path if isinstance(inner, str) else (*path, index))
    else:
        yield fault(".".join(map(str, path)) or None, getattr(detail, "code", None), detail)
