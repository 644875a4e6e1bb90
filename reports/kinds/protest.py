"""A letter of protest over a vessel/shore difference."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import User
from metrology import vef
from metrology.rules import EDITION, SECOND
from metrology.transfers.checks import Check
from metrology.transfers.factors import Factor, Source, Transfer
from reports.kinds.base import Contents, Issue, Present
from reports.models import Capacity, Standing
from reports.subjects import Subject
from transfers import checks
from transfers.corrections import has_lost_figures, is_logged_otherwise, log_without_news
from transfers.inputs import StatedTransfer
from vessels.models import Vessel
from voyages.form_marks import form_marks
from voyages.headlines import grave_warnings
from voyages.logs import log_of
from voyages.models.entries import share_of_capacity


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
    # The log behind its factor had a change with no reason.
    lacks_a_reason: bool = False

    KIND = "protest"
    PREFIX = "LOP"
    TEMPLATE = "reports/pdf/protest.html"
    SIGNERS = (Capacity.VESSEL,)
    ONE_PAGE = True
    HAS_CAUTIONS = True

    @classmethod
    def of(cls, user: User, vessel: Vessel, stated: StatedTransfer, **letter: Any) -> "Protest":
        check = checks.check(user, vessel, stated)
        if not check.over_tolerance:
            raise ValidationError(_("The difference is within the tolerance."), code="in-tolerance")
        transfer = checks.transfer_of(vessel, stated)
        logged = _logged(vessel, transfer, check)
        nets = dict(stated.get("barges") or {})
        letter["lacks_a_reason"] = _lacks_a_reason(vessel, transfer, check)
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
        found = grave_warnings({code for part in self.check.parts for code in part.factor.warnings})
        if self.lacks_a_reason:
            found.insert(0, _("The record behind it was changed with no reason given."))
        return found

    def results(self) -> dict[str, Any]:
        difference = self.check.governing
        return {
            "figure": f"{difference.quantity.normalize():f} {self.check.unit}",
            "percent": str(difference.percent),
        }

    def figure_today(
        self, present: Present | None = None, issue: Issue | None = None
    ) -> str | None:
        if present is None:
            # The letter holds its factors, but not the log that they came from.
            return super().figure_today() if self.rules == EDITION else None
        vessel = present.vessel
        parts = checks.corrected_parts(vessel, self._transfer_today(vessel), self.barge_nets)
        by_own = checks.corrected_parts(vessel, self.transfer, self.barge_nets, self.rules)
        if [part.factor.value for part in parts] == [part.factor.value for part in by_own]:
            # Whatever has moved its factor since, it was not the rules.
            return str(self.results()["figure"])
        return str(replace(self, check=replace(self.check, parts=parts)).results()["figure"])

    def standings(self, present: Present, issue: Issue) -> list[Standing]:
        vessel = present.vessel
        if self.entry_id and self.entry_id not in _logged(vessel, self.transfer, self.check):
            return [Standing.CHANGED]
        if has_lost_figures(vessel, self.transfer, self.check.shore_tcv, issue.at):
            return [Standing.CHANGED]
        for barge in vessel.barges.filter(pk__in=self.barge_nets):
            hers = replace(self.transfer, vessel_net=self.barge_nets[barge.pk])
            if has_lost_figures(barge, hers, None, issue.at):
                return [Standing.CHANGED]
        try:
            if not self._has_its_factors(vessel, log_of):
                as_then = partial(log_without_news, since=issue.at, day=self.transfer.date)
                is_news = issue.is_signed and self._has_its_factors(vessel, as_then)
                return [Standing.OVERTAKEN if is_news else Standing.CHANGED]
        except ValidationError:  # The tow has other barges now.
            return [Standing.CHANGED]
        differs = is_logged_otherwise(vessel, self.transfer, self.check.shore_tcv, issue.at)
        return [Standing.OVERTAKEN if differs else Standing.CURRENT]

    def _transfer_today(self, vessel: Vessel) -> Transfer:
        """The first edition did not note whether the share of capacity was stated."""
        transfer = self.transfer
        own = share_of_capacity(None, transfer.vessel_net, vessel.capacity_in(transfer.unit))
        if self.rules >= SECOND or transfer.capacity_pct not in (None, own):
            return transfer
        return replace(transfer, capacity_pct=own, is_share_stated=False)

    def _has_its_factors(self, vessel: Vessel, read_log: checks.LogReader) -> bool:
        parts = checks.corrected_parts(vessel, self.transfer, self.barge_nets, self.rules, read_log)
        return [p.factor.value for p in parts] == [p.factor.value for p in self.check.parts]


def _lacks_a_reason(vessel: Vessel, transfer: Transfer, check: Check) -> bool:
    owners = [vessel] if len(check.parts) == 1 else vessel.barges.all()
    for owner, part in zip(owners, check.parts, strict=True):
        direction = vef.Direction.LOAD if part.factor.is_borrowed else transfer.direction
        log = log_of(owner)
        for scope in _scopes_tried(transfer, part.factor):
            result = vef.calculate(log, vef.Query(transfer.date, direction, transfer.method, scope))
            if form_marks(owner, result).lacks_a_reason:
                return True
        # The capacity decides whether it is a part cargo at all.
        changes = () if transfer.is_share_stated else owner.capacity_changes.all()
        if any(change.is_unexplained for change in changes):
            return True
    return False


def _scopes_tried(transfer: Transfer, factor: Factor) -> Iterator[vef.Scope]:
    """Ending a narrower factor moves a transfer's as surely as altering the one that is used."""
    sources = {factor.source, *factor.passed_over}
    if Source.COMPARTMENTAL in sources:
        yield vef.Scope(tanks=transfer.tanks)
    if Source.PARTIAL in sources and factor.similar_pct:
        yield vef.Scope(True, *factor.similar_pct)
    if Source.PARTIAL in sources and not factor.is_of_similar:
        yield vef.Scope(partial=True)
    if factor.source not in (Source.COMPARTMENTAL, Source.PARTIAL):
        yield vef.Scope()


def _logged(vessel: Vessel, transfer: Transfer, check: Check) -> list[int]:
    entries = vessel.entry_set.filter(
        voided=False, direction=transfer.direction, date=transfer.date, shore_tcv=check.shore_tcv
    )
    return [entry.pk for entry in entries if entry.net == transfer.vessel_net]
