"""Volume correction by API MPMS 11.1-2004. Densities in kg/m³, temperatures in °F, gauge psi."""

import math
from dataclasses import dataclass

from lingo import gettext as _
from metrology.ranges import require_within

WATER_AT_60F = 999.016
_SHIFT = 0.01374979547
_TO_IPTS_68 = (-0.148759, -0.267408, 1.080760, 1.269056, -4.089591, -1.871251, 7.438081, -3.536296)
_HEAVIEST = 1163.5
# From this density at 60 °F on: K0, K1, K2.
_GROUPS = {
    "A": [(610.6, 341.0957, 0.0, 0.0)],
    "B": [
        (610.6, 192.4571, 0.2438, 0.0),
        (770.3520, 1489.0670, 0.0, -0.00186840),
        (787.5195, 330.3010, 0.0, 0.0),
        (838.3127, 103.8720, 0.2701, 0.0),
    ],
    "D": [(800.9, 0.0, 0.34878, 0.0)],
}


@dataclass(frozen=True)
class Oil:
    """Group A crude, B products, C special (`alpha` per °F is given) or D lubricants."""

    group: str
    density_60: float
    alpha: float | None = None

    def __post_init__(self) -> None:
        require_within(self.density_60, *_range(self.group), _("The density at 60 °F"), "kg/m³")
        if self.group == "C":
            if self.alpha is None:
                raise ValueError(_("Group C needs its expansion coefficient, alpha."))
            require_within(self.alpha, 230e-6, 930e-6, _("Alpha"), "/°F")

    @classmethod
    def observed(
        cls,
        group: str,
        density: float,
        fahrenheit: float,
        psig: float = 0,
        alpha: float | None = None,
    ) -> "Oil":
        """The oil that has this density at this temperature and pressure, by bisection."""

        def seen(density_60: float) -> float:
            oil = cls(group, density_60, alpha)
            return density_60 * oil.ctl(fahrenheit) * oil.cpl(fahrenheit, psig)

        low, high = _range(group)
        require_within(density, seen(low), seen(high), _("The density"), "kg/m³")
        for _halving in range(50):
            middle = (low + high) / 2
            low, high = (middle, high) if seen(middle) < density else (low, middle)
        return cls(group, high, alpha)

    def ctl(self, fahrenheit: float) -> float:
        """From this temperature to 60 °F, unrounded.

        >>> round(Oil("A", density_of_api(17.785)).ctl(-27.7), 9)
        1.033011592
        """
        alpha, rise = self._shifted()[1], _ipts_68(fahrenheit) - 60.0068749
        return math.exp(-alpha * rise * (1 + 0.8 * alpha * (rise + _SHIFT)))

    def cpl(self, fahrenheit: float, psig: float) -> float:
        require_within(psig := max(psig, 0), 0, 1500, _("The pressure"), "psig")
        t = _ipts_68(fahrenheit)
        compressibility = math.exp(
            -1.9947 + 0.00013427 * t + (793920 + 2326 * t) / self._shifted()[0] ** 2
        )
        return 1 / (1 - 1e-5 * compressibility * psig)

    def _shifted(self) -> tuple[float, float]:
        """Density and alpha on the 1968 temperature scale, on which the data were fitted."""
        r = self.density_60
        if self.group == "C":
            alpha = self.alpha or 0
            return r * math.exp(0.5 * alpha * _SHIFT * (1 + 0.4 * alpha * _SHIFT)), alpha
        _from, k0, k1, k2 = next(row for row in reversed(_GROUPS[self.group]) if r >= row[0])
        a = _SHIFT / 2 * (k0 / r**2 + k1 / r + k2)
        b = (2 * k0 + k1 * r) / (k0 + k1 * r + k2 * r**2)
        shifted = r * (1 + math.expm1(a * (1 + 0.8 * a)) / (1 + a * (1 + 1.6 * a) * b))
        return shifted, k0 / shifted**2 + k1 / shifted + k2


def density_of_api(gravity: float) -> float:
    require_within(gravity, -100, 200, _("The API gravity"), "API")
    return 141.5 / (gravity + 131.5) * WATER_AT_60F


def _range(group: str) -> tuple[float, float]:
    # The standard sets none for group C; this only bounds the search.
    return (470, 1300) if group == "C" else (_GROUPS[group][0][0], _HEAVIEST)


def _ipts_68(fahrenheit: float) -> float:
    require_within(round(fahrenheit, 9), -58, 302, _("The temperature"), "°F")
    celsius = (fahrenheit - 32) / 1.8
    correction = sum(a * (celsius / 630) ** power for power, a in enumerate(_TO_IPTS_68, start=1))
    return 1.8 * (celsius - correction) + 32
