from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from calibration import selectors
from calibration.services.tables import put_in_force
from core.api.serializers import Serializer
from surveys.table_changes import outlook
from vessels.access import Right
from vessels.api.base import VesselApiView
from vessels.api.vessels import Own
from voyages.api.log import EffectSerializer
from voyages.history import Effect


class InForceSerializer(Serializer):
    tables = Own(many=True, allow_empty=False)
    date = serializers.DateField()
    already_in_use = serializers.BooleanField(
        help_text="For tanks with no table in force here: the vessel has been using these"
    )
    dry_run = serializers.BooleanField(required=False, help_text="Only tell the effect")


class OutlookSerializer(Serializer):
    restarts_history = serializers.BooleanField()
    effects = EffectSerializer(many=True)


class TablesInForce(VesselApiView):
    serializer_class = OutlookSerializer
    writes = Right.KEEP_TANKS
    tag = "tanks"

    def choices_for(self, name: str) -> QuerySet[Any]:
        return selectors.tables(self.user, self.vessel)

    @extend_schema(request=InForceSerializer)
    def put_in_force(self, request: Request, vessel_id: int) -> Response:
        """New tables record a measurement change, which restarts the VEF history."""
        sent = self.valid(InForceSerializer)
        asked = (self.user, self.vessel, sent["tables"], sent["date"], sent["already_in_use"])
        expected = outlook(*asked)
        if not sent.get("dry_run"):
            put_in_force(*asked)
        effects = [Effect(now.name, now.vef, then.vef) for now, then in expected.factors]
        return self.one({"restarts_history": expected.restarts_history, "effects": effects})
