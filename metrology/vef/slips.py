"""Likely typing slips in a new entry. They are questions: any of them can be the truth."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from lingo import gettext as _
from lingo import number
from metrology.rounding import ratio
from metrology.vef.methods import is_gross
from metrology.vef.records import Entry
from metrology.vef.voyages import SAME_VOYAGE, name_key

_LARGE_RESIDUE = Decimal("0.05")


@dataclass(frozen=True, slots=True)
class Slip:
    code: str
    message: str


def find_slips(
    entry: Entry, others: Sequence[Entry], capacity: Decimal | None, today: datetime.date
) -> Iterator[Slip]:
    """`others` is the rest of the same log, latest first; `capacity` is in the entry's unit."""
    same_number = [other for other in others if name_key(other.voyage) == name_key(entry.voyage)]
    if entry.shore_tcv and is_gross(r := ratio(entry.net, entry.shore_tcv)):
        yield Slip(
            "ratio",
            _(
                "Vessel and shore differ by %(percent)s %% (ratio %(ratio)s). Is a digit wrong? "
                "If the figures are right, save them: the calculation sets gross errors aside."
            )
            % {"percent": number(abs(r - 1) * 100, 2), "ratio": number(r, 5)},
        )
    if capacity and entry.vessel_tcv > capacity:
        yield Slip(
            "capacity",
            _("The vessel TCV is above the vessel's capacity of %(capacity)s.")
            % {"capacity": number(capacity)},
        )
    usual = capacity or (others[0].vessel_tcv if others and others[0].unit == entry.unit else None)
    if usual and entry.vessel_tcv * 100 < usual:
        yield Slip(
            "small",
            _("The vessel TCV reads as %(quantity)s, very little for this vessel. Is a mark wrong?")
            % {"quantity": number(entry.vessel_tcv)},
        )
    # A second grade or port starts with the first one on board.
    if not same_number and entry.obq_rob > entry.vessel_tcv * _LARGE_RESIDUE:
        yield Slip("residue", _("The OBQ or ROB is more than a twentieth of the vessel TCV."))
    if entry.date and entry.date > today + datetime.timedelta(days=1):
        yield Slip("future", _("The date is in the future; the voyage will not count until then."))
    if others and others[0].unit != entry.unit:
        yield Slip(
            "unit",
            _("The last entry is in %(last)s and this one in %(unit)s. Mixed units give no VEF.")
            % {"last": others[0].unit, "unit": entry.unit},
        )
    if any((o.date, o.vessel_tcv) == (entry.date, entry.vessel_tcv) for o in others):
        yield Slip("duplicate", _("An entry with this date and vessel TCV is in the log already."))
    elif same_number:
        yield _about_number(entry, same_number)


def _about_number(entry: Entry, same_number: Sequence[Entry]) -> Slip:
    if any(o.date and entry.date and abs(o.date - entry.date) <= SAME_VOYAGE for o in same_number):
        message = _(
            "Voyage %(voyage)s is in the log already. This entry will be added to it as another "
            "grade or port."
        )
    else:
        message = _(
            "The number %(voyage)s was used more than 90 days apart. This entry will count as a "
            "separate voyage."
        )
    return Slip("number", message % {"voyage": entry.voyage})
