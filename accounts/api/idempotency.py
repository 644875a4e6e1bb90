"""A retried POST does its work once. The answer is stored in the work's own transaction."""

import hashlib
import json
from collections.abc import Callable
from typing import Any

from django.db import connection, transaction
from django.utils.translation import gettext_lazy as _
from rest_framework.exceptions import APIException, ValidationError
from rest_framework.renderers import JSONRenderer
from rest_framework.response import Response

from accounts.models import StoredAnswer
from core.secrets import digest


class KeyReused(APIException):
    status_code = 422
    default_code = "idempotency-key-reused"
    default_detail = _("This Idempotency-Key was used for another request.")


def once(request: Any, key: str, answer: Callable[[], Response]) -> Response:
    """`answer` turns refusals into responses. Anything it raises stores nothing."""
    if len(key) > 255 or not key.isprintable():
        raise ValidationError({"Idempotency-Key": _("Use up to 255 printable characters.")})
    fingerprint = _fingerprint(request)
    with transaction.atomic():
        # A concurrent retry waits here, and then finds the first one's answer.
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT pg_advisory_xact_lock(hashtextextended(%s, %s))", [key, request.user.pk]
            )
        if stored := StoredAnswer.objects.filter(user=request.user, key=key).first():
            if stored.fingerprint != fingerprint:
                raise KeyReused
            headers = {
                "Idempotent-Replayed": "true",
                **({"ETag": stored.etag} if stored.etag else {}),
            }
            return Response(json.loads(stored.body), stored.status, headers=headers)
        response = answer()
        # The retry will have another If-Match, which is no part of the fingerprint.
        if response.status_code in (412, 428):
            return response
        StoredAnswer.objects.create(
            user=request.user,
            key=key,
            fingerprint=fingerprint,
            status=response.status_code,
            body=JSONRenderer().render(response.data).decode(),
            etag=response.get("ETag", ""),
        )
    return response


def _fingerprint(request: Any) -> str:
    """By meaning: key order and multipart boundaries differ between honest retries."""
    data = dict(request.data.lists()) if hasattr(request.data, "lists") else request.data
    return digest(json.dumps([request.get_full_path(), data], sort_keys=True, default=_file_digest))


def _file_digest(file: Any) -> str:
    found = hashlib.sha256(file.read()).hexdigest()
    file.seek(0)
    return found
