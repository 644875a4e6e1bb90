from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from calibration import selectors
from calibration.api.spheroid_units import InEitherUnits
from calibration.api.tables import TableSerializer
from calibration.models import Deadwood, Dose, Instrument, LiquidRun, SpheroidRun
from calibration.services import runs
from calibration.spheroid_working import SpheroidSheet
from calibration.workings import LiquidSheet
from core.api.serializers import (
    Figure,
    FileSerializer,
    ModelSerializer,
    QuestionSerializer,
    Serializer,
)
from metrology.rounding import from_float, rounded
from metrology.tanks.liquid import payload
from metrology.tanks.spheroid.units import METRIC
from sheets import doses
from sheets.files import require_size
from vessels.access import Right
from vessels.api.base import Listed
from vessels.api.vessels import Own
from vessels.layouts import memory_of
from vessels.selectors import tanks

_KEPT = ("id", "version")


class OfTank(ModelSerializer):
    tank = Own()


class OfRun(ModelSerializer):
    run = Own()


class LiquidRunSerializer(OfTank):
    class Meta:
        model, read_only_fields, fields = LiquidRun, _KEPT, (*_KEPT, "tank", *LiquidRun.STATED)


class SpheroidRunSerializer(InEitherUnits, OfTank):
    class Meta:
        model, read_only_fields, fields = SpheroidRun, _KEPT, (*_KEPT, "tank", *SpheroidRun.STATED)


class DoseSerializer(OfRun):
    class Meta:
        model, read_only_fields, fields = Dose, _KEPT, (*_KEPT, "run", *Dose.STATED)


class InstrumentSerializer(OfRun):
    class Meta:
        model, read_only_fields, fields = Instrument, _KEPT, (*_KEPT, "run", *Instrument.STATED)


class DeadwoodSerializer(InEitherUnits, OfRun):
    class Meta:
        model, read_only_fields, fields = Deadwood, _KEPT, (*_KEPT, "run", *Deadwood.STATED)


class FieldCheckSerializer(Serializer):
    code = serializers.CharField()
    message = serializers.CharField()
    dose = serializers.IntegerField(allow_null=True)
    is_fault = serializers.BooleanField(help_text="False for a mere note")
    has_failed = serializers.BooleanField(help_text="Then the table cannot be certified")


class LiquidSheetSerializer(Serializer):
    sheet = serializers.ListField(
        child=serializers.DictField(), help_text="As in `vefsite liquid --json`"
    )
    warnings = FieldCheckSerializer(many=True)
    plan = serializers.ListField(child=Figure(), help_text="The planned doses, in litres")


class SpheroidSheetSerializer(Serializer):
    equator_factor = Figure()
    drip_bar_factor = Figure(allow_null=True)
    shell = Figure(allow_null=True)
    deadwood = Figure(allow_null=True)
    thermal = Figure(allow_null=True)
    total = Figure(allow_null=True)
    shell_m3 = Figure(allow_null=True)
    deadwood_m3 = Figure(allow_null=True)
    thermal_m3 = Figure(allow_null=True)
    total_m3 = Figure(allow_null=True)
    warnings = serializers.ListField(child=serializers.CharField())
    departures = serializers.ListField(
        child=serializers.CharField(), help_text="The warnings that need the calibrator's reason"
    )


class ImportedDosesSerializer(LiquidSheetSerializer):
    questions = QuestionSerializer(many=True, required=False)


class DoseFileSerializer(FileSerializer):
    columns = serializers.ListField(
        child=serializers.ChoiceField([*doses.FIELDS, "-"]), required=False
    )


class Parts(Listed):
    writes = Right.CALIBRATE
    tag = "calibration"
    owner = "tank"

    def create(self, request: Request, vessel_id: int) -> Response:
        stated = self.valid()
        part = self.get_queryset().model(**{self.owner: stated.pop(self.owner)})
        return self.one(runs.save(self.user, part, **stated), 201)

    def partial_update(self, request: Request, vessel_id: int, pk: int) -> Response:
        with self.if_match(self.get_object()) as version:
            stated = {n: value for n, value in self.valid(partial=True).items() if n != self.owner}
            return self.one(runs.save(self.user, self.get_object(), version, **stated))


