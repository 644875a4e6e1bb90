from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework import serializers

from calibration.budgets import TableUncertainty
from calibration.models import CapacityTable
from core.api.serializers import Figure, Number, Serializer


class DeliveryQuery(Serializer):
    start = Number(required=False, help_text="With `end`, the levels of a delivery")
    end = Number(required=False)

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if len(values) == 1:
            raise ValidationError({"end": _("Give both levels of the delivery.")})
        return values


class ShareSerializer(Serializer):
    name = serializers.CharField()
    standard = Figure(help_text="Its standard uncertainty")
    percent = Figure(help_text="Of the variance")


class BudgetSerializer(Serializer):
    volume = Figure()
    expanded = Figure()
    percent = Figure(allow_null=True)
    shares = ShareSerializer(many=True)


class UncertaintySerializer(Serializer):
    rows = serializers.ListField(child=Figure(), help_text="One for each of `figures/`' heights")
    full = BudgetSerializer()
    delivery = BudgetSerializer(allow_null=True)


def uncertainty_of(
    stored: CapacityTable, start: Decimal | None = None, end: Decimal | None = None
) -> dict[str, Any]:
    try:
        found = TableUncertainty.of(stored)
        delivery = None if start is None or end is None else found.delivery(start, end)
    except ValueError as error:
        raise ValidationError(str(error)) from None
    return {"rows": found.of_rows, "full": found.full, "delivery": delivery}
