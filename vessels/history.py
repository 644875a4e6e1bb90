"""Reading the permanent record: what differs between two states of one record."""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from lingo import number
from vessels.models import Record


@dataclass(frozen=True)
class Difference:
    label: str
    before: str
    after: str


def differences(before: Record, after: Record) -> list[Difference]:
    return [
        Difference(label(before, name), shown(before, name), shown(after, name))
        for name in before.FACTS
        if getattr(before, name) != getattr(after, name)
    ]


def label(record: Model, name: str) -> str:
    field: Any = record._meta.get_field(name)
    return str(capfirst(field.verbose_name))


def shown(record: Model, name: str) -> str:
    """A field's value in words and figures, as pages show it."""
    if own := getattr(record, f"show_{name}", None):
        return str(own())
    field: Any = record._meta.get_field(name)
    words = dict(getattr(field, "base_field", field).flatchoices)
    match value := getattr(record, name):
        case None | "":
            return ""
        case bool():
            return _("Yes") if value else _("No")
        case Decimal():
            return number(value)
        case datetime.date():
            return value.isoformat()
        case list():
            return ", ".join(str(words.get(item, item)) for item in value)
    return str(words.get(value, value))
