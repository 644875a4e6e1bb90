from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from calibration import lookups, selectors
from calibration.api.uncertainty import DeliveryQuery, UncertaintySerializer, uncertainty_of
from calibration.compared import Compared
from calibration.forms.tables import StatementForm
from calibration.models import CapacityTable
from calibration.pieces import Statement, base_table
from calibration.services import imports, tables
from core.api.serializers import (
    Amount,
    Figure,
    FileSerializer,
    ModelSerializer,
    Number,
    QuestionSerializer,
    Serializer,
)
from metrology.tanks.audit import audit
from metrology.tanks.tables import Gauge, Holds
from metrology.tanks.units import LITRES, MILLIMETRES
from sheets.capacity import Piece, read_tables
from sheets.files import require_size
from sheets.grid import MOST_ROWS
from vessels.access import Right
from vessels.api.base import Listed
from vessels.api.vessels import Own
from vessels.layouts import memory_of
from vessels.selectors import tanks

GAUGES = [gauge.value for gauge in Gauge]


class TableSerializer(ModelSerializer):
    class Meta:
        model = CapacityTable
        read_only_fields = (
            "id",
            "version",
            "tank",
            "number",
            "state",
            "is_frozen",
            "in_force_from",
            "capacity",
            "volume_unit",
            "height_unit",
        )
        fields = (*read_only_fields, *CapacityTable.STATED)


class NewTableSerializer(Serializer):
    tank = Own()
    gauge = serializers.ChoiceField(GAUGES)
    height_unit = serializers.ChoiceField(list(MILLIMETRES))
    volume_unit = serializers.ChoiceField(list(LITRES))
    rows = serializers.ListField(
        child=serializers.ListField(child=Number(min_value=0), min_length=2, max_length=2),
        min_length=2,
        max_length=MOST_ROWS,
        help_text="Pairs of gauge and volume. Trim, list and wedge tables come by import",
    )


class GridSerializer(Serializer):
    holds = serializers.ChoiceField([holds.value for holds in Holds])
    unit = serializers.CharField()
    heights = serializers.ListField(child=Amount())
    axis = serializers.ListField(
        child=Amount(), help_text="By the stern, or to starboard, positive"
    )
    axis_unit = serializers.CharField()
    rows = serializers.ListField(child=serializers.ListField(child=Amount(allow_null=True)))


class FiguresSerializer(Serializer):
    gauge = serializers.ChoiceField(GAUGES)
    heights = serializers.ListField(child=Amount())
    volumes = serializers.ListField(child=Amount())
    trim = GridSerializer(allow_null=True)
    heel = GridSerializer(allow_null=True)
    wedge = GridSerializer(allow_null=True)


class LookupQuery(Serializer):
    gauge = Number(required=False)
    volume = Number(required=False)
    trim = Number(required=False, help_text="Metres, by the stern positive")
    heel = Number(required=False, help_text="List in degrees, to starboard positive")

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if ("gauge" in values) == ("volume" in values):
            raise ValidationError({"gauge": _("Give a gauge or a volume, one of the two.")})
        return values


class LookupSerializer(Serializer):
    gauge = Amount()
    corrected_gauge = Amount()
    volume = Figure()
    height_unit = serializers.CharField()
    volume_unit = serializers.CharField()
    list_ignored = serializers.BooleanField(
        help_text="A list was given, and there is no list table"
    )


class FindingSerializer(Serializer):
    height = Amount()
    code = serializers.CharField()
    message = serializers.CharField()


class AuditSerializer(Serializer):
    findings = FindingSerializer(many=True)


class CompareQuery(Serializer):
    other = serializers.IntegerField(help_text="Table B's id")


class BothFindingsSerializer(Serializer):
    a = FindingSerializer(many=True)
    b = FindingSerializer(many=True)


class ComparedRowSerializer(Serializer):
    height = Amount()
    a_increment = Figure(allow_null=True, help_text="Since the row before")
    b_increment = Figure(allow_null=True)
    increment_difference = Figure(allow_null=True, help_text="B - A")
    a = Figure()
    b = Figure()
    difference = Figure(help_text="B - A")
    difference_pct = Figure(allow_null=True, help_text="(B - A) / B")


class ComparisonSerializer(Serializer):
    top_difference_pct = Figure(allow_null=True, help_text="(B - A) / B")
    findings = BothFindingsSerializer()
    gauge = serializers.ChoiceField(GAUGES, help_text="A's, as are the units")
    height_unit = serializers.CharField()
    volume_unit = serializers.CharField()
    rows = ComparedRowSerializer(many=True, help_text="From the lowest level in both, upwards")
    cautions = serializers.ListField(child=serializers.CharField())


class TableImportSerializer(FileSerializer):
    parts = serializers.JSONField(
        required=False,
        help_text="A list, with an object for each kind of table in the file: "
        + ", ".join(StatementForm.base_fields)
        + ". Errors name what must be stated",
    )
    tanks = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        help_text="Where each of the file's tanks goes",
    )

    def validate_parts(self, parts: Any) -> dict[int, Statement]:
        if not isinstance(parts, list) or not all(isinstance(part, dict) for part in parts):
            raise ValidationError(_("Give a list of objects."))
        forms = [StatementForm(part) for part in parts]
        if faults := [f"{n}.{name}" for n, form in enumerate(forms) for name in form.errors]:
            raise ValidationError(
                _("These have no such value: %(names)s.") % {"names": ", ".join(faults)}
            )
        return {n: form.statement() for n, form in enumerate(forms)}


