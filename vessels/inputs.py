"""What the services take. A name that is left out keeps its default, or its stored value."""

import datetime
from collections.abc import Sequence
from decimal import Decimal
from typing import TypedDict

from accounts.models import User
from vessels.models import Vessel


class Particulars(TypedDict, total=False):
    name: str
    kind: str
    imo: str
    unit: str
    capacity: Decimal | None
    former_names: list[str]
    officers: Sequence[User]
    barges: Sequence[Vessel]


class TankDetails(TypedDict, total=False):
    name: str
    capacity: Decimal | None
    in_service: bool


class EventFacts(TypedDict, total=False):
    kind: str
    start: datetime.date
    end: datetime.date | None
    changes: list[str]
    next_voyage_unlogged: bool
    next_voyage_unlogged_in_tows: bool | None
    next_voyage_confirmed: bool
    description: str
