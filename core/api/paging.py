"""Paging by key, which neither skips nor repeats a row while others write."""

import re
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.pagination import BasePagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

_CURSOR = r"^[0-9]{1,18}-[0-9]{1,18}$"
_DEFAULT, _MOST = 100, 500


class _Position(serializers.Serializer[Any]):
    cursor = serializers.CharField(required=False)
    limit = serializers.IntegerField(min_value=1, max_value=_MOST, default=_DEFAULT)

    def validate_cursor(self, cursor: str) -> str:
        if not re.match(_CURSOR, cursor):
            raise serializers.ValidationError(_("Follow the address in “next”."))
        return cursor


class KeysetPaging(BasePagination):
    """In order of the view's `paging_key`, an integer field, and then of id."""

    next_url: str | None = None

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        position = _Position(data=request.query_params)
        position.is_valid(raise_exception=True)
        key, limit = getattr(view, "paging_key", "id"), position.validated_data["limit"]
        if cursor := position.validated_data.get("cursor"):
            value, last = map(int, cursor.split("-"))
            queryset = queryset.filter(Q(**{f"{key}__gt": value}) | Q(**{key: value}, pk__gt=last))
        rows = list(queryset.order_by(key, "id")[: limit + 1])
        if len(rows) > limit:
            cursor = f"{getattr(rows[limit - 1], key)}-{rows[limit - 1].pk}"
            self.next_url = replace_query_param(request.build_absolute_uri(), "cursor", cursor)
        return rows[:limit]

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"next": self.next_url, "results": data})

    def get_paginated_response_schema(self, schema: Any) -> dict[str, Any]:
        properties = {"next": {"type": "string", "nullable": True}, "results": schema}
        return {"type": "object", "required": ["next", "results"], "properties": properties}

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        limit = {"type": "integer", "minimum": 1, "maximum": _MOST, "default": _DEFAULT}
        return [
            {"name": "cursor", "in": "query", "schema": {"type": "string", "pattern": _CURSOR}},
            {"name": "limit", "in": "query", "schema": limit},
        ]
