from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import ApiView
from core.api.serializers import ModelSerializer, Names, Number, Serializer
from core.views import download
from metrology import vef
from metrology.vef import wording
from metrology.vef.payload import as_json
from metrology.vef.selection import PART_CARGO_BELOW
from sheets.writing import CONTENT_TYPES
from vessels.access import Right, rights
from vessels.api.base import VesselApiView
from vessels.models import Event, Unit, Vessel
from vessels.records import validate
from voyages import factors
from voyages.api.results import VefSerializer
from voyages.disclosure import without_log
from voyages.logs import build_log, query_today, result_for
from voyages.models import Direction, Entry
from voyages.recent import RecentLog
from voyages.scopes import scope_for
from voyages.workbook import calculation_workbook


class VefQuery(Serializer):
    direction = serializers.ChoiceField(Direction.choices, default="load")
    method = serializers.ChoiceField(list(vef.METHODS), default="api")
    as_of = serializers.DateField(required=False)
    partial = serializers.BooleanField(required=False, help_text="Part cargoes only")  # type: ignore[assignment]
    from_pct = Number(min_value=0, max_value=PART_CARGO_BELOW, required=False)
    to_pct = Number(min_value=1, max_value=PART_CARGO_BELOW, required=False)
    tanks = Names(required=False, help_text="One tank, several, or the name of a group")
    restate_in = serializers.ChoiceField(
        Unit.choices, required=False, help_text="Restate bbl and m3, or mt and lt, in this unit"
    )


def query_of(vessel: Vessel, asked: dict[str, Any]) -> vef.Query:
    return query_today(vessel, asked["direction"], **_options(vessel, asked))


def _options(vessel: Vessel, asked: dict[str, Any]) -> dict[str, Any]:
    scope = {
        name: asked[name] for name in ("partial", "from_pct", "to_pct", "tanks") if name in asked
    }
    options = {name: asked.get(name) for name in ("method", "as_of", "restate_in")}
    return {"scope": scope_for(vessel, **scope), **options}


class Vef(VesselApiView):
    reads = Right.SEE
    rights = {"workbook": Right.READ_LOG}
    tag = "vef"

    @extend_schema(parameters=[VefQuery], responses=VefSerializer)
    def factor(self, request: Request, vessel_id: int) -> Response:
        """Never stale."""
        sent = request.query_params.dict()
        direction = sent.pop("direction", "load")
        # The usual question has its answer stored, and needs no parsing.
        reads_log = Right.READ_LOG in rights(self.user, self.vessel)
        if direction in Direction.values and sent in ({}, {"method": "api"}):
            payload = factors.payload(self.vessel, direction)
        else:
            result = self._result()
            payload = as_json(result)
            if not reads_log:
                # A group of tanks may be named after its cargo.
                payload["scope"] = wording.scope(replace(result.query.scope, group=""))
        if reads_log:
            return Response(payload)
        return Response(without_log(payload, self.query(VefQuery)))

    @extend_schema(
        parameters=[VefQuery], responses={(200, CONTENT_TYPES["xlsx"]): OpenApiTypes.BINARY}
    )
    def workbook(self, request: Request, vessel_id: int) -> HttpResponse:
        """The calculation with live formulas."""
        content = calculation_workbook(self.vessel.name, self._result())
        return download(content, f"{self.vessel}.xlsx", CONTENT_TYPES["xlsx"])

    def _result(self) -> vef.Result:
        return RecentLog.of(self.vessel).result(query_of(self.vessel, self.query(VefQuery)))


class RowSerializer(ModelSerializer):
    tanks = Names(required=False)

    class Meta:
        model = Entry
        fields = Entry.FACTS
        extra_kwargs = {
            name: {"required": False} for name in ("direction", "voyage", "date", "unit")
        }

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        Entry(**values).clean()
        return values


class RowEventSerializer(ModelSerializer):
    class Meta:
        model = Event
        fields = Event.FACTS

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        validate(Event(**values))
        return values


class CalculationSerializer(VefQuery):
    entries = RowSerializer(many=True, max_length=10_000)  # type: ignore[call-arg]
    events = RowEventSerializer(many=True, required=False, max_length=200)  # type: ignore[call-arg]


class Calculations(ApiView):
    calculations = ("vef",)
    tag = "vef"

    @extend_schema(request=CalculationSerializer, responses=VefSerializer)
    def vef(self, request: Request) -> Response:
        """The VEF of posted rows; nothing is stored. Rows with no number count as latest first."""
        sent, nameless = self.valid(CalculationSerializer), Vessel()
        count = len(sent["entries"])
        rows = (
            Entry(**{"direction": sent["direction"], "voyage": str(count - n), **row}).facts()
            for n, row in enumerate(sent["entries"])
        )
        log = build_log(nameless, rows, (Event(**event) for event in sent.get("events", [])), [])
        return Response(as_json(result_for(log, sent["direction"], **_options(nameless, sent))))
