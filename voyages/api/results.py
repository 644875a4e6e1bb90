"""The shape of `metrology.vef.payload.as_json`, for the schema alone."""

from rest_framework import serializers

from core.api.serializers import Figure, Serializer
from metrology import vef
from voyages.models import Direction


class VefVoyageSerializer(Serializer):
    voyage = serializers.CharField()
    date = serializers.DateField(allow_null=True)
    unit = serializers.CharField(allow_null=True)
    vessel_net = Figure()
    shore_tcv = Figure()
    ratio = Figure(allow_null=True)
    status = serializers.ChoiceField([status.value for status in vef.Status])
    reason = serializers.CharField(allow_null=True)


class WarningSerializer(Serializer):
    code = serializers.CharField()
    message = serializers.CharField()


class LeftOffSerializer(WarningSerializer):
    voyages = serializers.ListField(child=serializers.CharField())


class TotalsSerializer(Serializer):
    vessel_net = Figure()
    shore_tcv = Figure()


class DixonEndSerializer(Serializer):
    voyage = serializers.CharField()
    ratio = Figure()
    statistic = Figure(allow_null=True)
    rejected = serializers.BooleanField()


class DixonRoundSerializer(Serializer):
    count = serializers.IntegerField()
    critical = Figure()
    low = DixonEndSerializer()
    high = DixonEndSerializer()


class VefSerializer(Serializer):
    method = serializers.ChoiceField(list(vef.METHODS))
    is_fallback = serializers.BooleanField(help_text="api-2019 went on to its alternate method")
    rules = serializers.IntegerField(help_text="The edition of the rules")
    restated_in = serializers.CharField(allow_null=True)
    direction = serializers.ChoiceField(Direction.choices)
    scope = serializers.CharField()
    as_of = serializers.DateField()
    vef = Figure(allow_null=True, help_text="Vessel/shore; null, with a reason, if none is valid")
    vef_5_places = Figure(allow_null=True)
    reason = serializers.CharField(allow_null=True)
    qualifying = serializers.IntegerField(
        allow_null=True, help_text="Without access to the log, given for today's factor only"
    )
    needed = serializers.IntegerField(allow_null=True)
    average_ratio = Figure(allow_null=True)
    low = Figure(allow_null=True)
    high = Figure(allow_null=True)
    totals = TotalsSerializer(allow_null=True)
    qualifying_totals = TotalsSerializer(allow_null=True)
    voyages = VefVoyageSerializer(many=True, help_text="Empty for a user who may not read the log")
    left_off = LeftOffSerializer(many=True)
    dixon_rounds = DixonRoundSerializer(many=True)
    agreements = serializers.ListField(child=serializers.CharField())
    agreed_ratio = Figure(allow_null=True)
    warnings = WarningSerializer(many=True)
