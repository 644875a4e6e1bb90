"""A run's record worked out, for pages, print and the API alike."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import accumulate

from calibration.charts import Drawing, profile_drawing
from lingo import gettext as _
from lingo import number
from metrology.rounding import from_float
from metrology.tanks.liquid import payload
from metrology.tanks.liquid.checks import Check, field_checks
from metrology.tanks.liquid.record import Dose, Run, dose_plan
from metrology.tanks.liquid.sheet import BadDose, Line, calculation_sheet
from metrology.tanks.spheroid import profile, volumes


@dataclass(frozen=True)
class LiquidSheet:
    record: Run

    @cached_property
    def _worked(self) -> tuple[list[Line], list[Check]]:
        """A dose that cannot be worked stops the sheet there, and is itself a check."""
        try:
            return calculation_sheet(self.record), []
        except BadDose as error:
            before = replace(self.record, doses=self.record.doses[: error.number - 1])
            lines = calculation_sheet(before) if error.number else []
            checks = [Check("impossible", str(error), error.number or None)]
            if 0 < error.number < len(self.record.doses):
                message = _("Later doses are not checked until dose %(dose)d is corrected.")
                checks.append(Check("unchecked", message % {"dose": error.number}))
            return lines, checks

    @property
    def lines(self) -> list[Line]:
        return self._worked[0]

    @cached_property
    def checks(self) -> list[Check]:
        return [*self._worked[1], *field_checks(self.record, self.lines)]

    @property
    def general_checks(self) -> list[Check]:
        return [check for check in self.checks if check.dose is None]

    @property
    def doses(self) -> list[tuple[int, Dose, list[Check]]]:
        numbered = enumerate(self.record.doses, start=1)
        return [
            (n, dose, [check for check in self.checks if check.dose == n]) for n, dose in numbered
        ]

    @property
    def headings(self) -> list[str]:
        return list(payload.headings(self.record).values())

    @property
    def rows(self) -> list[tuple[int, list[str]]]:
        def shown(value: Decimal | None) -> str:
            return "" if value is None else number(value, max(-int(value.as_tuple().exponent), 0))

        return [(line.number, [*map(shown, payload.cells(line).values())]) for line in self.lines]

    @property
    def plan(self) -> list[tuple[Decimal, Decimal]]:
        """Each planned dose, and what the meter should read after it."""
        run = self.record
        doses = (
            dose_plan(run.nominal_capacity_l)
            if run.nominal_capacity_l and run.shape == "horizontal"
            else []
        )
        return list(zip(doses, list(accumulate(doses, initial=run.meter_start_l))[1:], strict=True))

    @property
    def next_planned(self) -> tuple[Decimal, Decimal] | None:
        done = sum(dose.amount is not None for dose in self.record.doses)
        return self.plan[done] if done < len(self.plan) else None


@dataclass(frozen=True)
class SpheroidSheet:
    record: volumes.Spheroid

    @cached_property
    def _worked(self) -> tuple[list[volumes.Slice], str]:
        try:
            return list(volumes.slices(self.record)), ""
        except ValueError as error:
            return [], str(error)

    @property
    def slices(self) -> list[volumes.Slice]:
        return self._worked[0]

    @property
    def top(self) -> volumes.Slice | None:
        return self.slices[-1] if self.slices else None

    @property
    def each_foot(self) -> list[volumes.Slice]:
        return [one for one in self.slices if one.top % 12 == 0 or one is self.top]

    @property
    def warnings(self) -> list[str]:
        return [
            *filter(None, [self._worked[1]]),
            *(jump.message for jump in profile.jumps(self.record.arcs)),
        ]

    @property
    def drawing(self) -> Drawing:
        return profile_drawing(self.record.arcs)

    @property
    def deadwood(self) -> list[tuple[volumes.Deadwood, Decimal]]:
        top = self.record.arcs[-1].high
        return [(item, from_float(item.below(top), 4)) for item in self.record.deadwood]
