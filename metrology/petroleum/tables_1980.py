"""The 1980 petroleum measurement tables 54 and 6 (ISO 91-1)."""

import math
from decimal import Decimal

from lingo import gettext as _
from metrology.ranges import require_within
from metrology.rounding import rounded

# Up to and including this density at 15 °C: K0, K1, K2.
_TABLE_54 = {
    "A": ("610.5", [("1075.0", 613.9723, 0.0, 0.0)]),
    "B": (
        "653.0",
        [
            ("770.0", 346.4228, 0.4388, 0.0),
            ("787.5", 2680.3206, 0.0, -0.00336312),
            ("838.5", 594.5418, 0.0, 0.0),
            ("1075.0", 186.9696, 0.4862, 0.0),
        ],
    ),
    "D": ("800", [("1164", 0.0, 0.6278, 0.0)]),
}
# Up to and including this API gravity.
_TABLE_6 = {
    "A": ("0", [("100", 341.0957, 0.0, 0.0)]),
    "B": (
        "0",
        [
            ("37.0", 103.8720, 0.2701, 0.0),
            ("47.9", 330.3010, 0.0, 0.0),
            ("52.0", 1489.0670, 0.0, -0.00186840),
            ("85.0", 192.4571, 0.2438, 0.0),
        ],
    ),
}
Rows = dict[str, tuple[str, list[tuple[str, float, float, float]]]]


def table_54(group: str, density_15: Decimal, celsius: Decimal) -> float:
    """VCF to 15 °C, unrounded. Density is taken to 0.5 kg/m³ and temperature to 0.05 °C.

    alpha = K0/rho² + K1/rho + K2, to 7 places; y = alpha (t - 15); VCF = exp(-y - 0.8 y²).

    >>> round(table_54("B", Decimal(800), Decimal(-40)), 4)
    1.0502
    """
    require_within(celsius, -50, 150, _("The temperature"), "°C")
    density = rounded(density_15 * 2, 0) / 2
    return _factor(
        _constants(_TABLE_54, "54", group, density),
        float(density),
        rounded(celsius * 20, 0) / 20 - 15,
    )


def sixty_to_15(group: str, density_15: Decimal) -> float:
    """Table 54 at exactly 60 °F, which relates barrels to cubic metres. About 0.9995."""
    lowest, rows = _TABLE_54[group]
    density = min(max(rounded(density_15 * 2, 0) / 2, Decimal(lowest)), Decimal(rows[-1][0]))
    return _factor(_constants(_TABLE_54, "54", group, density), float(density), Decimal(5) / 9)


def table_6(group: str, api_gravity: Decimal, fahrenheit: Decimal) -> float:
    """VCF to 60 °F, unrounded. API gravity and temperature are taken to 0.1.

    >>> round(table_6("B", Decimal("56.5"), Decimal("67.5")), 4)
    0.995
    """
    require_within(fahrenheit, -58, 302, _("The temperature"), "°F")
    gravity = rounded(api_gravity, 1)
    constants = _constants(_TABLE_6, "6", group, gravity)
    return _factor(
        constants, 141.5 * 999.012 / (float(gravity) + 131.5), rounded(fahrenheit, 1) - 60
    )


def _constants(table: Rows, name: str, group: str, key: Decimal) -> tuple[float, ...]:
    if group not in table:
        raise ValueError(_("The 1980 table %(table)s is not available.") % {"table": name + group})
    lowest, rows = table[group]
    require_within(
        key, float(lowest), float(rows[-1][0]), _("The density"), "API" if name == "6" else "kg/m³"
    )
    return next(row[1:] for row in rows if key <= Decimal(row[0]))


def _factor(constants: tuple[float, ...], density: float, degrees: Decimal) -> float:
    k0, k1, k2 = constants
    y = round(k0 / density**2 + k1 / density + k2, 7) * float(degrees)
    return math.exp(-y - 0.8 * y * y)
