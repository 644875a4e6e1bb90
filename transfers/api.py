from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.serializers import (
    Amount,
    Figure,
    ModelSerializer,
    Names,
    Number,
    ReasonSerializer,
    Serializer,
)
from metrology import vef
from metrology.transfers.checks import Part
from metrology.transfers.factors import Source
from transfers import checks, selectors, services
from transfers.models import ShoreFigure
from vessels.access import Right
from vessels.api.base import Listed, VesselApiView
from vessels.models import Unit
from voyages.headlines import grave_warnings
from voyages.models import Direction
from voyages.models.entries import PLAUSIBLE_DAY, above_zero


class BargeNetSerializer(Serializer):
    barge = serializers.IntegerField()
    net = Number(validators=[above_zero])


class TransferSerializer(Serializer):
    direction = serializers.ChoiceField(Direction.choices)
    date = serializers.DateField(
        required=False, validators=PLAUSIBLE_DAY, help_text="Default: today"
    )
    voyage = serializers.CharField(required=False, max_length=40)
    unit = serializers.ChoiceField(Unit.choices)
    vessel_tcv = Number(validators=[above_zero])
    obq_rob = Number(min_value=0, required=False)
    tanks = Names(required=False)
    capacity_pct = Number(min_value=0, max_value=100, required=False)
    method = serializers.ChoiceField(list(vef.METHODS), required=False)
    use_load_factor = serializers.BooleanField(required=False, help_text="VEFL at a discharge")


class TowTransferSerializer(TransferSerializer):
    barges = BargeNetSerializer(many=True, required=False, help_text="Used if a tow has no VEF")

    def validate_barges(self, barges: list[dict[str, Any]]) -> dict[int, Decimal]:
        return {one["barge"]: one["net"] for one in barges}


class StatedCheckSerializer(TowTransferSerializer):
    shore_tcv = Number(validators=[above_zero])


class StatedShipToShipSerializer(TransferSerializer):
    role = serializers.ChoiceField(["daughter", "mother"], help_text="Of this vessel")
    other_vessel = serializers.CharField(max_length=120)
    other_net = Number(validators=[above_zero])
    other_vef = Number(5, 4, min_value=Decimal("0.9"), max_value=Decimal("1.1"), required=False)
    mother_governs = serializers.BooleanField(required=False)


class StatedActiveTankSerializer(TowTransferSerializer):
    static = serializers.ListField(child=Number(validators=[above_zero]), min_length=1)


class PartSerializer(Serializer):
    vessel = serializers.CharField()
    net = Amount()
    vef = Figure(source="factor.value", allow_null=True, help_text="Vessel/shore")
    vef_name = serializers.CharField(source="factor.name")
    vef_source = serializers.ChoiceField(
        [source.value for source in Source], source="factor.source"
    )
    why = serializers.CharField(source="factor.why")
    corrected = Figure(allow_null=True)
    cautions = serializers.SerializerMethodField(help_text="What puts the factor in doubt")

    def get_cautions(self, part: Part) -> list[str]:
        return grave_warnings(part.factor.warnings)


class DifferenceSerializer(Serializer):
    quantity = Amount()
    percent = Figure()


class CorrectedSerializer(Serializer):
    unit = serializers.CharField()
    vessel_net = Amount()
    corrected = Figure(allow_null=True)
    parts = PartSerializer(many=True, help_text="The vessel, or each barge of a tow")


class CheckSerializer(CorrectedSerializer):
    shore_tcv = Amount()
    without_vef = DifferenceSerializer()
    with_vef = DifferenceSerializer(allow_null=True)
    tolerance_pct = Figure(help_text="Of the caller's company")
    over_tolerance = serializers.BooleanField()
    usual_pct = Figure(
        allow_null=True, help_text="95 % of this ship's corrected differences lie within ± this"
    )
    is_unusual = serializers.BooleanField(
        allow_null=True, help_text="Null without a VEF of her own for this direction, or the log"
    )


class ShipToShipSerializer(Serializer):
    quantity = Figure(allow_null=True)
    daughter = PartSerializer()
    mother = PartSerializer()
    mother_governs = serializers.BooleanField()
    difference = DifferenceSerializer(allow_null=True)
    over_tolerance = serializers.BooleanField(allow_null=True)


