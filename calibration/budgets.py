"""A liquid calibration's uncertainty in its table's units, for pages, print and the API alike."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _

from calibration.models import CapacityTable
from calibration.soundness import record_of
from core.charts import Chart, Point, Series
from metrology.rounding import from_float, rounded
from metrology.tanks.liquid.record import Run
from metrology.tanks.liquid.uncertainty import Budget, Uncertainty, source_name
from metrology.tanks.liquid.units import Units, units_of
from metrology.tanks.tables import Table

_CHART_POINTS = 300


@dataclass(frozen=True)
class Share:
    name: str
    standard: Decimal
    # Of the variance.
    percent: Decimal


@dataclass(frozen=True)
class Stated:
    volume: Decimal
    expanded: Decimal
    percent: Decimal | None
    shares: list[Share]


class TableUncertainty:
    """Raises `ValueError` if the record lacks what it takes, or for a level outside the table."""

    def __init__(self, run: Run, table: Table) -> None:
        self.table, self._found = table, Uncertainty(run)
        self.units: Units = units_of(run.in_barrels)
        self._places = 3 if run.in_barrels else 1

    @classmethod
    def of(cls, stored: CapacityTable) -> "TableUncertainty":
        if not isinstance(run := record_of(stored), Run):
            raise ValueError(_("Only a liquid calibration's uncertainty is worked out."))
        return cls(run, stored.table)

    @cached_property
    def of_rows(self) -> list[Decimal]:
        budgets = (self._found.at(self._millimetres(height)) for height in self.table.heights)
        return [self._volume(budget.expanded, self._places) for budget in budgets]

    @cached_property
    def full(self) -> Stated:
        top = self.table.heights[-1]
        return self._stated(self._found.at(self._millimetres(top)), self.table.capacity)

    @property
    def largest(self) -> tuple[Decimal, Decimal]:
        """With its level."""
        return max(zip(self.of_rows, self.table.heights, strict=True))

    def delivery(self, start: Decimal, end: Decimal) -> Stated:
        volume = abs(self.table.volume_at(end) - self.table.volume_at(start))
        budget = self._found.between(self._millimetres(start), self._millimetres(end))
        return self._stated(budget, rounded(volume, self.table.places))

    @property
    def chart(self) -> Chart:
        rows = list(zip(self.table.heights, self.of_rows, strict=True))
        every = len(rows) // _CHART_POINTS + 1
        points = [Point(*row) for row in (*rows[:-1:every], rows[-1])]
        title = _("Uncertainty at k = 2, %(unit)s") % {"unit": self.units.volume.name}
        axis = f"{_('Innage')}, {self.units.height.name}"
        return Chart(title, [Series("U", "first", points, line=True)], x_label=axis)

    def _stated(self, budget: Budget, volume: Decimal) -> Stated:
        shares = [
            Share(
                source_name(source),
                self._volume(part, self._places + 1),
                from_float(100 * (part / budget.standard) ** 2, 1),
            )
            for source, part in budget.parts
        ]
        percent = None if budget.percent is None else from_float(budget.percent, 3)
        return Stated(volume, self._volume(budget.expanded, self._places), percent, shares)

    def _millimetres(self, height: Decimal) -> float:
        """A table in inches rounds its ends, so they may lie a hair outside the points."""
        low, high = self._found.span
        return min(max(float(self.units.height.to_metric(height)), low), high)

    def _volume(self, litres: float, places: int) -> Decimal:
        return rounded(self.units.volume.exact(litres), places)
