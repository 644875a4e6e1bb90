"""Which factor applies to a transfer, and why."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import StrEnum
from itertools import pairwise

from lingo import gettext as _
from lingo import number
from metrology.rules import EDITION, SECOND
from metrology.vef import METHODS, Direction, Entry, Log, Query, Result, Scope, calculate
from metrology.vef.cargoes import loading_of
from metrology.vef.methods import API_2019_FALLBACK, MOST_VOYAGES
from metrology.vef.restating import rough_m3
from metrology.vef.scatter import usual_difference_pct
from metrology.vef.selection import PART_CARGO_BELOW
from metrology.vef.voyages import LONG_GAP, Voyage, gather, voyages_by_direction

# §10.5.1 asks for "similar" part cargoes; ten points of capacity either way is our reading.
SIMILAR_WITHIN = Decimal(10)
SAME_CALL = datetime.timedelta(days=7)
_NEXT_PORT = datetime.timedelta(days=14)
# Two measurements of one parcel differ by less. Beyond it, the transfer is a further grade.
_SAME_PARCEL = Decimal("0.05")
_MOST_SLACK_DAYS = 3
_A_DROP = Decimal("0.001")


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
    # If given, an entry is known as this transfer by its quantity only if it has this shore
    # figure too. Then a check cannot confirm a guess at the vessel's figure.
    known_shore_tcv: Decimal | None = None
    # Otherwise `capacity_pct` is only this quantity's, and its logged voyage may be fuller.
    is_share_stated: bool = True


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
    # For a part cargo: the shares of capacity that count as similar, and whether they sufficed.
    similar_pct: tuple[Decimal, Decimal] | None = None
    is_of_similar: bool = False
    is_fallback: bool = False
    # The transfer was looked for in the log without the help of its quantity.
    is_discreet: bool = False
    # The ship carries part cargoes, and nothing tells whether this is one.
    lacks_share: bool = field(default=False, compare=False)
    is_numbered: bool = field(default=False, compare=False)
    # The codes of its calculation's warnings.
    warnings: tuple[str, ...] = field(default=(), compare=False)
    # 95 % of the ship's corrected differences lie within this. Only on request: it tells of the
    # log, so it is kept from terminals and out of documents.
    usual_pct: Decimal | None = field(default=None, compare=False)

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
        if self.similar_pct and self.source == Source.PARTIAL:
            message = (
                _("It is taken from similar part cargoes, of %(low)s to %(high)s %% of capacity")
                if self.is_of_similar
                else _(
                    "Those of %(low)s to %(high)s %% of capacity give no valid VEF, so it is "
                    "taken from all part cargoes"
                )
            )
            low, high = self.similar_pct
            sentences.append(message % {"low": number(low), "high": number(high)})
        elif self.is_discreet and self.source == Source.PARTIAL:
            sentences.append(
                _("It is taken from similar part cargoes")
                if self.is_of_similar
                else _("Similar ones give no valid VEF, so it is taken from all part cargoes")
            )
        if self.qualifying:
            method = API_2019_FALLBACK if self.is_fallback else METHODS[self.method]
            sentences.append(
                _("It rests on %(count)d other voyages, by %(method)s")
                % {"count": self.qualifying, "method": method.label}
            )
        if Source.COMPARTMENTAL in self.passed_over:
            sentences.append(_("These tanks have no valid compartmental VEF"))
        if Source.PARTIAL in self.passed_over:
            sentences.append(_("There is no valid partial VEF"))
        if self.lacks_share:
            sentences.append(
                _("Its share of capacity is not known, so it is taken for a full cargo")
            )
        if "agreement-before-change" in self.warnings:
            sentences.append(
                _("Caution: the vessel's tanks, tables or gauging have changed since the agreement")
            )
        if self.is_discreet and not self.is_numbered:
            sentences.append(
                _("Any voyage logged close to this date is left out, since it may be this transfer")
            )
            sentences.append(
                _(
                    "Give the vessel's own voyage number, so that only this transfer is left "
                    "out, and one grade of a full cargo is not taken for a part cargo"
                )
            )
        if self.is_borrowed:
            sentences.append(
                _("VEFL is used at a discharge by choice, which 17.9 does not provide for")
            )
        return ". ".join(sentences) + "."


def choose_factor(
    log: Log, transfer: Transfer, rules: int = EDITION, with_scatter: bool = False
) -> Factor:
    """The narrowest valid VEF as of the transfer's date, never one that includes the transfer."""
    borrowed = transfer.use_load_factor and transfer.direction == Direction.DISCHARGE
    direction = Direction.LOAD if borrowed else transfer.direction
    query = Query(transfer.date, direction, transfer.method, without_voyage=transfer.voyage)
    own: tuple[Entry, ...] = ()
    if rules >= SECOND:
        own = _own_loading(log, transfer) if borrowed else _own_voyage(log, transfer)
    share, similar = _share(log, transfer, Voyage(own) if borrowed and own else None), None
    # An unfinished voyage is left off, while still counting as the first after a dry dock.
    itself = {*own, *_lines_that_may_be(transfer, log)}
    entries = (replace(e, shore_tcv=None) if e in itself else e for e in log.entries)
    log = replace(log, entries=tuple(entries))

    scopes = [(Source.COMPARTMENTAL, Scope(tanks=transfer.tanks))] if transfer.tanks else []
    if share is not None and share < PART_CARGO_BELOW:
        if rules >= SECOND:
            low, high = share - SIMILAR_WITHIN, share + SIMILAR_WITHIN
            similar = max(low, Decimal(0)), min(high, PART_CARGO_BELOW)
            scopes.append((Source.PARTIAL, Scope(True, *similar)))
        scopes.append((Source.PARTIAL, Scope(partial=True)))
    tried: list[Source] = []
    shares = (v.capacity_pct for v in voyages_by_direction(log)[direction])
    lacks_share = share is None and any(one and one < PART_CARGO_BELOW for one in shares)

    def factor(result: Result, value: Decimal | None, source: Source) -> Factor:
        return Factor(
            value,
            source,
            result.name,
            transfer.method,
            qualifying=len(result.qualifying) if result.vef else 0,
            passed_over=tuple(dict.fromkeys(other for other in tried if other != source)),
            is_borrowed=borrowed,
            similar_pct=similar,
            is_of_similar=result.query.scope.to_pct is not None,
            is_fallback=result.is_fallback,
            warnings=tuple(dict.fromkeys(_warnings(result, log, transfer))) if value else (),
            is_discreet=transfer.known_shore_tcv is not None,
            lacks_share=lacks_share and source != Source.COMPARTMENTAL,
            is_numbered=bool(transfer.voyage),
            # The scatter of loadings says nothing of a discharge.
            usual_pct=usual_difference_pct(result) if with_scatter and not borrowed else None,
        )

    for source, scope in scopes:
        if (result := calculate(log, replace(query, scope=scope), rules)).vef:
            return factor(result, result.vef, source)
        tried.append(source)
    whole = calculate(log, query, rules)
    if whole.vef:
        return factor(whole, whole.vef, Source.WHOLE)
    agreed = whole.agreed_ratio
    return (
        factor(whole, agreed.ratio, Source.AGREED) if agreed else factor(whole, None, Source.NONE)
    )


