"""Applying a vessel's factors to transfers. Nothing here is stored, or discloses the log."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from lingo import number
from metrology import vef
from metrology.rules import EDITION, SECOND
from metrology.transfers.checks import ActiveTank, Check, Part, ShipToShip
from metrology.transfers.factors import SAME_CALL, Factor, Source, Transfer, choose_factor
from metrology.transfers.summary import Summary, summarise
from metrology.vef.voyages import name_key
from transfers.inputs import StatedActiveTank, StatedShipToShip, StatedTransfer
from vessels.access import Right, require, rights
from vessels.models import Vessel
from vessels.selectors import TankGroups
from voyages import selectors
from voyages.logs import log_of
from voyages.models.entries import share_of_capacity

_RECENT = datetime.timedelta(days=30)
BargeNets = Mapping[int, Decimal]
# Gives a vessel's log, by an edition of the rules.
LogReader = Callable[[Vessel, int], vef.Log]


def transfer_of(vessel: Vessel, stated: StatedTransfer) -> Transfer:
    net = stated["vessel_tcv"] - (stated.get("obq_rob") or 0)
    if net <= 0:
        raise ValidationError({"obq_rob": _("OBQ or ROB must be less than the vessel TCV.")})
    unit = stated.get("unit") or vessel.unit
    return Transfer(
        direction=vef.Direction(stated["direction"]),
        date=stated.get("date") or timezone.localdate(),
        unit=unit,
        vessel_net=net,
        voyage=stated.get("voyage") or "",
        tanks=tuple(TankGroups(vessel).expand(stated["tanks"])) if stated.get("tanks") else (),
        capacity_pct=share_of_capacity(stated.get("capacity_pct"), net, vessel.capacity_in(unit)),
        is_share_stated=stated.get("capacity_pct") is not None,
        method=stated.get("method") or "api",
        use_load_factor=bool(stated.get("use_load_factor")),
    )


def check(user: User, vessel: Vessel, stated: StatedTransfer, with_scatter: bool = False) -> Check:
    """`with_scatter` also tells those who may read the log whether the difference is unusual."""
    parts = _parts_for(user, vessel, stated, with_scatter)
    return Check(parts, stated["shore_tcv"], user.company.tolerance_pct)


def ship_to_ship(user: User, vessel: Vessel, stated: StatedShipToShip) -> ShipToShip:
    whole = stated.copy()
    whole.pop("barges", None)
    [own] = _parts_for(user, vessel, whole)
    theirs = stated.get("other_vef")
    factor = Factor(theirs, Source.STATED if theirs else Source.NONE)
    other = Part(stated["other_vessel"], stated["other_net"], own.unit, factor)
    daughter, mother = (own, other) if stated["role"] == "daughter" else (other, own)
    return ShipToShip(
        daughter, mother, bool(stated.get("mother_governs")), user.company.tolerance_pct
    )


def active_tank(user: User, vessel: Vessel, stated: StatedActiveTank) -> ActiveTank:
    result = ActiveTank(_parts_for(user, vessel, stated), tuple(stated["static"]))
    if result.quantity is not None and result.quantity <= 0:
        message = _("The static tanks alone reach the vessel's corrected quantity of %(quantity)s.")
        raise ValidationError({"static": message % {"quantity": number(result.corrected or 0)}})
    return result


def summary(user: User, vessel: Vessel, voyage: str, date: datetime.date | None = None) -> Summary:
    try:
        return summarise(selectors.log(user, vessel), voyage, date)
    except ValueError as error:
        raise ValidationError({"voyage": str(error)}) from None


def corrected_parts(
    vessel: Vessel,
    transfer: Transfer,
    barge_nets: BargeNets,
    rules: int = EDITION,
    read_log: LogReader = log_of,
    with_scatter: bool = False,
) -> tuple[Part, ...]:
    """A tow's own VEF comes first, then its barges', then an agreed ratio (§10.6)."""
    whole = _part(vessel, read_log(vessel, rules), transfer, rules, with_scatter)
    if not barge_nets:
        return (whole,)
    barges = _barges(vessel, transfer, barge_nets)
    if whole.factor.qualifying:
        return (whole,)
    each = tuple(
        _barge_part(barge, read_log(barge, rules), transfer, barge_nets[barge.pk], rules)
        for barge in barges
    )
    return each if all(part.factor.value for part in each) or not whole.factor.value else (whole,)


def _parts_for(
    user: User, vessel: Vessel, stated: StatedTransfer, with_scatter: bool = False
) -> tuple[Part, ...]:
    require(user, vessel, Right.SEE)
    transfer, barge_nets = transfer_of(vessel, stated), stated.get("barges") or {}
    if Right.READ_LOG in rights(user, vessel):
        return corrected_parts(vessel, transfer, barge_nets, with_scatter=with_scatter)
    # Neither a guessed quantity nor the count of voyages may tell what the log holds.
    transfer = replace(transfer, known_shore_tcv=stated.get("shore_tcv") or Decimal(0))
    # No scatter either: trying shore figures would find it from a bare "unusual".
    parts = corrected_parts(vessel, transfer, barge_nets)
    return tuple(replace(part, factor=_for_terminal(part.factor, transfer)) for part in parts)


def _for_terminal(factor: Factor, transfer: Transfer) -> Factor:
    factor = replace(factor, qualifying=0)
    # Warnings, asked for day after day, would tell of the log.
    if abs(transfer.date - timezone.localdate()) > _RECENT:
        factor = replace(factor, warnings=())
    if transfer.is_share_stated:
        return factor
    # The band, and that a partial VEF was tried at all, would give away a logged voyage's share.
    tried = tuple(source for source in factor.passed_over if source != Source.PARTIAL)
    return replace(factor, similar_pct=None, passed_over=tried, lacks_share=False)


def _part(
    vessel: Vessel, log: vef.Log, transfer: Transfer, rules: int, with_scatter: bool = False
) -> Part:
    factor = choose_factor(log, transfer, rules, with_scatter)
    return Part(vessel.name, transfer.vessel_net, transfer.unit, factor)


def _barge_part(barge: Vessel, log: vef.Log, whole: Transfer, net: Decimal, rules: int) -> Part:
    share = share_of_capacity(None, net, barge.capacity_in(whole.unit))
    transfer = replace(whole, vessel_net=net, tanks=(), capacity_pct=share)
    transfer = replace(transfer, is_share_stated=rules < SECOND)
    # The number is the tow's. In her own log it may be another voyage's, of another time.
    namesakes = (e for e in log.entries if name_key(e.voyage) == name_key(whole.voyage))
    is_hers = any(e.date and abs(e.date - whole.date) <= SAME_CALL for e in namesakes)
    if rules >= SECOND and not is_hers:
        transfer = replace(transfer, voyage="")
    return _part(barge, log, transfer, rules)


def _barges(tow: Vessel, transfer: Transfer, nets: BargeNets) -> Sequence[Vessel]:
    barges = list(tow.barges.all())
    if {barge.pk for barge in barges} != set(nets):
        raise ValidationError({"barges": _("Give the net quantity of each barge of this tow.")})
    if (total := sum(nets.values(), Decimal(0))) != transfer.vessel_net:
        message = _("The barges add up to %(total)s, but the tow's net quantity is %(net)s.")
        shown = {"total": number(total), "net": number(transfer.vessel_net)}
        raise ValidationError({"barges": message % shown})
    return barges