class Runs(Parts):
    def choices_for(self, name: str) -> QuerySet[Any]:
        return tanks(self.user, self.vessel)

    @extend_schema(request=None, responses={201: TableSerializer})
    @action(["POST"], detail=True, serializer_class=TableSerializer)
    def table(self, request: Request, vessel_id: int, pk: int) -> Response:
        """Make a capacity table from the run as it stands."""
        return self.one(runs.make_table(self.user, self.get_object()), 201)


class LiquidRuns(Runs):
    queryset = LiquidRun.objects.none()
    serializer_class = LiquidRunSerializer

    def visible(self) -> QuerySet[LiquidRun]:
        return selectors.liquid_runs(self.user, self.vessel)

    @action(["GET"], detail=True, serializer_class=LiquidSheetSerializer)
    def sheet(self, request: Request, vessel_id: int, pk: int) -> Response:
        sheet = LiquidSheet(self.get_object().as_record())
        plan = [rounded(dose, 1) for dose, _total in sheet.plan]
        return self.one({**payload.as_json(sheet.lines, None, sheet.checks), "plan": plan})

    @extend_schema(request=DoseFileSerializer)
    @action(
        ["POST"],
        detail=True,
        url_path="import",
        parser_classes=[MultiPartParser],
        serializer_class=ImportedDosesSerializer,
    )
    def bring_in(self, request: Request, vessel_id: int, pk: int) -> Response:
        """Doses from a file, into a run that has none."""
        run, sent = self.get_object(), self.valid(DoseFileSerializer)
        require_size(sent["file"].size)
        columns = {name: n for n, name in enumerate(sent.get("columns", [])) if name != "-"}
        file = doses.read_doses(
            sent["file"].read(),
            columns=columns or None,
            answers=sent.get("answers"),
            memory=memory_of(self.user),
            meter_start=run.meter_start_l,
            **FileSerializer.reading(sent),
        )
        runs.import_doses(self.user, run, file)
        answer = self.sheet(request, vessel_id, pk)
        answer.data["questions"] = [question.as_json() for question in file.report.questions]
        return answer


class SpheroidRuns(Runs):
    queryset = SpheroidRun.objects.none()
    serializer_class = SpheroidRunSerializer

    def visible(self) -> QuerySet[SpheroidRun]:
        return selectors.spheroid_runs(self.user, self.vessel)

    @action(["GET"], detail=True, serializer_class=SpheroidSheetSerializer)
    def sheet(self, request: Request, vessel_id: int, pk: int) -> Response:
        """Volumes at the top: in barrels, and again in cubic metres."""
        sheet = SpheroidSheet(record := self.get_object().as_record())
        answer = {
            n: sheet.top and from_float(getattr(sheet.top, n), 3)
            for n in ("shell", "deadwood", "thermal", "total")
        }
        for name in tuple(answer):
            in_m3 = sheet.top and rounded(METRIC.value(getattr(sheet.top, name), "bbl"), 3)
            answer[f"{name}_m3"] = in_m3
        answer["equator_factor"] = from_float(record.equator.factor, 7)
        answer["drip_bar_factor"] = record.drip_bar and from_float(record.drip_bar.factor, 7)
        return self.one({**answer, "warnings": sheet.warnings, "departures": sheet.departures})


class Rows(Parts):
    owner = "run"

    def choices_for(self, name: str) -> QuerySet[Any]:
        return selectors.liquid_runs(self.user, self.vessel)

    def visible(self) -> QuerySet[Any]:
        return self.get_queryset().model.objects.filter(run__in=self.choices_for("run"))

    def destroy(self, request: Request, vessel_id: int, pk: int) -> Response:
        runs.remove(self.user, get_object_or_404(self.visible(), pk=pk))
        return Response(status=204)


class Doses(Rows):
    """A run's doses count in the order of their ids."""

    queryset = Dose.objects.none()
    serializer_class = DoseSerializer

    def create(self, request: Request, vessel_id: int) -> Response:
        return self.one(runs.add_dose(self.user, **self.valid()), 201)


class Instruments(Rows):
    queryset = Instrument.objects.none()
    serializer_class = InstrumentSerializer


class Deadwoods(Rows):
    queryset = Deadwood.objects.none()
    serializer_class = DeadwoodSerializer

    def choices_for(self, name: str) -> QuerySet[Any]:
        return selectors.spheroid_runs(self.user, self.vessel)