def _warnings(result: Result, log: Log, transfer: Transfer) -> Iterator[str]:
    """Those of the calculation, and those that come of applying it on its as-of date."""
    yield from (warning.code for warning in result.warnings)
    day, agreed = result.query.as_of, result.agreed_ratio
    if result.vef is None and agreed and day - agreed.date > LONG_GAP:
        yield "old-agreement"
    if any(event.start < day < event.effective for event in log.events):
        yield "in-dry-dock"
    if _names_another_voyage(log, transfer):
        yield "other-voyage"
    if transfer.known_shore_tcv is None and _may_rest_on_itself(result, log, transfer):
        yield "near-voyage"


def _may_rest_on_itself(result: Result, log: Log, transfer: Transfer) -> bool:
    """Nothing has found it in the log, yet a voyage of nearly its date counts."""
    if log.is_barge or result.query.direction != transfer.direction:
        return False
    own = [entry for entry in log.entries if entry.direction == transfer.direction]
    slack = _slack_days(own, transfer)
    days = (e.date for row in result.qualifying for e in row.voyage.entries if e.date)
    is_near = any(abs(day - transfer.date).days <= slack for day in days)
    return is_near and _logged_voyage(log, transfer) is None


def _names_another_voyage(log: Log, transfer: Transfer) -> bool:
    """Its number leaves a voyage out of the factor, and lends it its share of capacity."""
    voyages = gather(e for e in log.entries if e.direction == transfer.direction)
    named = next((v for v in voyages if v.is_numbered(transfer.voyage, transfer.date)), None)
    if named is None:
        return False
    weighed = [v for v in voyages if any(_has_its_quantity(e, transfer) for e in v.entries)]
    is_far = all(e.date and abs(e.date - transfer.date) > _NEXT_PORT for e in named.entries)
    return is_far or (bool(weighed) and named not in weighed)


