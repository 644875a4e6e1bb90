"""What a column of a log means, judged by the words of its heading."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import takewhile

from lingo import gettext as _
from sheets.grid import words_of
from sheets.units import foreign_unit_in, units_in
from sheets.vocabulary import ideas, terms

LOAD, DISCHARGE = ENDS = ("load", "discharge")
VESSEL_SIDE = ("vessel_tcv", "net")
QUANTITIES = ("vessel_tcv", "obq_rob", "net", "shore_tcv")
DATE_PARTS = ("day", "month", "year")
FIELDS = (
    *("voyage", "date", "port", "cargo", "gauging", "unit", *QUANTITIES, "capacity_pct", "ratio"),
    *("basis", "same_vcf", "tanks", "exclusion", "comments", "officer", "inspection_company"),
    *("arrival_figures", "active_shore_tank", "direction", "vessel_name", *DATE_PARTS),
)
BY_HAND = 9

_BASES = ("tcv", "gsv", "nsv", "gov", "tov")
_SHORE = {"bill", "outturn", "shore"}
_RESIDUE = {"obq", "rob", "residue"}
_NO_ROLE = {"difference", "qualifies", "error", "corrected"}
# Tried in this order, before any quantity: "B/L date" is a date and "B/L basis" a basis.
_BY_IDEA = {
    "comments": "comments",
    "exclusion": "exclusion",
    "basis": "basis",
    "vcf": "same_vcf",
    "capacity": "capacity_pct",
    "gauging": "gauging",
    "ratio": "ratio",
}
_BY_IDEA_IF_NO_AMOUNT = {
    "inspector": "inspection_company",
    "officer": "officer",
    "tanks": "tanks",
    "unit": "unit",
    "direction": "direction",
    **{part: part for part in DATE_PARTS},
}
# Ships copy a load sheet for their discharges and leave these words standing.
_CUSTOMARY = {
    LOAD: {"bill", "obq", "departure"},
    DISCHARGE: {"rob", "arrival"},
}


@dataclass(frozen=True, slots=True)
class Meaning:
    """Of several columns with one field, the highest rank wins, then the leftmost."""

    field: str
    rank: float = 1
    # The end of the voyage that the heading speaks of, and whether it says so outright.
    end: str = ""
    is_end_stated: bool = False
    unit: str = ""
    basis: str = ""
    # In air, in vacuum, or the reference temperature.
    medium: str = ""
    # Only the oil, water or sediment of an OBQ or ROB.
    is_component: bool = False

    @property
    def measure(self) -> tuple[str, str, str]:
        return self.unit, self.basis, self.medium


@lru_cache(maxsize=2**12)
def meaning(heading: str, holds_numbers: bool = True) -> Meaning | None:
    """
    >>> [meaning(h).field for h in ("B/L date", "BoL TCV", "SF TCV", "Vessel TCV less OBQ")]
    ['date', 'shore_tcv', 'vessel_tcv', 'net']
    """
    said, name = ideas("log", heading), "_".join(words_of(heading))
    if name in FIELDS:
        found: Meaning | None = Meaning(name, 1 if name in ("cargo", "date", "port") else 3)
        if name in QUANTITIES:
            found = Meaning(name, 1.2)
    else:
        found = _by_ideas(heading, said, holds_numbers)
    return found and described(found, heading)


def described(found: Meaning, heading: str) -> Meaning:
    """With what else the heading says: the end of the voyage, the unit and the basis."""
    said, units = ideas("log", heading), units_in(heading)
    stated = stated_end(heading)
    customary = [end for end, words in _CUSTOMARY.items() if said & words]
    is_either = {*ENDS} <= said or len(customary) != 1
    bases = [basis for basis in _BASES if basis in said]
    if not bases and "net" in said and found.field == "shore_tcv" and units != {"mt"}:
        bases = ["nsv"]
    return replace(
        found,
        end=stated or ("" if is_either else customary[0]),
        is_end_stated=bool(stated),
        unit=foreign_unit_in(heading) or (min(units) if len(units) == 1 else ""),
        basis=bases[0] if bases else "",
        medium=min(said & {"air", "vacuum"}, default="") or _temperature_in(heading),
    )


def _temperature_in(heading: str) -> str:
    found = re.search(r"\b(15|20|60)\s?(?:°|º|deg\.?)?\s?([CF])\b", heading, re.IGNORECASE)
    return f"{found[1]} °{found[2].upper()}" if found else ""


def stated_end(text: str) -> str:
    """ "load" or "discharge" if the text speaks of just one of them."""
    if letter := re.fullmatch(r"(?:vef[\W_]*)?([ld])\W*", text, re.IGNORECASE):
        return LOAD if letter[1] in "Ll" else DISCHARGE
    if letter := re.search(r"\w\w.*\(([LD])\)$", text):
        return LOAD if letter[1] == "L" else DISCHARGE
    said = ideas("log", text)
    loads = LOAD in said
    discharges = DISCHARGE in said or ("outturn" in said and not said & {LOAD, "bill"})
    return "" if loads == discharges else LOAD if loads else DISCHARGE


def other_end(end: str) -> str:
    return DISCHARGE if end == LOAD else LOAD


def fit(headings: list[str]) -> float:
    """How well these would head a log; 0 for not at all."""
    found = [one for one in map(meaning, headings) if one]
    fields = {one.field for one in found}
    sides = ("shore_tcv" in fields) + bool(fields & {*VESSEL_SIDE})
    if sides < 2 and not (sides and fields >= {"voyage", "date"}):
        return 0
    # A further header row belongs to the header if it tells columns apart or gives their unit.
    quantities = {(one.field, one.end, one.measure) for one in found if one.field in QUANTITIES}
    detail = sum(1 + sum(map(bool, measure)) for _field, _end, measure in quantities)
    columns = sum(one.field in QUANTITIES for one in found)
    return 10 * sides + len(fields) + detail / 20 + columns / 100


def role_words() -> dict[str, str]:
    return {
        "voyage": _("Voyage number"),
        "date": _("Date"),
        "port": _("Terminal or port"),
        "cargo": _("Cargo"),
        "gauging": _("Gauging"),
        "unit": _("Unit"),
        "vessel_tcv": _("Vessel TCV"),
        "obq_rob": _("OBQ or ROB"),
        "net": _("Net (vessel less OBQ or ROB)"),
        "shore_tcv": _("Shore TCV"),
        "capacity_pct": _("Share of capacity"),
        "ratio": _("Ratio (checked only)"),
        "basis": _("Basis of the shore figure"),
        "same_vcf": _("Same VCF tables"),
        "tanks": _("Tanks used"),
        "exclusion": _("Ground for exclusion"),
        "comments": _("Comments"),
        "officer": _("Responsible officer"),
        "inspection_company": _("Inspection company"),
        "arrival_figures": _("Arrival figures used"),
        "active_shore_tank": _("Active shore tank"),
        "direction": _("Load or discharge"),
        "vessel_name": _("Vessel"),
        "day": _("Day"),
        "month": _("Month"),
        "year": _("Year"),
    }


def _by_ideas(heading: str, said: frozenset[str], holds_numbers: bool) -> Meaning | None:
    if said & {*_NO_ROLE, "running"} or (not holds_numbers and _names_a_ground(heading)):
        return None
    if "date" in said:
        return Meaning("date", 0.5 if "planned" in said else 1.1 if said & _SHORE else 1)
    if said == {"imo", "property"} or said == {"imo", "property", "number"}:
        return Meaning("vessel_name", 0.5)
    if said & _RESIDUE and "exclusion" in said:
        return _with_residue(heading, said)
    if "property" in said or ("water" in said and not said & {"tcv", "with", *_RESIDUE}):
        return None
    is_amount = bool(said & {"amount", "total", *_BASES} or ideas("unit", heading))
    for idea, field in _BY_IDEA.items():
        if idea in said and not (field == "gauging" and is_amount):
            return Meaning(field)
    if "percent" in said:
        return Meaning("capacity_pct", 0.5) if said & {"moved", "full"} else None
    # "OBQ this voyage". That of the voyage before is asked about.
    is_earlier = "old" in said or "last" in ideas("remark", heading)
    is_amount |= holds_numbers and bool(said & {"obq", "rob"}) and not is_earlier
    if not is_amount:
        if said & {"voyage", "voyages"}:
            return _identity(said)
        for idea, field in _BY_IDEA_IF_NO_AMOUNT.items():
            if idea in said and not (field == "tanks" and said & _SHORE):
                return Meaning(field)
    if holds_numbers and (found := _quantity(heading, said, is_amount)):
        return found
    if is_amount:
        return None
    if "vessel" in said and not said & {"number", *_SHORE}:
        return Meaning("vessel_name")
    return _identity(said)


def _names_a_ground(heading: str) -> bool:
    """ "Mother vessel" and "STS vessel" hold no quantity, and are not this ship's name."""
    return "vessel-basis" in ideas("remark", heading) and not ideas("log", heading) & {
        *("amount", "comments", "exclusion", "basis", "port", *_SHORE, *_BASES)
    }


