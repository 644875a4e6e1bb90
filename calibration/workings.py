"""A liquid run's record worked out, for pages, print and the API alike."""

from collections import defaultdict
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import accumulate

from lingo import gettext as _
from lingo import number
from metrology.rounding import from_float
from metrology.tanks.liquid import standard_sheet
from metrology.tanks.liquid.checks import Check, field_checks, in_groups
from metrology.tanks.liquid.procedure import procedure_checks
from metrology.tanks.liquid.record import Run, dose_plan
from metrology.tanks.liquid.sheet import BadDose, Line, calculation_sheet, starting_total
from metrology.tanks.liquid.units import Units, shown, units_of, with_unit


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
            checks = [Check("impossible", str(error), error.number or None, has_failed=True)]
            if 0 < error.number < len(self.record.doses):
                message = _("Later doses are not checked until dose %(dose)d is corrected.")
                checks.append(Check("unchecked", message % {"dose": error.number}))
            return lines, checks

    @property
    def lines(self) -> list[Line]:
        return self._worked[0]

    @cached_property
    def checks(self) -> list[Check]:
        return [*self.field_checks, *procedure_checks(self.record, self.lines)]

    @cached_property
    def field_checks(self) -> list[Check]:
        return [*self._worked[1], *field_checks(self.record, self.lines)]

    @property
    def general_checks(self) -> list[Check]:
        return [check for check in self.checks if check.dose is None]

    @property
    def failures(self) -> list[str]:
        """Why it cannot be certified."""
        return in_groups(check for check in self.checks if check.has_failed)

    @property
    def departures(self) -> list[str]:
        """What needs the calibrator's reason."""
        return in_groups(one for one in self.checks if one.is_fault and not one.has_failed)

    @property
    def units(self) -> Units:
        return units_of(self.record.in_barrels)

    @property
    def doses(self) -> list[tuple[int, list[str], list[Check]]]:
        """Each with its number, its cells as in Annex B, and its checks."""
        run, units, by_dose = self.record, self.units, defaultdict(list)
        for check in self.checks:
            by_dose[check.dose].append(check)
        total, found = run.meter_start_l if run.standard == "meter" else Decimal(0), []
        for count, dose in enumerate(run.doses, start=1):
            amounts = [_("Resumed"), ""]
            if dose.amount is not None:
                before, total = total, dose.amount + (0 if run.standard == "meter" else total)
                amounts = [shown(units.volume, total - before), shown(units.volume, total)]
            heights = (shown(units.height, one) for one in (dose.height_mm, dose.second_height_mm))
            cells = [
                *amounts,
                *(shown(units.temperature, t, 1) for t in (dose.standard_temp_c, dose.tank_temp_c)),
                " / ".join(filter(None, heights)),
                shown(units.temperature, dose.ambient_temp_c, 1),
                shown(units.height, dose.reference_height_mm),
                *([shown(units.flow, dose.flow_l_min)] if run.standard == "meter" else []),
            ]
            found.append((count, cells, by_dose[count]))
        return found

    @property
    def caption(self) -> str:
        run, units = self.record, self.units
        words = _("NC 1068 Table %(table)s. The table's temperature, tsq, is %(tsq)s.") % {
            "table": standard_sheet.table_name(run),
            "tsq": with_unit(units.temperature, run.reference_temp_c),
        }
        if run.standard == "meter":
            words += " " + _("Meter factor %(factor)s.") % {"factor": number(run.meter_factor)}
        if any(line.is_resumption for line in self.lines):
            words += " " + _("After an interruption, all that is in the tank is multiplied by Ctd.")
        if len(self.lines) == len(run.doses) and (start := starting_total(run)):
            volume = with_unit(units.volume, from_float(start, 2), 2)
            words += " " + _("In the tank at the start: %(volume)s.") % {"volume": volume}
        return words

    @property
    def headings(self) -> list[str]:
        return [column.heading for column in standard_sheet.columns(self.record)]

    @property
    def rows(self) -> list[list[str]]:
        columns = standard_sheet.columns(self.record)
        return [[column.cell(line) for column in columns] for line in self.lines]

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
    def planned(self) -> list[tuple[str, str]]:
        """The plan in the run's units."""
        volume, places = self.units.volume, 2 if self.record.in_barrels else 0
        return [
            (with_unit(volume, dose, places), with_unit(volume, total, places))
            for dose, total in self.plan
        ]

    @property
    def next_planned(self) -> tuple[str, str] | None:
        done = sum(dose.amount is not None for dose in self.record.doses)
        return self.planned[done] if done < len(self.plan) else None
