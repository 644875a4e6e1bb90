"""What a column of a log means, judged by the words of its heading."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import takewhile

from sheets.grid import words_of
from sheets.units import units_in

QUANTITIES = ("vessel_tcv", "obq_rob", "net", "shore_tcv")
FIELDS = (
    *("voyage", "date", "port", "cargo", "gauging", "unit", *QUANTITIES, "capacity_pct", "ratio"),
    *("basis", "same_vcf", "tanks", "exclusion", "comments", "officer", "inspection_company"),
    *("arrival_figures", "active_shore_tank", "direction", "vessel_name"),
)


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_VESSEL = _set("ship ships vessel vessels vsl sf barge tanker nave buque barco barcaza bordo bt")
_BILL = _set("bl bol lading conocimiento")
_OUTTURN = _set("outturn outturns outurn ot turn")
_SHORE = _BILL | _OUTTURN | _set("shore ashore shoreside tierra terrestre planta")
_AMOUNT = _set(
    "tcv qty quantity quantities figure figures fig figs volume vol weight cantidad volumen cifra "
    "cifras gsv nsv gov total"
)
_RESIDUE = _set("obq rob remanente remanentes remaining slops residue residues residuos")
_NET = _set("net less minus neto neta menos excl")
_MOVED = _set(
    "loaded discharged received delivered transferred cargado cargada descargado descargada "
    "recibido entregado"
)
_GROSS = _set(
    "sailing arrival departure gross board onboard after before bruto zarpe llegada salida arribo "
    "initial final inicial antes despues"
)
_NUMBER = _set("no nr nro num number numero # ref id")
_VOYAGE = _set("voy voyage voyages vyg voyno trip viaje travesia")
_PORT = _set("port ports loadport disport terminal berth location place puerto lugar muelle")
_LOAD = _set("load loads loading loaded vefl vlr obq sailing carga cargas cargado") | _BILL
_DISCHARGE = _OUTTURN | _set(
    "discharge discharges discharging discharged disch disport unloading vefd vdr rob descarga "
    "descargas descargado"
)
_IRRELEVANT = _set(
    "diff difference differences diferencia dif variance loss gain qual qualify qualifying "
    "qualifies qualified califica error api density densidad temp temperature temperatura "
    "corrected adjusted corregido imo"
)
# Tried in this order, before any quantity: "B/L date" is a date and "B/L basis" a basis.
_BY_WORD = (
    ("date", _set("date dated dt fecha")),
    (
        "comments",
        _set("comment comments remark remarks note notes observaciones comentarios notas"),
    ),
    ("exclusion", _set("exclusion exclude excluded excluir excluido")),
    ("basis", _set("basis base")),
    ("same_vcf", _set("vcf ctl fcv")),
    ("capacity_pct", _set("capacity capacidad")),
    ("gauging", _set("gauging gauge gauged method metodo medicion")),
    ("ratio", _set("ratio vlr vdr lvr dvr vef factor relacion razon cociente")),
)
_BY_WORD_IF_NO_AMOUNT = (
    ("inspection_company", _set("inspection inspector inspectors surveyor inspeccion inspectora")),
    ("officer", _set("officer oficial master mate signed firma")),
    ("tanks", _set("tank tanks compartment compartments tanque tanques")),
    ("unit", _set("unit units uom unidad unidades")),
    ("direction", _set("direction operation operacion")),
)


@dataclass(frozen=True, slots=True)
class Meaning:
    """Of several columns with one meaning, the highest rank wins, then the leftmost."""

    field: str
    rank: float = 1


def meaning(heading: str, direction: str = "", holds_numbers: bool = True) -> Meaning | None:
    """
    >>> [meaning(h).field for h in ("B/L date", "BoL TCV", "SF TCV", "Vessel TCV less OBQ")]
    ['date', 'shore_tcv', 'vessel_tcv', 'net']
    """
    ordered = words_of(heading)
    if (name := "_".join(ordered)) in FIELDS:
        return Meaning(name, 1 if name in ("cargo", "date", "port") else 9)
    # "Without VEF" qualifies a quantity; it does not make the column a ratio.
    words = set(re.sub(r"\b(wo|without|sin) vef\b", "", " ".join(ordered)).split())
    if words & _IRRELEVANT or (words & {"water", "agua"} and not words & {"tcv", *_RESIDUE}):
        return None
    # A sheet that follows a cargo from port to port has columns for both ends.
    fits = 0.0 if direction_in(heading) in ("", direction) else -0.5 * bool(direction)
    for field, keywords in _BY_WORD:
        if words & keywords and not (field == "gauging" and words & _AMOUNT):
            return Meaning(field, 1 + fits + (field == "date") * 0.1 * bool(words & _SHORE))
    if "%" in words:
        return Meaning("capacity_pct", 0.5) if words & (_MOVED | {"full", "cap"}) else None
    is_amount = bool(words & _AMOUNT or units_in(heading))
    if words & _VOYAGE and not is_amount and (found := _identity(words)):
        return found
    if not is_amount:
        for field, keywords in _BY_WORD_IF_NO_AMOUNT:
            if words & keywords and not (field == "tanks" and words & _SHORE):
                return Meaning(field)
    if holds_numbers and (found := _quantity(ordered, is_amount)):
        return Meaning(found.field, found.rank + fits + _nearness_to_tcv(words, found.field))
    if words & _VESSEL and not is_amount and not words & (_NUMBER | _SHORE):
        return Meaning("vessel_name")
    return _identity(words, fits) if not is_amount else None


def _nearness_to_tcv(words: set[str], field: str) -> float:
    """TCV is what the standard asks for; another quantity serves only in its absence."""
    lesser = {"gov", "tov", "nsv"} | (_NET if field == "shore_tcv" else set())
    return 0.2 if "tcv" in words else -0.2 if words & lesser else 0


def best_columns(meanings: Mapping[int, Meaning]) -> tuple[dict[str, int], list[int]]:
    """The column for each field, and the columns that had as good a claim to a quantity."""
    mapping: dict[str, int] = {}
    rivals = []
    for column, found in sorted(meanings.items(), key=lambda item: (-item[1].rank, item[0])):
        winner = mapping.setdefault(found.field, column)
        if winner != column and found.field in QUANTITIES and found.rank == meanings[winner].rank:
            rivals.append(column)
    return mapping, rivals


def by_headings(headings: list[str]) -> dict[str, int]:
    found = {column: meaning(heading) for column, heading in enumerate(headings)}
    return best_columns({column: one for column, one in found.items() if one})[0]


def fit(headings: list[str]) -> float:
    mapping = by_headings(headings)
    sides = ("shore_tcv" in mapping) + bool(mapping.keys() & {"vessel_tcv", "net"})
    if sides < 2 and not (sides and mapping.keys() >= {"voyage", "date"}):
        return 0
    states_unit = any(units_in(headings[mapping[f]]) for f in QUANTITIES if f in mapping)
    return 10 * sides + len(mapping) + 0.5 * states_unit


def direction_in(text: str) -> str:
    """ "load" or "discharge" if the text speaks of just one of them."""
    words = set(words_of(text))
    loads, discharges = bool(words & _LOAD), bool(words & _DISCHARGE)
    return "" if loads == discharges else "load" if loads else "discharge"


def _quantity(ordered: list[str], is_amount: bool) -> Meaning | None:
    words = set(ordered)
    if words & _NUMBER or words & {"name", "nombre"}:
        return None
    on_vessel, on_shore = words & _VESSEL, words & _SHORE
    if words & _RESIDUE or ({"on", "board", "quantity"} <= words and not on_vessel):
        # "TCV less OBQ" is what remains; "Less OBQ" and "OBQ TCV" are the OBQ itself.
        before = set(takewhile(lambda word: word not in _RESIDUE, ordered))
        if "tcv" in before or (before & _NET and before & (_VESSEL | _AMOUNT)) or "net" in before:
            return Meaning("vessel_tcv" if words & {"incl", "including", "with"} else "net")
        return Meaning("obq_rob")
    if on_shore and on_vessel:
        # "Ship/Shore" is a ratio; "Vessel data: B/L TCV" a shore figure under a wide heading.
        return Meaning("shore_tcv", 0.4) if is_amount and words & (_BILL | _OUTTURN) else None
    if on_shore or ("terminal" in words and is_amount):
        return Meaning("shore_tcv")
    if words & _GROSS and (on_vessel or is_amount):
        return Meaning("vessel_tcv", 1.1)
    if words & (_NET | _MOVED) and not words & _PORT:
        return Meaning("net", 1 if on_vessel else 0.6)
    if on_vessel:
        return Meaning("vessel_tcv", 1 if is_amount else 0.7)
    if is_amount and words & {"load", "discharge"}:
        return Meaning("net", 0.4)
    return Meaning("vessel_tcv", 0.3) if "tcv" in words or words & _GROSS else None


def _identity(words: set[str], fits: float = 0) -> Meaning | None:
    if words & _PORT:
        return Meaning("port", 1 + fits)
    if words & _set("grade grades product producto crude crudo description commodity"):
        return Meaning("cargo", 2)
    if words & _set("cargo carga cargamento") and not words & _NUMBER:
        return Meaning("cargo")
    if words & _VOYAGE:
        return Meaning("voyage", 2 if words & _NUMBER else 0.5 if "voyages" in words else 1)
    return None
