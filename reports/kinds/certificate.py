"""A tank's calibration certificate, with its capacity table and the record behind it."""

import datetime
import json
from base64 import b64encode
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models.expressions import RawSQL
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Company, Letterhead
from calibration import soundness
from calibration.budgets import TableUncertainty
from calibration.cautions import has_changed_since
from calibration.models import CapacityTable, LiquidRun
from calibration.models.tables import HEADER
from calibration.services.tables import freeze
from calibration.spheroid_working import SpheroidSheet
from calibration.workings import LiquidSheet
from core.frozen import from_json, to_json
from core.tags import unit
from lingo import number
from metrology import vef
from metrology.rules import EDITION, SECOND
from metrology.tanks.liquid import sheet
from metrology.tanks.liquid.checks import in_groups
from metrology.tanks.liquid.procedure import OPERATIONS
from metrology.tanks.liquid.record import Run
from metrology.tanks.liquid.uncertainty import what_it_lacks
from metrology.tanks.spheroid import doubts, volumes
from metrology.tanks.tables import Gauge, Table
from reports.kinds.base import OTHER_ROWS, Contents, Issue, Present
from reports.kinds.field_record import FieldRecord
from reports.models import Capacity, Document, Standing
from reports.pdf.charts import printable
from reports.pdf.table_pages import Page, pages_of
from reports.subjects import Subject
from vessels.access import Right
from vessels.history import label, shown
from vessels.models import Vessel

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
    customer: str = ""


