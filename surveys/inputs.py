"""What the services take. A name that is left out keeps its default, or its stored value."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from typing import TypedDict

from surveys.surveying import Readings


class Header(TypedDict, total=False):
    kind: str
    direction: str
    voyage: str
    date: datetime.date
    port: str
    draft_forward: Decimal
    draft_aft: Decimal
    heel: Decimal
    group: str
    gauged_by: str
    water_by: str
    base: str
    edition: str
    sediment_pct: Decimal


class SurveyFacts(Header, total=False):
    # By the tank's name.
    readings: Mapping[str, Readings]


class ShoreFacts(TypedDict, total=False):
    """What a log entry needs and no survey knows."""

    shore_tcv: Decimal | None
    basis: str
    gauging: str
    inspection_company: str
