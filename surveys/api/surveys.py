from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import ApiView
from core.api.serializers import Amount, Figure, Number, Serializer
from metrology.petroleum.vcf import BASES, EDITIONS, correction
from metrology.rounding import from_float
from surveys import selectors
from surveys.models import GROUPS, Survey
from surveys.services import entries, surveys
from vessels.api.base import RecordSerializer, RecordViews, facts_in
from vessels.api.vessels import Own
from vessels.models import Unit
from voyages.api.log import EntrySerializer
from voyages.models import Entry
from voyages.models.entries import above_zero


class ReadingSerializer(Serializer):
    tank = serializers.CharField(help_text="Its name")
    gauge = Number(min_value=0, help_text="In the unit of the tank's table")
    water_gauge = Number(min_value=0, required=False)
    temperature = Number(required=False)
    density = Number(required=False)
    grade = serializers.CharField(max_length=40, required=False)
    group = serializers.ChoiceField(GROUPS, required=False, help_text="If not the survey's")
    non_liquid = serializers.BooleanField(required=False)

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        # A PATCH makes every field optional, also those of the rows that it replaces.
        if "tank" not in values:
            raise ValidationError({"tank": _("This field is required.")})
        return values


class VolumeSerializer(Serializer):
    m3 = Figure()
    bbl = Figure()


class QuantitiesSerializer(Serializer):
    tov = VolumeSerializer()
    water = VolumeSerializer()
    gov = VolumeSerializer()
    gsv = VolumeSerializer()
    nsv = VolumeSerializer()
    tcv = VolumeSerializer()
    tonnes_vacuo = Figure()
    tonnes_air = Figure()


class SurveyedTankSerializer(Serializer):
    tank = serializers.CharField(source="gauged.tank")
    table = serializers.IntegerField(source="gauged.table_id")
    gauge = Amount(source="gauged.gauge")
    corrected_gauge = Amount(source="gauged.corrected_gauge")
    water_gauge = Amount(source="gauged.water_gauge", allow_null=True)
    temperature = Amount(source="gauged.temperature", allow_null=True)
    density = Amount(source="gauged.density", allow_null=True)
    grade = serializers.CharField(source="gauged.grade", allow_blank=True)
    group = serializers.CharField(source="gauged.group")
    way = serializers.CharField(source="gauged.way", help_text="Which correction was applied")
    why = serializers.CharField(source="gauged.way.reason")
    vcf = Figure(allow_null=True)
    quantities = QuantitiesSerializer()


class TallySerializer(Serializer):
    tanks = SurveyedTankSerializer(many=True, source="lines")
    grades = serializers.DictField(child=QuantitiesSerializer())
    total = QuantitiesSerializer()


class SurveySerializer(RecordSerializer):
    readings = ReadingSerializer(many=True, write_only=True, max_length=200)  # type: ignore[call-arg]
    results = TallySerializer(source="tally", read_only=True)

    class Meta(RecordSerializer.Meta):
        model = Survey
        fields = ("kind", *Survey.HEADER, "readings", "results", *RecordSerializer.Meta.fields)
        extra_kwargs = {name: {"required": True} for name in ("direction", "gauged_by", "base")}

    def validate_readings(self, readings: list[dict[str, Any]]) -> dict[str, dict[str, Any]]:
        by_tank = {reading["tank"]: reading for reading in readings}
        if len(by_tank) < len(readings):
            raise ValidationError(_("A tank appears twice."))
        return by_tank


class SurveyedEntrySerializer(Serializer):
    residue = Own(help_text="The OBQ or ROB survey")
    unit = serializers.ChoiceField(Unit.choices)
    shore_tcv = Number(validators=[above_zero], required=False)
    basis = serializers.ChoiceField(Entry.Basis.choices, required=False)
    shore_edition = serializers.ChoiceField(EDITIONS, required=False)
    gauging = serializers.ChoiceField(Entry.Gauging.choices, required=False)
    inspection_company = serializers.CharField(max_length=120, required=False)


class Surveys(RecordViews):
    queryset = Survey.objects.none()
    serializer_class = SurveySerializer
    calculations = ("calculate",)
    tag = "surveys"

    def visible(self) -> QuerySet[Survey]:
        return selectors.surveys(self.user, self.vessel)

    def choices_for(self, name: str) -> QuerySet[Survey]:
        return self.visible()

    def add(self, facts: dict[str, Any]) -> Survey:
        return surveys.add_survey(self.user, self.vessel, **facts)

    def correct(self, *arguments: Any) -> Survey:
        return surveys.correct_survey(self.user, *arguments)

    @extend_schema(request=SurveySerializer)
    @action(["POST"], detail=False, serializer_class=TallySerializer)
    def calculate(self, request: Request, vessel_id: int) -> Response:
        """Stores nothing."""
        return self.one(
            surveys.unsaved_survey(self.vessel, **facts_in(self.valid(SurveySerializer))).tally
        )

    @extend_schema(request=SurveyedEntrySerializer)
    @action(["POST"], detail=True, serializer_class=EntrySerializer)
    def entry(self, request: Request, vessel_id: int, pk: int) -> Response:
        """Fill in the log entry from this cargo survey, or bring it up to date."""
        cargo, stated = self.get_object(), self.valid(SurveyedEntrySerializer)
        return self.one(entries.fill_entry(self.user, cargo, **stated))


class CtlQuery(Serializer):
    group = serializers.ChoiceField(list("ABCD"))
    base = serializers.ChoiceField(list(BASES))
    density = Number(help_text="API gravity on the 60F base, else kg/m³")
    temperature = Number(help_text="°F on the 60F base, else °C")
    edition = serializers.ChoiceField(EDITIONS, default="2004")
    observed = serializers.BooleanField(
        required=False, help_text="The density is at that temperature"
    )
    alpha = Number(12, 10, required=False, help_text="For group C, per °F")


class CtlSerializer(Serializer):
    ctl = Figure()
    base_density = Figure(help_text="kg/m³")


class VolumeCorrection(ApiView):
    serializer_class = CtlSerializer
    tag = "surveys"

    @extend_schema(parameters=[CtlQuery])
    def ctl(self, request: Request) -> Response:
        try:
            found = correction(**self.query(CtlQuery))
        except ValueError as error:
            raise ValidationError(str(error), code="out-of-range") from None
        return self.one({"ctl": found.vcf, "base_density": from_float(found.base_density, 1)})
