"""What the checks and services take. What is left out, or None, gets its default."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Required, TypedDict


class StatedTransfer(TypedDict, total=False):
    direction: Required[str]
    vessel_tcv: Required[Decimal]
    date: datetime.date
    voyage: str
    unit: str
    obq_rob: Decimal | None
    shore_tcv: Decimal
    tanks: Sequence[str]
    capacity_pct: Decimal | None
    method: str
    use_load_factor: bool
    # For a tow: each barge's net quantity, by her id.
    barges: Mapping[int, Decimal]


class StatedShipToShip(StatedTransfer, total=False):
    role: Required[str]
    other_vessel: Required[str]
    other_net: Required[Decimal]
    other_vef: Decimal | None
    mother_governs: bool


class StatedActiveTank(StatedTransfer):
    static: Sequence[Decimal]


class StatedFigure(TypedDict, total=False):
    direction: str
    voyage: str
    date: datetime.date
    unit: str
    shore_tcv: Decimal
    basis: str
    cargo: str
    reference: str
