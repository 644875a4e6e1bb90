import datetime
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.dateparse import parse_datetime
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import ApiView
from core.api.serializers import ModelSerializer, ReasonSerializer, Serializer
from vessels import records
from vessels.access import Right, vessel_for
from vessels.models import Vessel


class VesselApiView(ApiView):
    """Routes under vessels/{vessel_id}/."""

    reads = Right.READ_LOG
    writes = Right.WRITE_LOG
    # Actions that need another right than their HTTP method implies.
    rights: dict[str, Right] = {}
    vessel: Vessel

    def check_access(self) -> None:
        reading = self.request.method in SAFE_METHODS or self.action in (None, *self.calculations)
        right = self.rights.get(self.action, self.reads if reading else self.writes)
        self.vessel = vessel_for(self.user, self.kwargs["vessel_id"], right)

    def visible(self) -> QuerySet[Any]:
        raise NotImplementedError

    def get_object(self) -> Any:
        return get_object_or_404(self.visible(), pk=self.kwargs["pk"])


class Listed(VesselApiView):
    def list(self, request: Request, vessel_id: int) -> Response:
        return self.many(self.visible())

    def retrieve(self, request: Request, vessel_id: int, pk: int) -> Response:
        return self.one(self.get_object())


class RecordSerializer(ModelSerializer):
    reason = serializers.CharField(
        max_length=500,
        write_only=True,
        required=False,
        allow_blank=True,
        help_text="Needed for a correction, unless it only fills in what was empty. Where a change "
        "can move a factor and has none, history and form say so",
    )
    changed_by = serializers.CharField(source="changed_by.name", read_only=True)
    change_reason = serializers.CharField(read_only=True, allow_blank=True)

    class Meta:
        read_only_fields = ("id", "version", "revision", "voided", "changed_at")
        fields: tuple[str, ...] = (*read_only_fields, "changed_by", "change_reason", "reason")


class FeedQuery(Serializer):
    changed_since = serializers.CharField(
        required=False,
        help_text="The highest `revision` you hold (0 at first), or a time with its offset. "
        "Lists what changed after it, voided records included, in order of change",
    )

    def validate_changed_since(self, text: str) -> dict[str, Any]:
        if text.isascii() and text.isdigit() and len(text) < 19:
            return {"revision__gt": int(text)}
        try:
            moment = parse_datetime(text.replace(" ", "+"))
            if moment and moment.tzinfo and 1900 < moment.year < 9000:
                return {"changed_at__gte": moment.astimezone(datetime.UTC)}
        except ValueError:
            pass
        raise serializers.ValidationError(
            _("Give a revision, or a time such as 2026-01-31T12:00:00Z.")
        )


class RecordViews(Listed):
    """Entries, events and agreements: added, corrected and voided, never deleted."""

    paging_key = "id"
    list_query: type[FeedQuery] = FeedQuery

    def add(self, facts: dict[str, Any]) -> Any:
        raise NotImplementedError

    def correct(self, *arguments: Any) -> Any:
        return records.correct(self.user, *arguments)

    @extend_schema(parameters=[FeedQuery])
    def list(self, request: Request, vessel_id: int) -> Response:
        filters = dict(self.query(self.list_query))
        since = filters.pop("changed_since", None)
        self.paging_key = "revision" if since else "id"
        found = self.visible().filter(**filters, **(since or {"voided": False}))
        return self.many(found.select_related("changed_by"))

    def create(self, request: Request, vessel_id: int) -> Response:
        return self.one(self.add(facts_in(self.valid())), 201)

    def partial_update(self, request: Request, vessel_id: int, pk: int) -> Response:
        record = self.get_object()
        with self.if_match(record) as version:
            sent = self.valid(partial=True)
            return self.one(self.correct(record, version, sent.get("reason", ""), facts_in(sent)))

    @extend_schema(request=ReasonSerializer)
    @action(["POST"], detail=True)
    def void(self, request: Request, vessel_id: int, pk: int) -> Response:
        record = self.get_object()
        with self.if_match(record) as version:
            return self.one(
                records.void(self.user, record, version, **self.valid(ReasonSerializer))
            )


def facts_in(sent: dict[str, Any]) -> Any:
    return {name: value for name, value in sent.items() if name != "reason"}