class ActiveTankSerializer(CorrectedSerializer):
    static_total = Amount()
    quantity = Figure(allow_null=True)


class SummaryQuery(Serializer):
    voyage = serializers.CharField()
    date = serializers.DateField(required=False, help_text="If the number was reused")


class SummarySerializer(Serializer):
    voyage = serializers.CharField()
    unit = serializers.CharField()
    bill_of_lading = Amount()
    obq = Amount()
    sailing = Amount()
    arrival = Amount()
    rob = Amount()
    outturn = Amount()
    load_difference = DifferenceSerializer()
    transit_difference = DifferenceSerializer()
    obq_rob_difference = DifferenceSerializer()
    discharge_difference = DifferenceSerializer()
    total_difference = DifferenceSerializer()


class Transfers(VesselApiView):
    """Calculations only: nothing is stored."""

    reads = Right.SEE
    rights = {"summary": Right.READ_LOG}
    calculations = ("check", "ship_to_ship", "active_tank")
    tag = "transfers"

    @extend_schema(request=StatedCheckSerializer)
    @action(["POST"], detail=False, serializer_class=CheckSerializer)
    def check(self, request: Request, vessel_id: int) -> Response:
        stated = self.valid(StatedCheckSerializer)
        return self.one(checks.check(self.user, self.vessel, stated, with_scatter=True))

    @extend_schema(request=StatedShipToShipSerializer)
    @action(["POST"], detail=False, url_path="ship-to-ship", serializer_class=ShipToShipSerializer)
    def ship_to_ship(self, request: Request, vessel_id: int) -> Response:
        stated = self.valid(StatedShipToShipSerializer)
        return self.one(checks.ship_to_ship(self.user, self.vessel, stated))

    @extend_schema(request=StatedActiveTankSerializer)
    @action(["POST"], detail=False, url_path="active-tank", serializer_class=ActiveTankSerializer)
    def active_tank(self, request: Request, vessel_id: int) -> Response:
        stated = self.valid(StatedActiveTankSerializer)
        return self.one(checks.active_tank(self.user, self.vessel, stated))

    @extend_schema(parameters=[SummaryQuery])
    @action(["GET"], detail=False, serializer_class=SummarySerializer)
    def summary(self, request: Request, vessel_id: int) -> Response:
        return self.one(checks.summary(self.user, self.vessel, **self.query(SummaryQuery)))


class ShoreFigureSerializer(ModelSerializer):
    terminal = serializers.CharField(source="posted_by.company.name", read_only=True)
    answer = serializers.CharField(read_only=True, allow_blank=True)

    class Meta:
        model = ShoreFigure
        read_only_fields = ("id", "status", "posted_at")
        fields = (*ShoreFigure.STATED, *read_only_fields, "terminal", "answer")
        extra_kwargs = {"direction": {"required": True}}


class AcceptanceSerializer(Serializer):
    entry = serializers.IntegerField(required=False, help_text="Needed if several entries match")
    replaces = serializers.IntegerField(
        required=False, help_text="The entry's version, to replace the shore figure it holds"
    )


class ShoreFigures(Listed):
    """A terminal posts; the vessel accepts or declines."""

    queryset = ShoreFigure.objects.none()
    serializer_class = ShoreFigureSerializer
    reads = Right.SEE
    rights = {"create": Right.POST_SHORE_FIGURE}
    tag = "transfers"

    def visible(self) -> QuerySet[ShoreFigure]:
        return selectors.shore_figures(self.user, self.vessel)

    def create(self, request: Request, vessel_id: int) -> Response:
        return self.one(services.post(self.user, self.vessel, **self.valid()), 201)

    @extend_schema(request=AcceptanceSerializer)
    @action(["POST"], detail=True)
    def accept(self, request: Request, vessel_id: int, pk: int) -> Response:
        figure, sent = self.get_object(), self.valid(AcceptanceSerializer)
        services.accept(self.user, figure, sent.get("entry"), sent.get("replaces"))
        return self.one(figure)

    @extend_schema(request=ReasonSerializer)
    @action(["POST"], detail=True)
    def decline(self, request: Request, vessel_id: int, pk: int) -> Response:
        figure = self.get_object()
        services.decline(self.user, figure, **self.valid(ReasonSerializer))
        return self.one(figure)
