"""Voyages restated in one unit (ISO 13740 clause 3.1.1). Never between volume and weight."""

from dataclasses import replace
from decimal import Decimal

from metrology.rounding import rounded
from metrology.tanks.units import convert
from metrology.vef.records import Entry
from metrology.vef.voyages import Voyage

# Exact by definition: 2,240 pounds of 0.45359237 kg.
TONNES_PER_LONG_TON = Decimal("1.0160469088")
EQUIVALENTS = {"bbl": (convert(Decimal(1), "bbl", "m3"), "m3"), "lt": (TONNES_PER_LONG_TON, "mt")}
_PLACES = 3
# For oil of about 850 kg/m3.
_ROUGH_M3 = {"bbl": Decimal("0.159"), "mt": Decimal("1.18"), "lt": Decimal("1.2")}


def restated(voyage: Voyage, unit: str) -> Voyage:
    """Vessel and shore are multiplied by one factor. Entries that cannot be restated stay."""
    return Voyage(tuple(_entry_in(entry, unit) for entry in voyage.entries))


def conversion(unit: str, to: str) -> Decimal | None:
    """None where there is nothing to convert, or no way to.

    >>> conversion("bbl", "m3"), conversion("bbl", "mt")
    (Decimal('0.158987294928'), None)
    """
    for larger, (size, other) in EQUIVALENTS.items():
        if {unit, to} == {larger, other}:
            return size if unit == larger else 1 / size
    return None


def rough_m3(quantity: Decimal, unit: str) -> Decimal:
    """To compare sizes across any units. Never for a figure that is shown."""
    return quantity * _ROUGH_M3.get(unit, 1)


def _entry_in(entry: Entry, unit: str) -> Entry:
    times = conversion(entry.unit, unit)
    if times is None:
        return entry

    def converted(quantity: Decimal) -> Decimal:
        # A trace must not round to nothing.
        return rounded(quantity * times, _PLACES) or quantity * times

    residue = rounded(entry.obq_rob * times, _PLACES)
    return replace(
        entry,
        unit=unit,
        vessel_tcv=converted(entry.net) + residue,
        obq_rob=residue,
        shore_tcv=entry.shore_tcv and converted(entry.shore_tcv),
    )
