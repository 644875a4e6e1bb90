"""A tank's calibration certificate, with its capacity table and the record behind it."""

import datetime
from dataclasses import dataclass, fields
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.models import CapacityTable, Instrument, LiquidRun
from calibration.services.tables import freeze
from calibration.workings import LiquidSheet, SpheroidSheet
from core.frozen import from_json
from metrology import vef
from metrology.tanks.liquid import sheet
from metrology.tanks.liquid.record import Run
from metrology.tanks.spheroid import volumes
from metrology.tanks.tables import Table
from reports.kinds.base import Contents, Issue, Present
from reports.models import Capacity, Standing
from reports.pdf.table_pages import Page, pages_of
from reports.subjects import Subject
from vessels.access import Right
from vessels.history import label, shown

_REQUIRED = (
    *("gauge_location", "reference_point", "reference_height", "gauging_method"),
    *("reference_temperature", "method", "calibrated_on", "valid_until", "uncertainty_pct"),
)


@dataclass(frozen=True)
class Header:
    gauge_location: str
    reference_point: str
    reference_height: Decimal | None
    gauging_method: str
    reference_temperature: str
    method: str
    datum_elevation: Decimal | None
    class_validation: str
    calibrated_on: datetime.date | None
    valid_until: datetime.date | None
    uncertainty_pct: Decimal | None
    instruments: str
    notes: str
    tank_length_m: Decimal | None
    gauge_from_aft_m: Decimal | None
    ship_length_m: Decimal | None


@dataclass(frozen=True)
class FieldRecord:
    """A run's record and calculation sheet. It prints alone, or behind a certificate."""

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

    @property
    def sheet(self) -> LiquidSheet | SpheroidSheet | None:
        if self.liquid:
            return LiquidSheet(self.liquid)
        return SpheroidSheet(self.spheroid) if self.spheroid else None

    @property
    def particulars(self) -> list[tuple[str, str]]:
        run = LiquidRun(**{name: getattr(self.liquid, name) for name in LiquidRun.STATED})
        return [(label(run, name), text) for name in run.STATED if (text := shown(run, name))]

    @property
    def instruments(self) -> list[Instrument]:
        return [Instrument(**vars(one)) for one in self.liquid.instruments] if self.liquid else []


def header_fault(stored: CapacityTable) -> str:
    missing = [label(stored, name) for name in _REQUIRED if not shown(stored, name)]
    message = _("A certificate needs these in the table's header: %(items)s.")
    return message % {"items": "; ".join(missing)} if missing else ""


@dataclass(frozen=True)
class Certificate(Contents):
    table_id: int
    tank: str
    number: int
    header: Header
    table: Table
    liquid: Run | None = None
    spheroid: volumes.Spheroid | None = None

    KIND = "capacity-table"
    PREFIX = "CAL"
    TEMPLATE = "reports/pdf/certificate.html"
    SIGNERS = (Capacity.CALIBRATOR, Capacity.INSPECTOR)
    ISSUER = Right.CALIBRATE

    @classmethod
    def of(cls, stored: CapacityTable) -> "Certificate":
        return cls(
            Subject.of(stored.tank.vessel),
            stored.pk,
            stored.tank.name,
            stored.number,
            Header(**{field.name: getattr(stored, field.name) for field in fields(Header)}),
            stored.table,
            stored.liquid and from_json(Run, stored.liquid),
            stored.spheroid and from_json(volumes.Spheroid, stored.spheroid),
        )

    @classmethod
    def freezing(cls, stored: CapacityTable) -> "Certificate":
        """For issuing: the header must be complete, and from here on the table never changes."""
        stored = CapacityTable.objects.get(pk=stored.pk)
        if fault := header_fault(stored):
            raise ValidationError(fault, code="incomplete-header")
        freeze(stored)
        return cls.of(stored)

    @property
    def title(self) -> str:
        return _("Tank %(tank)s, table %(number)d") % {"tank": self.tank, "number": self.number}

    @property
    def series(self) -> str:
        return f"table {self.tank}"

    @property
    def last_day(self) -> datetime.date | None:
        return self.header.calibrated_on

    @property
    def valid_until(self) -> datetime.date | None:
        return self.header.valid_until

    def results(self) -> dict[str, Any]:
        """The figure is recomputed from the field record, where there is one."""
        table = self.table
        again = (
            sheet.capacity_table(self.liquid)
            if self.liquid
            else volumes.capacity_table(self.spheroid)
            if self.spheroid
            else table
        )
        # The last digit may differ between versions of the interpolating library.
        digit = Decimal(1).scaleb(-table.places)
        pairs = zip(again.volumes, table.volumes, strict=False)
        follows = again.heights == table.heights and all(abs(a - b) <= digit for a, b in pairs)
        return {
            "figure": f"{(table if follows else again).capacity:f} {table.volume_unit}",
            "rows_follow": follows,
        }

    def standing(self, present: Present, issue: Issue) -> Standing:
        own = CapacityTable.objects.filter(pk=self.table_id)
        if own.filter(state=CapacityTable.State.SUPERSEDED).exists():
            return Standing.REPLACED
        later = CapacityTable.objects.filter(tank__in=own.values("tank"), pk__gt=self.table_id)
        # This one never was in force, and may yet be, so it is not superseded for good.
        if later.filter(state=CapacityTable.State.IN_FORCE).exists():
            return Standing.PASSED_OVER
        calibrated, today = self.header.calibrated_on or issue.at.date(), timezone.localdate()
        rebuilt = (event for event in present.log.events if vef.Change.STRUCTURE in event.changes)
        if any(calibrated < event.start and event.effective <= today for event in rebuilt):
            return Standing.REBUILT
        return Standing.CURRENT

    @property
    def items(self) -> list[tuple[str, str]]:
        stored = CapacityTable(**vars(self.header))
        units = dict.fromkeys(("reference_height", "datum_elevation"), f" {self.table.height_unit}")
        return [
            (label(stored, name), text and text + units.get(name, ""))
            for name in stored.STATED
            if (text := shown(stored, name))
            or name in (*_REQUIRED, "datum_elevation", "class_validation")
        ]

    @cached_property
    def pages(self) -> list[Page]:
        return list(pages_of(self.table))

    @property
    def record(self) -> FieldRecord:
        return FieldRecord(self.subject, self.tank, self.liquid, self.spheroid)
