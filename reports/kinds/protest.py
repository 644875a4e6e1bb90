"""A letter of protest over a vessel/shore difference."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import User
from metrology.rules import EDITION
from metrology.transfers.checks import Check
from metrology.transfers.factors import Transfer
from reports.kinds.base import Contents, Issue, Present
from reports.models import Capacity, Standing
from reports.subjects import Subject
from vessels.models import Vessel
from voyages import transfers
from voyages.corrections import has_lost_figures, is_corrected_since
from voyages.headlines import grave_warnings


@dataclass(frozen=True)
class Protest(Contents):
    transfer: Transfer
    check: Check
    barge_nets: dict[int, Decimal]
    # The log entry that held these very figures at issue, if one did.
    entry_id: int | None
    addressee: str
    port: str = ""
    cargo: str = ""
    remarks: str = ""

    KIND = "protest"
    PREFIX = "LOP"
    TEMPLATE = "reports/pdf/protest.html"
    SIGNERS = (Capacity.VESSEL,)
    ONE_PAGE = True
    HAS_CAUTIONS = True

    @classmethod
    def of(cls, user: User, vessel: Vessel, stated: Mapping[str, Any], **letter: Any) -> "Protest":
        check = transfers.check(user, vessel, stated)
        if not check.over_tolerance:
            raise ValidationError(_("The difference is within the tolerance."), code="in-tolerance")
        transfer = transfers.transfer_of(vessel, stated)
        logged = _logged(vessel, transfer, check)
        nets = dict(stated.get("barges") or {})
        return cls(Subject.of(vessel), transfer, check, nets, min(logged, default=None), **letter)

    @property
    def title(self) -> str:
        return _("Letter of protest of %(date)s") % {"date": self.transfer.date}

    @property
    def series(self) -> str:
        return f"protest {self.transfer.direction} {self.transfer.date} {self.check.vessel_net:.3f}"

    @property
    def last_day(self) -> datetime.date:
        return self.transfer.date

    @property
    def cautions(self) -> list[str]:
        return grave_warnings({code for part in self.check.parts for code in part.factor.warnings})

    def results(self) -> dict[str, Any]:
        difference = self.check.governing
        return {
            "figure": f"{difference.quantity.normalize():f} {self.check.unit}",
            "percent": str(difference.percent),
        }

    def figure_today(self, present: Present | None = None) -> str | None:
        if present is None:
            # The letter holds its factors, but not the log that they came from.
            return super().figure_today() if self.rules == EDITION else None
        parts = transfers.corrected_parts(present.vessel, self.transfer, self.barge_nets)
        return str(replace(self, check=replace(self.check, parts=parts)).results()["figure"])

    def standing(self, present: Present, issue: Issue) -> Standing:
        vessel = present.vessel
        if self.entry_id and self.entry_id not in _logged(vessel, self.transfer, self.check):
            return Standing.CHANGED
        if has_lost_figures(vessel, self.transfer, self.check.shore_tcv, issue.at):
            return Standing.CHANGED
        try:
            parts = transfers.corrected_parts(vessel, self.transfer, self.barge_nets, self.rules)
        except ValidationError:  # The tow has other barges now.
            return Standing.CHANGED
        same = [p.factor.value for p in parts] == [p.factor.value for p in self.check.parts]
        if same:
            return Standing.CURRENT
        is_news = issue.is_signed and not is_corrected_since(vessel, issue.at)
        return Standing.OVERTAKEN if is_news else Standing.CHANGED


def _logged(vessel: Vessel, transfer: Transfer, check: Check) -> list[int]:
    entries = vessel.entry_set.filter(
        voided=False, direction=transfer.direction, date=transfer.date, shore_tcv=check.shore_tcv
    )
    return [entry.pk for entry in entries if entry.net == transfer.vessel_net]
