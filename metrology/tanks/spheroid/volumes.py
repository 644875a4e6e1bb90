"""From the profile and the field measurements to the table."""

import datetime
import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from lingo import gettext as _
from metrology.ranges import require_within
from metrology.rounding import from_float, rounded
from metrology.rules import EDITION
from metrology.tanks.spheroid.profile import Arc, require_sound
from metrology.tanks.spheroid.units import INCHES, METRIC, Units
from metrology.tanks.tables import Gauge, Table

CUBIC_INCHES_PER_BARREL = 9702
MOST_HEIGHT = 2400
_MM_PER_INCH = 25.4
# Per °F: the first value, its rise per band, and the bands' upper ends from -70 °F on.
_EXPANSION = {
    "steel": (6.0e-6, 0.1e-6, (-21, 28, 78, 128, 177, 227, 276, 326, 376, 425)),
    "aluminium": (12.2e-6, 0.2e-6, (-11, 49, 109, 169, 229, 289, 349, 409)),
}


@dataclass(frozen=True)
class Strapping:
    """An outside circumference, set against the drawing's inside radius at that height.

    >>> round(Strapping(129.490, 0.294, 20.5774278).factor, 7)
    1.0003424
    """

    circumference_ft: float
    plate_in: float
    drawing_radius_ft: float
    # Where the shell slopes, the plate is thicker horizontally, by Rcv / Ldb.
    slope: float = 1.0
    # The drawing radius was taken from the arcs, not typed.
    from_profile: bool = False

    @property
    def factor(self) -> float:
        inside = self.circumference_ft / math.tau - self.plate_in * self.slope / 12
        return inside / self.drawing_radius_ft


@dataclass(frozen=True)
class Deadwood:
    """A fitting that adds to the tank, or displaces liquid."""

    name: str
    shape: str  # horizontal or upright cylinder, or spread
    adds: bool
    low: float
    high: float = 0
    diameter: float = 0
    length: float = 0
    barrels: float = 0

    def below(self, height: float) -> float:
        """Barrels up to this height; negative if it displaces."""
        depth, radius = max(height - self.low, 0), self.diameter / 2
        if self.shape == "horizontal":
            angle = 2 * math.acos(1 - min(depth, self.diameter) / radius)
            volume = (
                radius**2 * (angle - math.sin(angle)) / 2 * self.length / CUBIC_INCHES_PER_BARREL
            )
        elif self.shape == "upright":
            volume = (
                math.pi * radius**2 * min(depth, self.high - self.low) / CUBIC_INCHES_PER_BARREL
            )
        else:
            volume = self.barrels * min(depth / (self.high - self.low), 1)
        return volume if self.adds else -volume


@dataclass(frozen=True)
class Notes:
    """What is printed and checked, but does not enter the sums. Release 0.1.0 kept none of it."""

    technician: str = ""
    instruments: str = ""
    datum_above_base: float | None = None
    # North, east, south and west, above the base capacity line.
    drip_heights: tuple[float, ...] = ()
    # Where the circumferences were taken, above the datum.
    drip_height: float | None = None
    equator_height: float | None = None
    date: datetime.date | None = None


@dataclass(frozen=True)
class Spheroid:
    """Heights are above the datum."""

    arcs: tuple[Arc, ...]
    equator: Strapping
    drip_bar: Strapping | None = None
    # The drip bar's factor holds up to here, and the equator's above.
    switch_height: float = 0
    barrels_below_datum: float = 0
    deadwood: tuple[Deadwood, ...] = ()
    shell_temp_f: float = 60
    metal: str = "steel"
    datum_elevation: float = 0
    whole_height: float | None = None
    steps_per_inch: int = 1
    # With a step in millimetres, the working and the table are metric.
    step_mm: int | None = None
    notes: Notes = field(default=Notes(), compare=False)

    @property
    def units(self) -> Units:
        return METRIC if self.step_mm else INCHES

    def still_states(self, earlier: "Spheroid") -> bool:
        """Equal in its notes too, if the earlier record kept any."""
        return self == earlier and earlier.notes in (Notes(), self.notes)


@dataclass(frozen=True)
class Slice:
    """Running totals in barrels up to `top`."""

    top: float
    radius: float
    barrels: float
    shell: float
    deadwood: float
    thermal: float

    @property
    def total(self) -> float:
        return self.shell + self.deadwood + self.thermal


def slices(tank: Spheroid) -> Iterator[Slice]:
    """Each slice is a cylinder of its mid-height radius."""
    require_sound(tank.arcs)
    height, least, most = (tank.units.value(z, "in") for z in (tank.arcs[-1].high, 1, MOST_HEIGHT))
    require_within(height, float(least), float(most), _("The tank's height"), tank.units.name("in"))
    for strapping in filter(None, (tank.equator, tank.drip_bar)):
        require_within(strapping.factor, 0.9, 1.1, _("A field factor"), "")
    shell, bottom = tank.barrels_below_datum, 0.0
    for top in _tops(tank):
        middle = (bottom + top) / 2
        arc = next(arc for arc in tank.arcs if middle <= arc.high)
        strapping = tank.drip_bar if tank.drip_bar and middle < tank.switch_height else tank.equator
        radius = arc.radius_at(middle) * strapping.factor
        barrels = math.pi * radius**2 * (top - bottom) / CUBIC_INCHES_PER_BARREL
        shell, bottom = shell + barrels, top
        deadwood = sum(item.below(top) for item in tank.deadwood)
        yield Slice(top, radius, barrels, shell, deadwood, (shell + deadwood) * growth(tank, top))


def _tops(tank: Spheroid) -> list[float]:
    height = tank.arcs[-1].high
    if tank.step_mm:
        # A metric table ends on the last whole millimetre.
        last = math.floor(round(height * _MM_PER_INCH, 3))
        return [mm / _MM_PER_INCH for mm in (*range(tank.step_mm, last, tank.step_mm), last)]
    counts = range(1, math.ceil(height * tank.steps_per_inch) + 1)
    return [min(count / tank.steps_per_inch, height) for count in counts]


def capacity_table(tank: Spheroid, rules: int = EDITION) -> Table:
    """The editions differ in how a record's arcs are fitted, and agree from the record on."""
    rows = [(one.top, one.total) for one in slices(tank)]
    rows.insert(0, (0, tank.barrels_below_datum * (1 + growth(tank, 0))))
    if tank.step_mm:
        millimetres = tuple(rounded(METRIC.value(height, "in"), 0) for height, _volume in rows)
        cubic_metres = tuple(rounded(METRIC.value(volume, "bbl"), 3) for _height, volume in rows)
        return Table(Gauge.INNAGE, "mm", "m3", millimetres, cubic_metres)
    heights = tuple(from_float(height, 3) for height, _volume in rows)
    volumes = tuple(
        from_float(volume, 2 if tank.steps_per_inch == 1 else 3) for _height, volume in rows
    )
    return Table(Gauge.INNAGE, "in", "bbl", heights, volumes, in_feet=True)


def growth(tank: Spheroid, height: float) -> float:
    """K (ts - 60 °F), with K = 3 alpha / (3 - 2 H/D): the closed form for a sphere."""
    first, rise, ends = _EXPANSION[tank.metal]
    require_within(tank.shell_temp_f, -70, ends[-1], _("The shell temperature"), "°F")
    alpha = first + rise * sum(round(tank.shell_temp_f) > end for end in ends)
    whole = tank.whole_height or tank.datum_elevation + tank.arcs[-1].high
    return (
        3
        * alpha
        / (3 - 2 * min((tank.datum_elevation + height) / whole, 1))
        * (tank.shell_temp_f - 60)
    )
