from copy import copy
from typing import Any

from django.db.models import Q, QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import ApiView
from accounts.models import User
from core.api.serializers import ModelSerializer, Serializer
from vessels import selectors, services
from vessels.access import Right, vessel_for, visible_vessels
from vessels.api.base import Listed, RecordSerializer, RecordViews, facts_in
from vessels.models import Event, Tank, TankGroup, Vessel


@extend_schema_field(int)
class Own(serializers.PrimaryKeyRelatedField[Any]):
    """An id among what the view's `choices_for` offers. Other ids do not exist."""

    def get_queryset(self) -> QuerySet[Any]:
        field: Any = self.parent if not self.field_name else self
        return self.context["view"].choices_for(field.field_name)

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(serializers.IntegerField().run_validation(data))


class VesselSerializer(ModelSerializer):
    barges = Own(many=True, required=False, help_text="For a tow: its barges' ids")
    officers = serializers.ListField(
        child=serializers.CharField(), required=False, write_only=True, help_text="Usernames"
    )
    reason = serializers.CharField(
        max_length=500,
        write_only=True,
        required=False,
        allow_blank=True,
        help_text="For a change of capacity. Without it the history says that none was given",
    )

    class Meta:
        model = Vessel
        read_only_fields = ("id", "version", "revision")
        fields = (
            *read_only_fields,
            "name",
            "imo",
            "kind",
            "unit",
            "capacity",
            "former_names",
            "barges",
            "officers",
            "reason",
        )

    def validate_officers(self, usernames: list[str]) -> list[User]:
        field = serializers.SlugRelatedField(
            "username", queryset=self.context["view"].user.company.people
        )
        return [field.to_internal_value(username) for username in usernames]


class VesselQuery(Serializer):
    imo = serializers.CharField(required=False)
    sites = serializers.BooleanField(required=False, help_text="List shore sites instead")


class Vessels(ApiView):
    queryset = Vessel.objects.none()
    serializer_class = VesselSerializer
    lookup_url_kwarg = "vessel_id"

    def choices_for(self, name: str) -> QuerySet[Vessel]:
        return visible_vessels(self.user)

    @extend_schema(parameters=[VesselQuery])
    def list(self, request: Request) -> Response:
        found = visible_vessels(self.user).prefetch_related("barges")
        asked, is_site = self.query(VesselQuery), Q(kind=Vessel.Kind.SITE)
        found = found.filter(is_site if asked.get("sites") else ~is_site)
        if "imo" in request.query_params:
            imo = asked.get("imo", "").upper().removeprefix("IMO").strip()
            found = found.filter(imo=imo).exclude(imo="")
        return self.many(found)

    def create(self, request: Request) -> Response:
        # Whoever may add nothing is refused before the body is looked at.
        services.require_may_add(self.user, site=True)
        return self.one(services.add_vessel(self.user, **facts_in(self.valid())), 201)

    def retrieve(self, request: Request, vessel_id: int) -> Response:
        return self.one(vessel_for(self.user, vessel_id))

    def partial_update(self, request: Request, vessel_id: int) -> Response:
        vessel = vessel_for(self.user, vessel_id, Right.MANAGE)
        with self.if_match(copy(vessel)) as version:
            return self.one(
                services.update_vessel(self.user, vessel, version, **self.valid(partial=True))
            )


class TankSerializer(ModelSerializer):
    class Meta:
        model = Tank
        read_only_fields = ("id", "version")
        fields = (*read_only_fields, "name", "capacity", "in_service")


class Tanks(Listed):
    queryset = Tank.objects.none()
    serializer_class = TankSerializer
    writes = Right.KEEP_TANKS
    tag = "tanks"

    def visible(self) -> QuerySet[Tank]:
        return selectors.tanks(self.user, self.vessel)

    def create(self, request: Request, vessel_id: int) -> Response:
        return self.one(services.add_tanks(self.user, self.vessel, [self.valid()])[0], 201)

    def partial_update(self, request: Request, vessel_id: int, pk: int) -> Response:
        tank = self.get_object()
        with self.if_match(copy(tank)) as version:
            return self.one(
                services.update_tank(self.user, tank, version, **self.valid(partial=True))
            )


class TankGroupSerializer(ModelSerializer):
    tanks = Own(many=True, allow_empty=False)

    class Meta:
        model = TankGroup
        fields = ("id", "name", "tanks")


class TankGroups(Listed):
    """Posting a name again replaces that group's tanks."""

    queryset = TankGroup.objects.none()
    serializer_class = TankGroupSerializer
    tag = "tanks"

    def choices_for(self, name: str) -> QuerySet[Tank]:
        return selectors.tanks(self.user, self.vessel)

    def visible(self) -> QuerySet[TankGroup]:
        return self.vessel.tank_groups.prefetch_related("tanks")

    def create(self, request: Request, vessel_id: int) -> Response:
        return self.one(services.name_tank_group(self.user, self.vessel, **self.valid()), 201)


class EventSerializer(RecordSerializer):
    class Meta(RecordSerializer.Meta):
        model = Event
        fields = (*Event.FACTS, *RecordSerializer.Meta.fields)


class Events(RecordViews):
    """Dry docks and changes in service."""

    queryset = Event.objects.none()
    serializer_class = EventSerializer
    tag = "log"

    def visible(self) -> QuerySet[Event]:
        return selectors.events(self.user, self.vessel)

    def add(self, facts: dict[str, Any]) -> Event:
        return services.add_event(self.user, self.vessel, **facts)
