"""What the services take, by name."""

import datetime
from decimal import Decimal
from typing import TypedDict


class InstrumentDetails(TypedDict, total=False):
    kind: str
    description: str
    serial: str
    certificate: str
    laboratory: str
    valid_until: datetime.date | None
    uncertainty: Decimal | None
    error_pct: Decimal | None
    factor: Decimal | None
    min_flow: Decimal | None
    max_flow: Decimal | None
    nominal_l: Decimal | None
    division_l: Decimal | None
    length_m: Decimal | None
    in_service: bool
