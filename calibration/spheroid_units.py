"""A spheroid's measurements are stored in the method's units, which their names state. These are
the metric figures that the page and the API take in their place."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import Field

from metrology.tanks.spheroid.units import to_metric

# By stored name: its unit, and its metric name in the API.
TWINS = {
    **{
        f"{name}_in": ("in", f"{name}_mm")
        for name in (
            *("equator_plate", "equator_height", "drip_plate", "drip_height", "switch_height"),
            *("drip_north", "drip_east", "drip_south", "drip_west"),
            *("datum_above_base", "datum_elevation", "whole_height"),
        )
    },
    **{
        name: ("in", f"{name}_mm")
        for name in (
            *("arcs", "diameters", "drip_rcv", "drip_ldb"),
            *("low", "high", "diameter", "length"),
        )
    },
    **{
        f"{place}_{name}_ft": ("ft", f"{place}_{name}_m")
        for place in ("equator", "drip")
        for name in ("circumference", "drawing_radius")
    },
    "barrels_below_datum": ("bbl", "m3_below_datum"),
    "barrels": ("bbl", "m3"),
    "shell_temp_f": ("°F", "shell_temp_c"),
}


def each(change: Callable[[Decimal, str], Decimal], value: Any, unit: str) -> Any:
    """Converts a figure, or rows of them."""
    if isinstance(value, list):
        return [each(change, one, unit) for one in value]
    return None if value is None else change(Decimal(value), unit)


def metric_bounds(field: "Field[Any, Any]") -> dict[str, Any]:
    """So that a refusal speaks in the unit that was typed."""
    unit = TWINS[field.name][0]
    return {
        one.code: Decimal(f"{to_metric(one.limit_value, unit).normalize():f}")
        for one in field.validators
        if isinstance(one, MinValueValidator | MaxValueValidator)
    }