@dataclass(frozen=True)
class Laboratory:
    name: str
    address: str = ""
    # A PNG, in base 64.
    logo: str = ""

    @classmethod
    def of(cls, company: Company) -> "Laboratory":
        found = Letterhead.objects.filter(company=company).first() or Letterhead()
        return cls(company.name, found.address, b64encode(found.logo).decode())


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
    laboratory: Laboratory | None = None
    # The calibrator's, for the departures.
    reason: str = ""
    # The run had changed by then, and the table was not made again.
    is_outdated: bool = False

    KIND = "capacity-table"
    PREFIX = "CAL"
    TEMPLATE = "reports/pdf/certificate.html"
    SIGNERS = (Capacity.CALIBRATOR, Capacity.INSPECTOR)
    ISSUER = Right.CALIBRATE
    HAS_CAUTIONS = True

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
            Laboratory.of(stored.tank.vessel.company),
            is_outdated=has_changed_since(stored),
        )

    @classmethod
    def freezing(cls, stored: CapacityTable, reason: str = "") -> "Certificate":
        """For issuing: the table must be sound, and from here on it never changes."""
        stored = CapacityTable.objects.get(pk=stored.pk)
        if faults := soundness.faults(stored):
            raise ValidationError(faults[0], code="unsound")
        if fault := header_fault(stored):
            raise ValidationError(fault, code="incomplete-header")
        freeze(stored)
        found = cls.of(stored)
        return replace(found, reason=reason.strip()) if found.departures else found

    @classmethod
    def for_verdict(cls, document: Document) -> "Certificate":
        """Without the table's rows, which can be many, or the logo."""
        rest = RawSQL("contents - 'table' - 'laboratory'", [])
        data = Document.objects.values_list(rest, flat=True).get(pk=document.pk)
        return cls.from_json(
            {**json.loads(data), "table": to_json(Table(Gauge.INNAGE, "", "", (), ()))}
        )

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
        table, again = self.table, self._recomputed(self.rules)
        follows = soundness.rows_agree(table, again)
        found: dict[str, Any] = {
            "figure": f"{(table if follows else again).capacity:f} {table.volume_unit}",
            "rows_follow": follows,
        }
        if self.uncertainty:
            found["uncertainty"] = f"{self.uncertainty.full.expanded:f}"
        return found

    def figure_today(
        self, present: Present | None = None, issue: Issue | None = None
    ) -> str | None:
        try:
            again = self._recomputed(EDITION)
        except ValueError:
            return OTHER_ROWS
        if soundness.rows_agree(self.table, again):
            return f"{self.table.capacity:f} {self.table.volume_unit}"
        is_same = again.capacity == self.table.capacity and self.rules != EDITION
        return OTHER_ROWS if is_same else f"{again.capacity:f} {again.volume_unit}"

    def _recomputed(self, rules: int) -> Table:
        if self.liquid:
            return sheet.capacity_table(self.liquid, rules)
        return volumes.capacity_table(self.spheroid, rules) if self.spheroid else self.table

    @cached_property
    def faults(self) -> list[str]:
        record = self.liquid or self.spheroid
        return [*soundness.failures(record), *soundness.disagreements(record, self.header).values()]

    @cached_property
    def departures(self) -> list[str]:
        found = [_("The field record has changed since the table was made.")] * self.is_outdated
        worked, measured = self.record.sheet, self.spheroid and self.spheroid.notes.date
        if measured and measured != self.header.calibrated_on:
            found.append(_("The field record is dated %(date)s.") % {"date": measured})
        if self.spheroid and self.rules >= SECOND:
            found += doubts.unchecked(self.spheroid)
            if not self.header.instruments:
                found.append(_("No instruments are on record, so nothing traces it to a standard."))
        if isinstance(worked, LiquidSheet) and self.rules < SECOND:
            # Its record had no place for the procedure's other operations.
            return in_groups(c for c in worked.field_checks if c.is_fault and not c.has_failed)
        return [*found, *(worked.departures if worked else ())]

    @property
    def cautions(self) -> list[str]:
        if not self.departures:
            return []
        words = (
            _("It departs from the procedure. %(departures)s The calibrator's reason: “%(reason)s”")
            if self.reason
            else _("It departs from the procedure, and no reason is given. %(departures)s")
        )
        return [words % {"departures": " ".join(self.departures), "reason": self.reason}]

    @cached_property
    def uncertainty(self) -> TableUncertainty | None:
        can = self.liquid and not what_it_lacks(self.liquid)
        return TableUncertainty(self.liquid, self.table) if self.liquid and can else None

    def standings(self, present: Present, issue: Issue) -> list[Standing]:
        own = CapacityTable.objects.filter(pk=self.table_id)
        if own.filter(state=CapacityTable.State.SUPERSEDED).exists():
            return [Standing.REPLACED]
        found = []
        run = LiquidRun.objects.filter(pk__in=own.values("liquid_run")).first()
        if run and any(one.is_vital and one.code in run.not_met for one in OPERATIONS.values()):
            found.append(Standing.LEAKED)
        elif run and not self.faults and soundness.failures(run.as_record()):
            found.append(Standing.FAILED)
        elif not self.is_outdated and any(map(self._has_lost_its_record, own)):
            found.append(Standing.AMENDED)
        later = CapacityTable.objects.filter(tank__in=own.values("tank"), pk__gt=self.table_id)
        # This one never was in force, and may yet be, so it is not superseded for good.
        if later.filter(state=CapacityTable.State.IN_FORCE).exists():
            found.append(Standing.PASSED_OVER)
        calibrated, today = self.header.calibrated_on or issue.at.date(), timezone.localdate()
        rebuilt = (event for event in present.log.events if vef.Change.STRUCTURE in event.changes)
        if any(calibrated < event.start and event.effective <= today for event in rebuilt):
            found.append(Standing.REBUILT)
        return found or [Standing.CURRENT]

    def _has_lost_its_record(self, stored: CapacityTable) -> bool:
        """Does no run of the tank bear it out any more?"""
        if not has_changed_since(stored):
            return False
        runs: Any = stored.tank.liquid_runs if self.liquid else stored.tank.spheroid_runs
        work_out: Any = sheet.capacity_table if self.liquid else volumes.capacity_table
        for run in runs.all():
            with suppress(ValueError):
                record = run.as_record()
                is_same = soundness.rows_agree(self.table, work_out(record, self.rules))
                if is_same and not (self.liquid and self._is_less_sure(self.liquid, record)):
                    return False
        return True

    def _is_less_sure(self, signed: Run, now: Run) -> bool:
        if self.rules < SECOND:
            return False
        before, after = (
            {check.code for check in LiquidSheet(run).checks if check.is_fault}
            for run in (signed, now)
        )
        stated, found = map(soundness.uncertainty_pct, (signed, now))
        return bool(after - before) or bool(stated and found and found > stated)

    @property
    def items(self) -> list[tuple[str, str]]:
        """Only those that apply to this kind of tank. One that applies and is empty says so."""
        stored = CapacityTable(height_unit=self.table.height_unit, **vars(self.header))
        form = self.record.form
        if (record := self.liquid or self.spheroid) and not self.faults:
            # Whatever else the header's words say, the figures were made so.
            stored.reference_temperature = self.temperature
            stored.method = soundness.method_of(record)
        run, is_afloat = self.liquid, self.subject.kind != Vessel.Kind.SITE
        owner = (run and run.owner) or self.subject.operator
        found = [(_("Owner"), owner)]
        found += [(_("Customer"), self.header.customer or owner)]
        if run and (place := ", ".join(filter(None, (run.location, run.province)))):
            found.append((_("Location"), place))
        wanted = {*_REQUIRED, *(("datum_elevation", "class_validation") if is_afloat else ())}
        others = {"instruments": _("Further instruments, not in the calculation")}
        labels = others if run and run.instruments else {}
        found += [
            (labels.get(name) or label(stored, name), text)
            for name in (stored.STATED if is_afloat else HEADER)
            if name not in ("customer", "uncertainty_pct")
            if (text := stored.shown_with_unit(name)) or name in wanted
        ]
        if run and form:
            found += [(_("Conditions"), form.conditions), (_("Technician"), run.technician)]
        elif self.spheroid:
            found += SpheroidSheet(self.spheroid).particulars
        return found

    @property
    def temperature(self) -> str:
        if record := self.liquid or self.spheroid:
            return soundness.table_temperature(record)
        return self.header.reference_temperature or "–"

    @property
    def statement(self) -> str:
        table, volume, height = self.table, unit(self.table.volume_unit), self.table.height_unit
        words = _(
            "The tank is tabled by %(gauge)s from %(low)s to %(high)s. Filled to the top of the "
            "table, it holds %(capacity)s at %(temperature)s."
        ) % {
            "capacity": f"{number(table.capacity)} {volume}",
            "temperature": self.temperature,
            "gauge": _("innage") if table.gauge == Gauge.INNAGE else _("ullage"),
            "low": number(table.heights[0]),
            "high": f"{number(table.heights[-1])} {height}",
        }
        stated = self.header.uncertainty_pct
        if found := self.uncertainty:
            most, level = found.largest
            return f"{words} " + _(
                "The expanded uncertainty of that volume is %(full)s (%(percent)s %%) at k = 2, "
                "for about 95 %% coverage. Each row gives its own; the largest is %(most)s, at "
                "%(level)s."
            ) % {
                "full": f"{number(found.full.expanded)} {volume}",
                "percent": number(stated or 0),
                "most": f"{number(most)} {volume}",
                "level": f"{number(level)} {height}",
            }
        own = _(
            "The calibrator states an uncertainty of %(percent)s %%; it is not worked out here."
        )
        return words if stated is None else f"{words} {own % {'percent': number(stated)}}"

    @property
    def chart(self) -> str:
        return printable(self.uncertainty.chart) if self.uncertainty else ""

    @cached_property
    def pages(self) -> list[Page]:
        return list(pages_of(self.table, self.uncertainty.of_rows if self.uncertainty else ()))

    @cached_property
    def record(self) -> FieldRecord:
        return FieldRecord(self.subject, self.tank, self.liquid, self.spheroid)
