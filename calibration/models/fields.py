from dataclasses import fields
from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models


def figure(label: Any, low: str | int = 0, high: str | int = 10**9, **options: Any) -> Any:
    """A bounded decimal, to nine places. Without a default or `blank=False`, it may be empty."""
    optional = options.pop("blank", "default" not in options)
    if "default" in options:
        options["default"] = Decimal(options["default"])
    bounds = [MinValueValidator(Decimal(low)), MaxValueValidator(Decimal(high))]
    return models.DecimalField(
        label,
        max_digits=19,
        decimal_places=9,
        null=optional,
        blank=optional,
        validators=bounds,
        **options,
    )


def names_in(kind: Any, *but: str) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind) if field.name not in but)