def _quantity(heading: str, said: frozenset[str], is_amount: bool) -> Meaning | None:
    if "name" in said or ("number" in said and not ideas("unit", heading)):
        return None
    on_vessel, on_shore = "vessel" in said, bool(said & _SHORE)
    if said & _RESIDUE:
        return _with_residue(heading, said)
    if on_shore and on_vessel:
        # "Ship/Shore" is a ratio; "Vessel data: B/L TCV" a shore figure under a wide heading.
        return Meaning("shore_tcv", 0.4) if is_amount and said & {"bill", "outturn"} else None
    if on_shore or ("terminal" in said and is_amount and not on_vessel):
        return Meaning("shore_tcv", 1.05 if "total" in said else 1)
    if "gross" in said and (on_vessel or is_amount):
        return Meaning("vessel_tcv", 1.1)
    if said & {"net", "less", "moved"} and not said & {"port", "terminal"}:
        return Meaning("net", 1 if on_vessel else 0.6)
    if on_vessel:
        return Meaning("vessel_tcv", 1 if is_amount else 0.7)
    if is_amount and said & {*ENDS}:
        return Meaning("net", 0.4)
    return Meaning("vessel_tcv", 0.3) if said & {"tcv", "gross"} else None


def _with_residue(heading: str, said: frozenset[str]) -> Meaning:
    """ "TCV less OBQ" is what remains; "Less OBQ" and "OBQ TCV" are the OBQ itself."""
    leading = takewhile(lambda term: not term.ideas & _RESIDUE, terms("log", heading))
    before = {idea for term in leading for idea in term.ideas}
    is_whole = bool(before & {"vessel", "amount", "moved"})
    # "OBQ not deducted", "before deducting OBQ", "not including OBQ"
    is_denied = "deny" in before or ("deny" in said and said & {"less", "exclusion"})
    if is_denied and (is_whole or "tcv" in before):
        is_net = "with" in said and not said & {"less", "exclusion"}
        return Meaning("net") if is_net else Meaning("vessel_tcv", 1.1)
    if (is_whole or "tcv" in before) and said & {"less", "exclusion"}:
        is_net = "with" not in said or "less" in before
        return Meaning("net") if is_net else Meaning("vessel_tcv", 1.1)
    if "with" in said and (is_whole or "tcv" in before):
        return Meaning("vessel_tcv", 1.1)
    if before & {"tcv", "net"}:
        return Meaning("net")
    is_component = bool(said & {"oil", "water", "sediment"}) and not said & {"total", "with"}
    rank = 1 + 0.2 * ("total" in said) + 0.1 * bool(said & {"obq", "rob"}) - 0.5 * is_component
    return Meaning("obq_rob", rank, is_component=is_component)


def _identity(said: frozenset[str]) -> Meaning | None:
    if said & {"port", "terminal"}:
        return Meaning("port")
    if "grade" in said:
        return Meaning("cargo", 2)
    if "cargo" in said and "number" not in said:
        return Meaning("cargo")
    if said & {"voyage", "voyages"}:
        return Meaning("voyage", 2 if "number" in said else 0.5 if "voyages" in said else 1)
    return None
