"""A voyage from bill of lading to outturn."""

import datetime
from dataclasses import dataclass
from decimal import Decimal

from lingo import gettext as _
from metrology.transfers.checks import Difference
from metrology.vef import Direction, Log
from metrology.vef.cargoes import cargoes_of
from metrology.vef.voyages import Voyage, voyages_by_direction

# Two readings of the same cargo on board agree at least as well as this.
_SAME_CARGO = Decimal("0.02")


@dataclass(frozen=True)
class Summary:
    """Gains are positive. The four differences add up to the total."""

    voyage: str
    unit: str
    bill_of_lading: Decimal
    obq: Decimal
    sailing: Decimal
    arrival: Decimal
    rob: Decimal
    outturn: Decimal

    @property
    def load_difference(self) -> Difference:
        return self._of(self.sailing - self.obq - self.bill_of_lading)

    @property
    def transit_difference(self) -> Difference:
        return self._of(self.arrival - self.sailing)

    @property
    def obq_rob_difference(self) -> Difference:
        return self._of(self.obq - self.rob)

    @property
    def discharge_difference(self) -> Difference:
        return self._of(self.outturn - (self.arrival - self.rob))

    @property
    def total_difference(self) -> Difference:
        return self._of(self.outturn - self.bill_of_lading)

    def _of(self, quantity: Decimal) -> Difference:
        return Difference(quantity, self.bill_of_lading)


def summarise(log: Log, number: str, near: datetime.date | None = None) -> Summary:
    """The latest voyage of that number, or the one around `near`. Raises ValueError, with the
    reason, if it has not both ends."""
    loads = voyages_by_direction(log)[Direction.LOAD]
    load = next((voyage for voyage in loads if voyage.is_numbered(number, near)), None)
    if load is None:
        raise ValueError(_("The load log has no such voyage."))
    discharges = next(cargo.discharges for cargo in cargoes_of(log) if cargo.loading is load)
    discharge = next((v for v in reversed(discharges) if v.is_numbered(number, load.date)), None)
    if discharge is None:
        raise ValueError(_("The discharge log has no such voyage."))
    if not load.is_complete or not discharge.is_complete:
        raise ValueError(_("A shore figure of this voyage is still missing."))
    if len({*load.units, *discharge.units}) > 1:
        raise ValueError(_("This voyage's entries are in different units."))
    obq, rob = _residue(load), _residue(discharge)
    return Summary(
        voyage=load.number,
        unit="".join(load.units),
        bill_of_lading=load.shore_tcv,
        obq=obq,
        sailing=load.vessel_tcv - load.obq_rob + obq,
        arrival=discharge.vessel_tcv - discharge.obq_rob + rob,
        rob=rob,
        outturn=discharge.shore_tcv,
    )


def _residue(voyage: Voyage) -> Decimal:
    """OBQ or ROB, less what is only the cargo of the voyage's other port, counted again."""
    return sum(
        (
            entry.obq_rob
            for entry in voyage.entries
            if not any(
                other is not entry
                and abs(entry.obq_rob - other.vessel_tcv) <= other.vessel_tcv * _SAME_CARGO
                for other in voyage.entries
            )
        ),
        Decimal(0),
    )
