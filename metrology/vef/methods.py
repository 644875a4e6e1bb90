"""What sets the five methods apart, as data."""

from dataclasses import dataclass, replace
from decimal import Decimal

from lingo import gettext, gettext_noop
from metrology.vef.records import Change, Ground

MOST_VOYAGES = 20
GROSS_LOW, GROSS_HIGH = Decimal("0.98000"), Decimal("1.02000")
SOUND_LOW, SOUND_HIGH = Decimal("0.9950"), Decimal("1.0050")


def is_gross(ratio: Decimal) -> bool:
    """Off by more than 2 % (17.9 §8.2)."""
    return not GROSS_LOW <= ratio <= GROSS_HIGH


@dataclass(frozen=True, slots=True)
class Method:
    key: str
    name: str
    reference: str
    cuts_off_at: frozenset[Change]
    excludes: frozenset[Ground]
    fewest: int = 5
    uses_dixon: bool = False
    is_iso: bool = False
    whole_quantities: bool = False
    mixes_units: bool = False

    @property
    def label(self) -> str:
        return gettext(self.name)

    @property
    def source(self) -> str:
        return gettext(self.reference)

    @property
    def screens_gross_errors(self) -> bool:
        return not self.is_iso

    @property
    def excluded_take_places(self) -> bool:
        """API lists the last twenty voyages; ISO never collects those it would exclude."""
        return not self.is_iso


API = Method(
    key="api",
    name=gettext_noop("API 17.9"),
    reference=gettext_noop("API MPMS 17.9 / EI HM 49, 2nd edition (2012), sections 8 and 9"),
    cuts_off_at=frozenset(Change),
    excludes=frozenset(Ground) - {Ground.ACTIVE_SHORE_TANK},
)
API_ALTERNATE = replace(
    API,
    key="api-alternate",
    name=gettext_noop("API 17.9 alternate"),
    reference=gettext_noop("API MPMS 17.9 / EI HM 49, 2nd edition (2012), Annex D"),
    uses_dixon=True,
    mixes_units=True,
)
API_2019 = Method(
    key="api-2019",
    name=gettext_noop("API 17.9 (2019)"),
    reference=gettext_noop(
        "API MPMS 17.9 (2019) as described in the OGC Level 2 inspectors' handbook, chapter 14; "
        "the edition's own text was not seen"
    ),
    cuts_off_at=frozenset({Change.STRUCTURE, Change.TABLES, Change.EQUIPMENT}),
    excludes=frozenset({Ground.VESSEL_BASIS, Ground.ACTIVE_SHORE_TANK, Ground.AGREED}),
    whole_quantities=True,
)
# Where `API_2019` goes on to when it gives no VEF. It cannot be chosen.
API_2019_FALLBACK = replace(
    API_2019, name=gettext_noop("API 17.9 (2019) alternate"), uses_dixon=True, mixes_units=True
)
ISO_1 = Method(
    key="iso-1",
    name=gettext_noop("ISO 13740 method 1"),
    reference=gettext_noop("ISO 13740:1998, Method 1"),
    cuts_off_at=frozenset({Change.STRUCTURE}),
    excludes=frozenset({Ground.VESSEL_BASIS, Ground.MAIDEN, Ground.AGREED}),
    is_iso=True,
)
ISO_2 = replace(
    ISO_1,
    key="iso-2",
    name=gettext_noop("ISO 13740 method 2"),
    reference=gettext_noop("ISO 13740:1998, Method 2 (referee method)"),
    fewest=8,
    uses_dixon=True,
)

METHODS = {method.key: method for method in (API, API_ALTERNATE, API_2019, ISO_1, ISO_2)}
