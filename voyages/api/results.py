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
    vef_without = Figure(
        allow_null=True,
        help_text="The factor, to five places, had this voyage been excluded. Null if it is "
        "excluded or a gross error already, or there is no VEF with it or without it",
    )


class VefIntervalSerializer(Serializer):
    low = Figure()
    high = Figure()
    scatter_pct = Figure(help_text="The standard deviation of the ratios")


class VefInfluenceSerializer(Serializer):
    voyage = serializers.CharField(
        allow_null=True, help_text="The one that moves it most; null if all are indispensable"
    )
    vef_without = Figure(allow_null=True)
    move = Figure(allow_null=True, help_text="Between vef_without and vef_5_places, unsigned")
    indispensable = serializers.ListField(
        child=serializers.CharField(), help_text="Without any one of these there is no VEF"
    )


class VefShiftSerializer(Serializer):
    recent = serializers.IntegerField(help_text="The count of voyages since the shift")
    earlier = serializers.IntegerField()
    change_pct = Figure(help_text="Their median ratio less that of the earlier ones")
    message = serializers.CharField()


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
    interval = VefIntervalSerializer(
        allow_null=True, help_text="95 %, from scatter only. Null without a VEF or the log"
    )
    influence = VefInfluenceSerializer(
        allow_null=True, help_text="How far one voyage moves it. Null without a VEF or the log"
    )
    shift = VefShiftSerializer(
        allow_null=True, help_text="If recent ratios have shifted. Null without the log"
    )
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
