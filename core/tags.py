"""Template filters, available everywhere without `load`."""

import datetime
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django import forms, template

import lingo
from core.forms import NumberField

register = template.Library()
register.simple_tag(lingo.decimal_mark)


@register.filter
def num(value: Decimal | int | float | str | None, places: int | None = None) -> str:
    """A figure in the reader's language; nothing for a missing one."""
    return "" if value is None or value == "" else lingo.number(Decimal(str(value)), places)


@register.filter
def signed(value: Decimal | None, places: int | None = None) -> str:
    text = num(value, places).replace("-", "−")
    return f"+{text}" if value and value > 0 else text


@register.filter
def day(value: datetime.date | None) -> str:
    """Year-month-day reads the same in every port."""
    return value.strftime("%Y-%m-%d") if value else ""


@register.filter
def moment(value: datetime.datetime | None) -> str:
    return value.astimezone(datetime.UTC).strftime("%Y-%m-%d %H:%M UTC") if value else ""


@register.filter
def unit(value: str) -> str:
    return {"l": "L", "gal": "US gal"}.get(value) or value.replace("m3", "m³")


@register.filter
def item(container: Any, key: Any) -> Any:
    return container[key]


@register.filter
def join_text(values: Iterable[str]) -> str:
    """Unlike `join`, leaves escaping to whatever comes next."""
    return ", ".join(values)


@register.filter
def figure(text: str | None) -> str:
    """A stored figure such as "1.0011" or "5357.38 bbl", with its digits as they are."""
    digits, _space, unit_name = (text or "").partition(" ")
    return f"{num(digits, len(digits.partition('.')[2]))} {unit(unit_name)}".strip()


@register.filter
def takes_figures(form: forms.BaseForm) -> bool:
    return any(isinstance(field, NumberField) for field in form.fields.values())