class ImportedTablesSerializer(Serializer):
    tables = TableSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())
    questions = QuestionSerializer(many=True, help_text="Those that went on with `assumed`")


class Tables(Listed):
    queryset = CapacityTable.objects.none()
    serializer_class = TableSerializer
    writes = Right.KEEP_TANKS
    tag = "tanks"

    def visible(self) -> QuerySet[CapacityTable]:
        return selectors.tables(self.user, self.vessel)

    def choices_for(self, name: str) -> QuerySet[Any]:
        return tanks(self.user, self.vessel)

    @extend_schema(request=NewTableSerializer)
    def create(self, request: Request, vessel_id: int) -> Response:
        sent = self.valid(NewTableSerializer)
        rows: list[tuple[Decimal, tuple[Decimal | None, ...]]] = [
            (h, (v,)) for h, v in sorted(sent["rows"])
        ]
        piece = Piece(
            "", "", sent["gauge"], sent["height_unit"], sent["volume_unit"], (), False, rows=rows
        )
        try:
            table = base_table(piece, Statement().with_defaults(piece))
        except ValueError as error:
            raise ValidationError({"rows": str(error)}) from None
        return self.one(tables.add_table(self.user, sent["tank"], table), 201)

    def partial_update(self, request: Request, vessel_id: int, pk: int) -> Response:
        """The header, until the table is certified or in force."""
        with self.if_match(self.get_object()) as version:
            return self.one(
                tables.update_header(
                    self.user, self.get_object(), version, **self.valid(partial=True)
                )
            )

    def destroy(self, request: Request, vessel_id: int, pk: int) -> Response:
        tables.discard(self.user, self.get_object())
        return Response(status=204)

    @extend_schema(request=None, responses={201: TableSerializer})
    @action(["POST"], detail=True)
    def copy(self, request: Request, vessel_id: int, pk: int) -> Response:
        return self.one(tables.copy_table(self.user, self.get_object()), 201)

    @action(["GET"], detail=True, serializer_class=FiguresSerializer)
    def figures(self, request: Request, vessel_id: int, pk: int) -> Response:
        return self.one(self.get_object().table)

    @extend_schema(parameters=[LookupQuery])
    @action(["GET"], detail=True, serializer_class=LookupSerializer)
    def lookup(self, request: Request, vessel_id: int, pk: int) -> Response:
        return self.one(lookups.look_up(self.get_object().table, **self.query(LookupQuery)))

    @action(["GET"], detail=True, serializer_class=AuditSerializer)
    def audit(self, request: Request, vessel_id: int, pk: int) -> Response:
        return self.one({"findings": audit(self.get_object().table)})

    @extend_schema(parameters=[DeliveryQuery])
    @action(["GET"], detail=True, serializer_class=UncertaintySerializer)
    def uncertainty(self, request: Request, vessel_id: int, pk: int) -> Response:
        """Of a table made by liquid calibration, at k = 2 and in the table's units."""
        return self.one(uncertainty_of(self.get_object(), **self.query(DeliveryQuery)))

    @extend_schema(parameters=[CompareQuery])
    @action(["GET"], detail=True, serializer_class=ComparisonSerializer)
    def compare(self, request: Request, vessel_id: int, pk: int) -> Response:
        a, b = (
            self.get_object(),
            get_object_or_404(self.visible(), pk=self.query(CompareQuery)["other"]),
        )
        findings = {"a": audit(a.table), "b": audit(b.table)}
        compared = Compared.of(a, b)
        return self.one(
            {
                "top_difference_pct": compared.comparison.top_difference_pct,
                "findings": findings,
                "gauge": a.table.gauge,
                "height_unit": a.height_unit,
                "volume_unit": a.volume_unit,
                "rows": compared.rows,
                "cautions": compared.cautions,
            }
        )

    @extend_schema(request=TableImportSerializer, responses={201: ImportedTablesSerializer})
    @action(
        ["POST"],
        detail=False,
        url_path="import",
        parser_classes=[MultiPartParser],
        serializer_class=ImportedTablesSerializer,
    )
    def bring_in(self, request: Request, vessel_id: int) -> Response:
        """The tables arrive as drafts, which can be audited, and then discarded or put in force."""
        sent = self.valid(TableImportSerializer)
        require_size(sent["file"].size)
        file = read_tables(
            sent["file"].read(),
            **TableImportSerializer.reading(sent),
            answers=sent.get("answers"),
            memory=memory_of(self.user),
        )
        names = dict(enumerate(sent.get("tanks", [])))
        done = imports.import_tables(self.user, self.vessel, file, sent.get("parts", {}), names)
        answer = {
            "tables": done.tables,
            "notes": [*done.report.notes, *done.report.skipped, *done.report.notes_on_answers()],
            "questions": [question.as_json() for question in done.report.questions],
        }
        return self.one(answer, 201)
