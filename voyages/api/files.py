"""Logs in and out as files."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.serializers import (
    Amount,
    Figure,
    FileSerializer,
    QuestionSerializer,
    ReasonSerializer,
    Serializer,
)
from core.views import download
from lingo import plain
from sheets.collector import collector_paused
from sheets.dates import ORDERS
from sheets.files import require_size
from sheets.logs import LogOptions
from sheets.logs.headings import FIELDS
from sheets.writing import CONTENT_TYPES
from vessels.api.base import VesselApiView
from vessels.models import Unit
from voyages import exports, selectors
from voyages.models import Direction
from voyages.services import imports

BOTH = "both"


class ImportSerializer(FileSerializer):
    dry_run = serializers.BooleanField(required=False, help_text="Preview only")
    direction = serializers.ChoiceField(
        [*Direction.values, BOTH], required=False, help_text="Default: both, as the file has them"
    )
    unit = serializers.ChoiceField(Unit.choices, required=False)
    date_order = serializers.ChoiceField(ORDERS, required=False)
    vessel = serializers.CharField(required=False, help_text="If the file names several; * for all")
    columns = serializers.ListField(
        child=serializers.ChoiceField([*FIELDS, "-"]),
        required=False,
        help_text="Each column's meaning, from the left; - for none. Default: by the headings",
    )
    doubtful_rows = serializers.ChoiceField(
        [imports.COUNT, imports.EXCLUDE],
        required=False,
        help_text="For rows whose comment suggests a ground for exclusion",
    )
    exclude_rows = serializers.ListField(
        child=serializers.IntegerField(),
        required=False,
        help_text="Doubtful rows to exclude, by number",
    )
    revive = serializers.BooleanField(required=False, help_text="Also rows voided earlier")


class ImportedRowSerializer(Serializer):
    row = serializers.IntegerField(source="row.line")
    sheet = serializers.CharField(source="row.sheet", allow_blank=True)
    direction = serializers.ChoiceField(Direction.choices, source="row.direction")
    outcome = serializers.ChoiceField([outcome.value for outcome in imports.Outcome])
    suggested_ground = serializers.CharField(source="row.hint", allow_blank=True)
    voyage = serializers.CharField(source="entry.voyage")
    date = serializers.DateField(source="entry.date")
    net = Amount(source="entry.net")
    shore_tcv = Amount(source="entry.shore_tcv", allow_null=True)

    def to_representation(self, instance: imports.Line) -> dict[str, Any]:
        """Written out, since going field by field would take seconds for a long log."""
        row = instance.row
        return {
            "row": row.line,
            "sheet": row.sheet or None,
            "direction": row.direction,
            "outcome": instance.outcome.value,
            "suggested_ground": row.suggested or None,
            "voyage": row.voyage,
            "date": str(row.date),
            "net": plain(row.net),
            "shore_tcv": row.shore_tcv and plain(row.shore_tcv),
        }


class ImportReportSerializer(Serializer):
    counts = serializers.DictField(child=serializers.IntegerField())
    vef = Figure(allow_null=True, help_text="After the import")
    direction = serializers.ChoiceField(Direction.choices, help_text="The log that `vef` is of")
    factors = serializers.DictField(
        child=Figure(allow_null=True), help_text="After the import, for each log in the file"
    )
    questions = QuestionSerializer(many=True)
    rows = ImportedRowSerializer(many=True)
    skipped = serializers.ListField(child=serializers.CharField())
    notes = serializers.ListField(child=serializers.CharField())


class ExportQuery(Serializer):
    direction = serializers.ChoiceField(Direction.choices)
    type = serializers.ChoiceField(list(CONTENT_TYPES), default="csv")


class VoidedSerializer(Serializer):
    voided = serializers.IntegerField()


class Imports(VesselApiView):
    parser_classes = [MultiPartParser]
    serializer_class = ImportReportSerializer
    tag = "log"

    @extend_schema(
        request=ImportSerializer, responses=dict.fromkeys([200, 201], ImportReportSerializer)
    )
    @collector_paused()
    def bring_in(self, request: Request, vessel_id: int) -> Response:
        """All of the file or none of it."""
        sent = self.valid(ImportSerializer)
        require_size(sent["file"].size)
        content, choices = sent["file"].read(), _choices(sent)
        if sent.get("dry_run"):
            plan = imports.plan_import(self.user, self.vessel, content, choices)
            plan.file.report.require_clear()
        else:
            plan = imports.run_import(self.user, self.vessel, sent["file"].name, content, choices)
        report, direction = plan.file.report, plan.file.direction
        factors = {one: plan.result(one).vef for one in plan.directions}
        answer = {
            "counts": plan.counts,
            "vef": factors.get(direction),
            "direction": direction,
            "factors": factors,
            "questions": [question.as_json() for question in report.questions],
            "rows": plan.lines,
            "skipped": report.skipped,
            "notes": [*report.notes, *report.notes_on_answers()],
        }
        return self.one(answer, 200 if sent.get("dry_run") else 201)


class LogFiles(VesselApiView):
    serializer_class = VoidedSerializer
    tag = "log"

    def visible(self) -> Any:
        return selectors.entries(self.user, self.vessel)

    @extend_schema(parameters=[ExportQuery], responses={(200, "*/*"): OpenApiTypes.BINARY})
    def export(self, request: Request, vessel_id: int) -> HttpResponse:
        asked = self.query(ExportQuery)
        content = exports.log_file(self.user, self.vessel, asked["direction"], asked["type"])
        return download(content, f"{self.vessel}.{asked['type']}", CONTENT_TYPES[asked["type"]])

    @extend_schema(request=ReasonSerializer)
    def void_import(self, request: Request, vessel_id: int, pk: int) -> Response:
        """Void every entry that was imported together with this one."""
        entry = self.get_object()
        return self.one(
            {"voided": imports.void_import(self.user, entry, **self.valid(ReasonSerializer))}
        )


def _choices(sent: dict[str, Any]) -> imports.Choices:
    names = ("unit", "decimal", "date_order", "sheet", "encoding", "vessel")
    columns = {name: n for n, name in enumerate(sent.get("columns", [])) if name in FIELDS}
    direction = sent.get("direction") or BOTH
    return imports.Choices(
        LogOptions(
            direction="" if direction == BOTH else direction,
            both_logs=direction == BOTH,
            columns=columns or None,
            answers=sent.get("answers", {}),
            **{name: sent.get(name, "") for name in names},
        ),
        dict.fromkeys(sent.get("exclude_rows", []), imports.EXCLUDE),
        sent.get("doubtful_rows", ""),
        sent.get("revive", False),
    )
