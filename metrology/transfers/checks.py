"""Corrected quantities, and their differences from shore."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from metrology.rounding import rounded
from metrology.transfers.factors import Factor


def places_for(unit: str) -> int:
    return 2 if unit == "bbl" else 3


@dataclass(frozen=True)
class Part:
    """One vessel's net quantity, and the factor that corrects it."""

    vessel: str
    net: Decimal
    unit: str
    factor: Factor

    @property
    def corrected(self) -> Decimal | None:
        """Net / VEF (§10.2).

        >>> from metrology.transfers.factors import Source
        >>> Part("", Decimal(848602), "bbl", Factor(Decimal("1.0011"), Source.WHOLE)).corrected
        Decimal('847669.56')
        """
        if self.factor.value is None:
            return None
        return rounded(self.net / self.factor.value, places_for(self.unit))


@dataclass(frozen=True)
class Difference:
    """A quantity less its reference, also as a percentage of the reference."""

    quantity: Decimal
    reference: Decimal

    @property
    def percent(self) -> Decimal:
        return rounded(self.quantity / self.reference * 100, 3)

    def exceeds(self, tolerance_pct: Decimal) -> bool:
        return abs(self.quantity) * 100 > tolerance_pct * self.reference


@dataclass(frozen=True)
class Corrected:
    """A vessel's quantity; for a tow with no VEF of its own, that of each barge (§10.6)."""

    parts: tuple[Part, ...]

    @property
    def unit(self) -> str:
        return self.parts[0].unit

    @property
    def vessel_net(self) -> Decimal:
        return sum((part.net for part in self.parts), Decimal(0))

    @property
    def corrected(self) -> Decimal | None:
        values = [part.corrected for part in self.parts]
        return None if None in values else sum(filter(None, values), Decimal(0))


@dataclass(frozen=True)
class Check(Corrected):
    shore_tcv: Decimal
    tolerance_pct: Decimal

    @property
    def without_vef(self) -> Difference:
        return Difference(self.vessel_net - self.shore_tcv, self.shore_tcv)

    @property
    def with_vef(self) -> Difference | None:
        corrected = self.corrected
        return None if corrected is None else Difference(corrected - self.shore_tcv, self.shore_tcv)

    @property
    def governing(self) -> Difference:
        return self.with_vef or self.without_vef

    @property
    def over_tolerance(self) -> bool:
        return self.governing.exceeds(self.tolerance_pct)

    @property
    def usual_pct(self) -> Decimal | None:
        """None for barges corrected one by one, whose sum has no history."""
        return self.parts[0].factor.usual_pct if len(self.parts) == 1 else None

    @property
    def is_unusual(self) -> bool | None:
        """For this ship, whatever the tolerance. Judged as shown, to three places."""
        limit = self.usual_pct
        return None if limit is None else abs(self.governing.percent) > limit


@dataclass(frozen=True)
class ShipToShip:
    """Both sides corrected; the daughter's figure governs unless agreed otherwise (§10.3)."""

    daughter: Part
    mother: Part
    mother_governs: bool
    tolerance_pct: Decimal

    @property
    def parts(self) -> tuple[Part, Part]:
        return self.daughter, self.mother

    @property
    def governing(self) -> Part:
        return self.mother if self.mother_governs else self.daughter

    @property
    def quantity(self) -> Decimal | None:
        return self.governing.corrected

    @property
    def difference(self) -> Difference | None:
        """The other side's corrected figure less the governing one."""
        other = (self.daughter if self.mother_governs else self.mother).corrected
        if other is None or not self.quantity:
            return None
        return Difference(other - self.quantity, self.quantity)

    @property
    def over_tolerance(self) -> bool | None:
        return self.difference.exceeds(self.tolerance_pct) if self.difference else None


@dataclass(frozen=True)
class ActiveTank(Corrected):
    """One active shore tank takes what the static ones leave of the whole (§10.5.3, §10.5.4)."""

    static: Sequence[Decimal]

    @property
    def static_total(self) -> Decimal:
        return sum(self.static, Decimal(0))

    @property
    def quantity(self) -> Decimal | None:
        return None if self.corrected is None else self.corrected - self.static_total