def _share(log: Log, transfer: Transfer, loading: Voyage | None) -> Decimal | None:
    """One grade of a full cargo is no part cargo. `loading` is the cargo's, if VEFL is used."""
    own = transfer.capacity_pct
    voyage = None if transfer.is_share_stated else loading or _logged_voyage(log, transfer)
    if voyage is None or voyage.capacity_pct is None:
        return own
    # Comparing sizes would let a terminal feel its way to the vessel's figure.
    if own is None or loading or transfer.known_shore_tcv is not None:
        return max(voyage.capacity_pct, own or Decimal(0))
    ours = rough_m3(transfer.vessel_net, transfer.unit)
    sizes = [rough_m3(entry.net, entry.unit) for entry in voyage.entries]
    is_logged = any(abs(size - ours) <= ours * _SAME_PARCEL for size in (*sizes, sum(sizes)))
    return voyage.capacity_pct if is_logged else voyage.capacity_pct + own


def _logged_voyage(log: Log, transfer: Transfer) -> Voyage | None:
    """By its number, else by a line's quantity, else by a line's date."""
    voyages = gather(e for e in log.entries if e.direction == transfer.direction)
    numbered = [v for v in voyages if v.is_numbered(transfer.voyage, transfer.date)]
    itself = _lines_that_may_be(transfer, log)
    lines = [(e, v) for v in voyages for e in v.entries if e in itself]
    weighed = [voyage for entry, voyage in lines if _has_its_quantity(entry, transfer)]
    # A voyage that is merely near is left out to be safe, but may well be another cargo.
    dated = [voyage for entry, voyage in lines if entry.date == transfer.date]
    return next(iter([*numbered, *weighed, *dated]), None)


def _own_voyage(log: Log, transfer: Transfer) -> tuple[Entry, ...]:
    """The lines of a voyage that add up to the transfer, as its grades or ports do."""
    for voyage in gather(e for e in log.entries if e.direction == transfer.direction):
        is_near = voyage.date and abs(voyage.date - transfer.date) <= SAME_CALL
        fits_shore = transfer.known_shore_tcv in (None, voyage.shore_tcv)
        if is_near and fits_shore and voyage.net == transfer.vessel_net:
            return voyage.entries
    return ()


def _own_loading(log: Log, transfer: Transfer) -> tuple[Entry, ...]:
    """Of a discharge's cargo, however the two logs are numbered."""
    loaded = (e.date for e in log.entries if e.direction == Direction.LOAD and e.date)
    since = max((day for day in loaded if day < transfer.date), default=datetime.date.min)
    # A discharge from before the latest loading is another cargo's, however recent.
    discharges = (
        e for e in log.entries if e.direction == transfer.direction and (e.date or since) > since
    )
    own = (e for e in discharges if e.date and abs(e.date - transfer.date) <= SAME_CALL)
    nearest = min(own, key=lambda e: abs((e.date or transfer.date) - transfer.date), default=None)
    # Whether a guessed quantity still fits aboard would tell a terminal what was loaded.
    net = transfer.vessel_net if transfer.known_shore_tcv is None else _A_DROP
    # The transfer may be in the log already, under another number than the one given.
    numbers = [one for one in (transfer.voyage, nearest.voyage if nearest else "") if one]
    for voyage in numbers or ["?"]:
        discharge = Entry(
            voyage, net, date=transfer.date, direction=transfer.direction, unit=transfer.unit
        )
        if loading := loading_of(discharge, log):
            return loading.entries
    return ()


def _lines_that_may_be(transfer: Transfer, log: Log) -> set[Entry]:
    """Catches the transfer even if its voyage number was left out or mistyped."""
    own = [entry for entry in log.entries if entry.direction == transfer.direction]
    found = {entry for entry in own if _has_its_quantity(entry, transfer)}
    if transfer.voyage:
        return found
    # Where the quantity alone may not serve, the date has to.
    slack = 0 if transfer.known_shore_tcv is None or log.is_barge else _slack_days(own, transfer)
    return found | {e for e in own if e.date and abs(e.date - transfer.date).days <= slack}


def _slack_days(own: list[Entry], transfer: Transfer) -> int:
    """Under half her quickest turn, so that a coaster's last voyage is not taken for this one."""
    days = [v.date for v in gather(own) if v.date and v.date < transfer.date][:MOST_VOYAGES]
    gaps = ((later - earlier).days for later, earlier in pairwise(days) if later > earlier)
    return min([_MOST_SLACK_DAYS, *((gap - 1) // 2 for gap in gaps)])


def _has_its_quantity(entry: Entry, transfer: Transfer) -> bool:
    is_near = entry.date is not None and abs(entry.date - transfer.date) <= SAME_CALL
    fits_shore = transfer.known_shore_tcv in (None, entry.shore_tcv)
    return is_near and fits_shore and entry.net == transfer.vessel_net
