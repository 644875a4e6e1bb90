"""Metric fields beside a spheroid's own, each with its unit in its name."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from calibration.models import SpheroidRun
from calibration.spheroid_units import TWINS, each, metric_bounds
from core.api.serializers import ModelSerializer, Number
from metrology.tanks.spheroid.units import from_metric, to_metric


class InEitherUnits(ModelSerializer):
    """Either field of a pair may be sent. The metric ones are answered for a metric run only, so
    a program that knows nothing of them never sends a stale one back."""

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for name, _unit, twin in self._twins():
            stored = self._stored(name)
            options: dict[str, Any] = {"required": False, "help_text": f"In place of `{name}`"}
            if isinstance(fields[name], serializers.ListField):
                row = serializers.ListField(child=Number(), max_length=5)
                fields[twin] = serializers.ListField(child=row, max_length=stored.size, **options)
            else:
                fields[twin] = Number(allow_null=stored.null, **metric_bounds(stored), **options)
            fields[name].required = False
        return fields

    def to_internal_value(self, data: Any) -> Any:
        values = super().to_internal_value(data)
        faults = {}
        for name, unit, twin in self._twins():
            if twin in values:
                if self._needs_units(values):
                    faults["units"] = _("With metric figures, state the units of the table.")
                metric = values.pop(twin)
                if name not in values:
                    values[name] = each(from_metric, metric, unit)
                elif each(to_metric, values[name], unit) != metric:
                    message = _("This and %(other)s differ. Give one of the two.")
                    faults[twin] = message % {"other": name}
            elif name not in values and self._is_required(name):
                refusal = self.fields[name].error_messages["required"]
                faults[name] = serializers.ErrorDetail(str(refusal), "required")
        if faults:
            raise serializers.ValidationError({name: [text] for name, text in faults.items()})
        return values

    def to_representation(self, instance: Any) -> dict[str, Any]:
        answer = super().to_representation(instance)
        if getattr(instance, "run", instance).units == SpheroidRun.Units.METRIC:
            for name, unit, twin in self._twins():
                value = each(to_metric, getattr(instance, name), unit)
                answer[twin] = None if value is None else self.fields[twin].to_representation(value)
        return answer

    def _stored(self, name: str) -> Any:
        model: Any = self.Meta.model
        return model._meta.get_field(name)

    def _twins(self) -> list[tuple[str, str, str]]:
        return [(name, *TWINS[name]) for name in self.Meta.fields if name in TWINS]

    def _needs_units(self, values: dict[str, Any]) -> bool:
        return "units" in self.fields and "units" not in values and not self.root.partial

    def _is_required(self, name: str) -> bool:
        stored = self._stored(name)
        return not (self.root.partial or stored.blank or stored.has_default())
