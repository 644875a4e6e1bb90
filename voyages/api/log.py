"""Entries, agreements, their history and their supporting documents."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.serializers import Amount, Figure, ModelSerializer, Names, Serializer
from vessels.api.base import FeedQuery, Listed, RecordSerializer, RecordViews, facts_in
from vessels.api.vessels import Own
from voyages import selectors
from voyages.history import History
from voyages.models import Agreement, Attachment, Direction, Entry
from voyages.services import agreements, entries
from voyages.views.files import attachment_response

_MOST_IN_BATCH = 1000


class EntrySerializer(RecordSerializer):
    tanks = Names(required=False)
    net = Amount()
    ratio = Figure(allow_null=True, help_text="Vessel/shore")

    class Meta(RecordSerializer.Meta):
        model = Entry
        fields = (*Entry.FACTS, "net", "ratio", *RecordSerializer.Meta.fields)


class BatchSerializer(Serializer):
    entries = EntrySerializer(many=True, max_length=_MOST_IN_BATCH)  # type: ignore[call-arg]


class EntryQuery(FeedQuery):
    direction = serializers.ChoiceField(Direction.choices, required=False)
    voyage = serializers.CharField(required=False)


class EffectSerializer(Serializer):
    name = serializers.CharField()
    before = Figure(allow_null=True)
    after = Figure(allow_null=True)


class VersionSerializer(Serializer):
    entry = EntrySerializer(source="record")
    effects = EffectSerializer(many=True)
    cautions = serializers.ListField(
        child=serializers.CharField(), help_text="Such as “No reason given”"
    )


class HistorySerializer(Serializer):
    versions = VersionSerializer(many=True, help_text="Latest first")


@extend_schema_view(list=extend_schema(parameters=[EntryQuery]))
class Entries(RecordViews):
    queryset = Entry.objects.none()
    serializer_class = EntrySerializer
    list_query = EntryQuery
    tag = "log"

    def visible(self) -> QuerySet[Entry]:
        return selectors.entries(self.user, self.vessel)

    def add(self, facts: dict[str, Any]) -> Entry:
        return entries.add_entry(self.user, self.vessel, **facts)

    def create(self, request: Request, vessel_id: int) -> Response:
        """`reason` explains a line that is added to an earlier voyage."""
        return self.one(self.add(self.valid()), 201)

    def correct(self, *arguments: Any) -> Entry:
        return entries.correct_entry(self.user, *arguments)

    @extend_schema(responses={201: BatchSerializer})
    @action(["POST"], detail=False, serializer_class=BatchSerializer)
    def batch(self, request: Request, vessel_id: int) -> Response:
        """All of them or none."""
        lines = [(facts_in(sent), sent.get("reason", "")) for sent in self.valid()["entries"]]
        return self.one({"entries": entries.add_batch(self.user, self.vessel, lines)}, 201)

    @action(["GET"], detail=True, serializer_class=HistorySerializer)
    def history(self, request: Request, vessel_id: int, pk: int) -> Response:
        """Every state the entry has had, with its effect on the VEF."""
        entry, history = self.get_object(), History(self.user, self.vessel)
        revisions = history.revisions(kind="entry", record_id=entry.pk)
        return self.one({"versions": history.changes(revisions, entry.pk)})


class AgreementSerializer(RecordSerializer):
    class Meta(RecordSerializer.Meta):
        model = Agreement
        fields = (*Agreement.FACTS, *RecordSerializer.Meta.fields)


class Agreements(RecordViews):
    queryset = Agreement.objects.none()
    serializer_class = AgreementSerializer
    tag = "log"

    def visible(self) -> QuerySet[Agreement]:
        return selectors.agreements(self.user, self.vessel)

    def add(self, facts: dict[str, Any]) -> Agreement:
        return agreements.add_agreement(self.user, self.vessel, **facts)

    def correct(self, *arguments: Any) -> Agreement:
        return agreements.correct_agreement(self.user, *arguments)


class AttachmentSerializer(ModelSerializer):
    entry = Own()
    file = serializers.FileField(write_only=True)

    class Meta:
        model = Attachment
        read_only_fields = ("id", "name", "content_type", "size", "sha256", "added_at")
        fields = (*read_only_fields, "entry", "file")


class Attachments(Listed):
    queryset = Attachment.objects.none()
    serializer_class = AttachmentSerializer
    parser_classes = [MultiPartParser]
    tag = "log"

    def choices_for(self, name: str) -> QuerySet[Entry]:
        return selectors.entries(self.user, self.vessel)

    def visible(self) -> QuerySet[Attachment]:
        return selectors.attachments(self.user, self.vessel)

    def create(self, request: Request, vessel_id: int) -> Response:
        return self.one(entries.attach(self.user, **self.valid()), 201)

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    @action(["GET"], detail=True)
    def file(self, request: Request, vessel_id: int, pk: int) -> HttpResponse:
        return attachment_response(self.get_object())
