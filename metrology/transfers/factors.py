"""Which factor applies to a transfer, and why."""

import datetime
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum

from lingo import gettext as _
from metrology.vef import METHODS, Direction, Entry, Log, Query, Result, Scope, calculate
from metrology.vef.selection import PART_CARGO_BELOW


@dataclass(frozen=True)
class Transfer:
    direction: Direction
    date: datetime.date
    unit: str
    vessel_net: Decimal
    voyage: str = ""
    tanks: tuple[str, ...] = ()
    capacity_pct: Decimal | None = None
    method: str = "api"
    # Common practice, but not the standard's; so only ever by choice.
    use_load_factor: bool = False


class Source(StrEnum):
    COMPARTMENTAL = "compartmental"
    PARTIAL = "partial"
    WHOLE = "whole"
    AGREED = "agreed"
    STATED = "stated"
    NONE = "none"


@dataclass(frozen=True)
class Factor:
    value: Decimal | None
    source: Source
    name: str = "VEF"
    method: str = "api"
    qualifying: int = 0
    # Narrower scopes that the transfer falls in, but that have no valid VEF.
    passed_over: tuple[Source, ...] = ()
    is_borrowed: bool = False

    @property
    def why(self) -> str:
        sentences = [
            {
                Source.COMPARTMENTAL: _("The compartmental %(name)s of these tanks (§10.4)"),
                Source.PARTIAL: _("The partial %(name)s, as this is a part cargo (§10.5.1)"),
                Source.WHOLE: _("The whole-vessel %(name)s"),
                Source.AGREED: _("The ratio agreed for want of a valid %(name)s (§10.2.3)"),
                Source.STATED: _("The %(name)s as stated by the other vessel"),
                Source.NONE: _("There is no valid %(name)s and no agreed ratio (§10.2.3)"),
            }[self.source]
            % {"name": self.name}
        ]
        if self.qualifying:
            sentences.append(
                _("It rests on %(count)d other voyages, by %(method)s")
                % {"count": self.qualifying, "method": METHODS[self.method].label}
            )
        if Source.COMPARTMENTAL in self.passed_over:
            sentences.append(_("These tanks have no valid compartmental VEF"))
        if Source.PARTIAL in self.passed_over:
            sentences.append(_("There is no valid partial VEF"))
        if self.is_borrowed:
            sentences.append(
                _("VEFL is used at a discharge by choice, which 17.9 does not provide for")
            )
        return ". ".join(sentences) + "."


def choose_factor(log: Log, transfer: Transfer) -> Factor:
    """The narrowest valid VEF as of the transfer's date, never one that includes the transfer."""
    borrowed = transfer.use_load_factor and transfer.direction == Direction.DISCHARGE
    direction = Direction.LOAD if borrowed else transfer.direction
    query = Query(transfer.date, direction, transfer.method, without_voyage=transfer.voyage)
    # An unfinished voyage is left off, while still counting as the first after a dry dock.
    entries = (replace(e, shore_tcv=None) if _is_itself(e, transfer) else e for e in log.entries)
    log = replace(log, entries=tuple(entries))

    scopes = {Source.COMPARTMENTAL: Scope(tanks=transfer.tanks)} if transfer.tanks else {}
    if transfer.capacity_pct is not None and transfer.capacity_pct < PART_CARGO_BELOW:
        scopes[Source.PARTIAL] = Scope(partial=True)
    passed_over: tuple[Source, ...] = ()

    def factor(result: Result, value: Decimal | None, source: Source) -> Factor:
        count = len(result.qualifying) if result.vef else 0
        return Factor(value, source, result.name, transfer.method, count, passed_over, borrowed)

    for source, scope in scopes.items():
        if (result := calculate(log, replace(query, scope=scope))).vef:
            return factor(result, result.vef, source)
        passed_over += (source,)
    whole = calculate(log, query)
    if whole.vef:
        return factor(whole, whole.vef, Source.WHOLE)
    agreed = whole.agreed_ratio
    return (
        factor(whole, agreed.ratio, Source.AGREED) if agreed else factor(whole, None, Source.NONE)
    )


def _is_itself(entry: Entry, transfer: Transfer) -> bool:
    """Catches the transfer even if its voyage number was left out or mistyped."""
    if entry.direction != transfer.direction or entry.date is None:
        return False
    if entry.date == transfer.date and not transfer.voyage:
        return True
    return entry.net == transfer.vessel_net and abs(entry.date - transfer.date).days <= 7
