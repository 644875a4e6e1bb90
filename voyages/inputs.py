"""What the services take. A name that is left out keeps its default, or its stored value."""

import datetime
from collections.abc import Sequence
from decimal import Decimal
from typing import TypedDict


class EntryFacts(TypedDict, total=False):
    direction: str
    voyage: str
    date: datetime.date
    port: str
    cargo: str
    gauging: str
    unit: str
    vessel_tcv: Decimal
    obq_rob: Decimal
    capacity_pct: Decimal | None
    shore_tcv: Decimal | None
    basis: str
    same_vcf: bool | None
    # Names of tanks, or of a group.
    tanks: Sequence[str]
    exclusion: str
    comments: str
    officer: str
    inspection_company: str
    arrival_figures: bool
    active_shore_tank: bool


class AgreementFacts(TypedDict, total=False):
    kind: str
    direction: str
    date: datetime.date
    parties: str
    grounds: str
    voyage: str
    voyage_date: datetime.date | None
    ratio: Decimal | None
    applies_from: datetime.date | None
