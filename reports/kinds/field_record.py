"""A run's record and calculation sheet. It prints alone, or behind a certificate."""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _

from calibration.models import Instrument, LiquidRun
from calibration.spheroid_working import SpheroidSheet
from calibration.workings import LiquidSheet
from lingo import number
from metrology.tanks.liquid.procedure import OPERATIONS, Operation
from metrology.tanks.liquid.record import EXPANSION, Run
from metrology.tanks.liquid.units import with_unit
from metrology.tanks.spheroid import volumes
from reports.models import Capacity
from reports.subjects import Subject
from vessels.history import label, shown

Items = list[tuple[str, str]]


@dataclass(frozen=True)
class FieldRecord:
    subject: Subject
    tank: str
    liquid: Run | None = None
    spheroid: volumes.Spheroid | None = None
    # A spheroid's record holds figures only.
    date: datetime.date | None = None
    technician: str = ""

    TEMPLATE = "reports/pdf/field_record.html"
    SIGNERS = (Capacity.CALIBRATOR,)
    ONE_PAGE = False

    @property
    def title(self) -> str:
        return _("Field record of tank %(tank)s") % {"tank": self.tank}

    @cached_property
    def sheet(self) -> LiquidSheet | SpheroidSheet | None:
        if self.liquid:
            return LiquidSheet(self.liquid)
        return SpheroidSheet(self.spheroid) if self.spheroid else None

    @cached_property
    def form(self) -> "AnnexB | None":
        return AnnexB(LiquidSheet(self.liquid)) if self.liquid else None

    @property
    def instruments(self) -> list[Instrument]:
        return [Instrument(**vars(one)) for one in self.liquid.instruments] if self.liquid else []


class AnnexB:
    """The fields of NC 1068's form, in the run's units."""

    def __init__(self, sheet: LiquidSheet) -> None:
        self.record, self.units = sheet.record, sheet.units
        self.run = LiquidRun(**{name: getattr(self.record, name) for name in LiquidRun.STATED})

    @property
    def coefficients(self) -> dict[str, str]:
        run = self.record
        found = {
            "tank": run.tank_expansion or EXPANSION[run.tank_material],
            "tape": EXPANSION[run.tape_material],
            "measure": 3 * EXPANSION[run.measure_material],
        }
        return {part: number(Decimal(f"{value:.9f}")) for part, value in found.items()}

    @property
    def figures(self) -> dict[str, str]:
        """By the name of the record's field. Its ending tells the unit."""
        scales = {"l": self.units.volume, "mm": self.units.height, "c": self.units.temperature}
        endings = ((name, scales.get(name.rpartition("_")[2])) for name in LiquidRun.STATED)
        return {
            name: with_unit(scale, getattr(self.record, name))
            for name, scale in endings
            if scale and name != "step_mm"
        }

    @property
    def tank_data(self) -> Items:
        """§5.1, as far as it is on record."""
        names = ("dimensions", "site_conditions", "service", "service_gauges")
        return [(label(self.run, n), text) for n in names if (text := shown(self.run, n))]

    @property
    def operations(self) -> list[tuple[Operation, str]]:
        run = self.record
        answers = dict.fromkeys(run.met, _("Yes")) | dict.fromkeys(run.not_met, _("No"))
        return [
            (one, answers.get(one.code, ""))
            for one in OPERATIONS.values()
            if one.standard in ("", run.standard) or one.code in run.not_met
        ]

    @property
    def mean_ambient(self) -> str:
        read = [d.ambient_temp_c for d in self.record.doses if d.ambient_temp_c is not None]
        return (
            with_unit(self.units.temperature, sum(read, Decimal(0)) / len(read), 1) if read else ""
        )

    @property
    def conditions(self) -> str:
        run, scale = self.record, self.units.temperature
        liquid = run.liquid_name or self.run.get_liquid_display()
        words = (
            _("By emptying, with %(liquid)s.")
            if run.emptying
            else _("By filling, with %(liquid)s.")
        )
        sentences = [words % {"liquid": liquid.lower() if liquid == _("Water") else liquid}]
        if read := [d.tank_temp_c for d in run.doses if d.tank_temp_c is not None]:
            ends = {"low": with_unit(scale, min(read), 1), "high": with_unit(scale, max(read), 1)}
            is_steady = ends["low"] == ends["high"]
            steady = _("Liquid in the tank at %(low)s.")
            words = steady if is_steady else _("Liquid in the tank from %(low)s to %(high)s.")
            sentences.append(words % ends)
        if self.mean_ambient:
            sentences.append(_("Mean ambient temperature %(mean)s.") % {"mean": self.mean_ambient})
        return " ".join(sentences)
