"""The volume correction factor by either edition, on any base."""

from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from lingo import gettext as _
from metrology.petroleum import tables_1980
from metrology.petroleum.mpms_2004 import Oil, density_of_api
from metrology.rounding import from_float

EDITIONS = ("2004", "1980")
BASES = {"15C": 59.0, "60F": 60.0, "20C": 68.0}


@dataclass(frozen=True)
class Correction:
    """`vcf` is rounded as its edition says; the rest is not."""

    vcf: Decimal
    base_density: float
    density_15: float
    # Volume at 15 °C per volume at the base, and per volume at 60 °F.
    base_to_15: float
    sixty_to_15: float


def correction(
    edition: str,
    group: str,
    base: str,
    density: Decimal,
    temperature: Decimal,
    *,
    observed: bool = False,
    alpha: Decimal | None = None,
) -> Correction:
    """On the 60F base, API gravity and °F; else kg/m³ and °C. The density is at the base, or
    at `temperature` if it is `observed`. Raises ValueError outside the standard's range.

    >>> correction("2004", "B", "15C", Decimal("772.3"), Decimal(15)).vcf
    Decimal('1.00000')
    """
    if edition == "1980":
        if observed or base == "20C":
            raise ValueError(
                _("The 1980 tables are offered only from a density at 15 °C or 60 °F.")
            )
        return _by_1980(group, base, density, temperature)
    if base == "60F":
        fahrenheit, kilograms = float(temperature), density_of_api(float(density))
    else:
        tables_1980.require_within(temperature, -50, 150, _("The temperature"), "°C")
        fahrenheit, kilograms = float(temperature) * 1.8 + 32, float(density)
    oil = _oil(
        group,
        kilograms,
        fahrenheit if observed else BASES[base],
        None if alpha is None else float(alpha),
    )
    at_base, at_15 = oil.ctl(BASES[base]), oil.ctl(BASES["15C"])
    vcf = from_float(oil.ctl(fahrenheit) / at_base, 5)
    return Correction(
        vcf, oil.density_60 * at_base, oil.density_60 * at_15, at_base / at_15, 1 / at_15
    )


@lru_cache(maxsize=256)
def _oil(group: str, density: float, fahrenheit: float, alpha: float | None) -> Oil:
    return (
        Oil(group, density, alpha)
        if fahrenheit == 60
        else Oil.observed(group, density, fahrenheit, 0, alpha)
    )


def _by_1980(group: str, base: str, density: Decimal, temperature: Decimal) -> Correction:
    if base == "15C":
        vcf = from_float(tables_1980.table_54(group, density, temperature), 4)
        return Correction(
            vcf, float(density), float(density), 1, tables_1980.sixty_to_15(group, density)
        )
    vcf = from_float(tables_1980.table_6(group, density, temperature), 4)
    at_60 = 141.5 * 999.012 / (float(density) + 131.5)
    to_15 = tables_1980.sixty_to_15(group, Decimal(at_60 * 1.0005))
    return Correction(vcf, at_60, at_60 / to_15, to_15, to_15)
