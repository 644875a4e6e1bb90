"""From observed volumes to standard ones and weights, per tank, per grade and in total."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from decimal import Decimal
from functools import cached_property

from metrology.petroleum.vcf import correction
from metrology.rounding import rounded
from metrology.surveys.gauging import Way
from metrology.tanks.units import convert

ZERO = Decimal(0)
_AIR = Decimal("1.1")


@dataclass(frozen=True)
class Gauged:
    """One tank's readings, and the cubic metres that its table gave for them."""

    tank: str
    table_id: int
    table_number: int
    height_unit: str
    gauge: Decimal
    corrected_gauge: Decimal
    way: Way
    tov: Decimal
    water_gauge: Decimal | None = None
    water_way: Way | None = None
    water: Decimal = ZERO
    temperature: Decimal | None = None
    density: Decimal | None = None
    grade: str = ""
    group: str = "A"


@dataclass(frozen=True)
class Volume:
    """Standard barrels are at 60 °F; standard cubic metres at 15 °C, or 20 °C on that base."""

    m3: Decimal = ZERO
    bbl: Decimal = ZERO

    def __add__(self, other: "Volume") -> "Volume":
        return Volume(self.m3 + other.m3, self.bbl + other.bbl)


@dataclass(frozen=True)
class Quantities:
    """Each figure is rounded once. Totals add the rounded figures, so that a report adds up."""

    tov: Volume = Volume()
    water: Volume = Volume()
    gov: Volume = Volume()
    gsv: Volume = Volume()
    nsv: Volume = Volume()
    tcv: Volume = Volume()
    tonnes_vacuo: Decimal = ZERO
    tonnes_air: Decimal = ZERO

    def __add__(self, other: "Quantities") -> "Quantities":
        return Quantities(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(self)))


@dataclass(frozen=True)
class Line:
    gauged: Gauged
    # None where there is nothing to correct, or no temperature to correct it from.
    vcf: Decimal | None
    quantities: Quantities

    @property
    def is_uncorrected(self) -> bool:
        return self.vcf is None and bool(self.quantities.gov.m3)


@dataclass(frozen=True)
class Tally:
    tanks: tuple[Gauged, ...]
    edition: str
    base: str
    sediment_pct: Decimal = ZERO

    @cached_property
    def lines(self) -> list[Line]:
        """Raises ValueError if a density or temperature is outside the edition's range."""
        return [self.line(tank) for tank in self.tanks]

    @property
    def total(self) -> Quantities:
        return _sum(self.lines)

    @property
    def grades(self) -> dict[str, Quantities]:
        names = dict.fromkeys(line.gauged.grade for line in self.lines if line.gauged.tov)
        return {
            name: _sum(line for line in self.lines if line.gauged.grade == name) for name in names
        }

    def line(self, tank: Gauged) -> Line:
        """GOV = TOV - free water; GSV = GOV × VCF; TCV = GSV + free water; weight = V15 × rho15."""
        gov, vcf = tank.tov - tank.water, None
        metric = at_15 = at_60 = gov
        density = ZERO
        if gov and tank.density is not None and tank.temperature is not None:
            found = correction(self.edition, tank.group, self.base, tank.density, tank.temperature)
            vcf, density = found.vcf, Decimal(found.density_15)
            at_15 = gov * vcf * Decimal(found.base_to_15)
            at_60 = gov * vcf if self.base == "60F" else at_15 / Decimal(found.sixty_to_15)
            metric = at_15 if self.base == "60F" else gov * vcf
        net = 1 - self.sediment_pct / 100
        quantities = Quantities(
            _volume(tank.tov, tank.tov),
            _volume(tank.water, tank.water),
            _volume(gov, gov),
            _volume(metric, at_60),
            _volume(metric * net, at_60 * net),
            _volume(metric + tank.water, at_60 + tank.water),
            rounded(at_15 * density / 1000, 3),
            rounded(at_15 * max(density - _AIR, ZERO) / 1000, 3),
        )
        return Line(tank, vcf, quantities)


def _volume(metric: Decimal, for_barrels: Decimal) -> Volume:
    return Volume(rounded(metric, 3), rounded(convert(for_barrels, "m3", "bbl"), 2))


def _sum(lines: Iterable[Line]) -> Quantities:
    return sum((line.quantities for line in lines), Quantities())
