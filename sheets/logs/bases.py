"""Whether vessel and shore are like for like: one unit, one basis, one end of the voyage."""

import re
from dataclasses import dataclass
from decimal import Decimal

from lingo import gettext as _
from sheets.logs.captions import Section, TextLine, caption
from sheets.logs.headings import LOAD, QUANTITIES, VESSEL_SIDE
from sheets.logs.layout import Part
from sheets.problems import Question, Report
from sheets.units import CONVERTIBLE, THOUSANDS, UNITS, units_in
from sheets.vocabulary import ideas

_AS_WRITTEN, _CONVERT, _ARRIVAL = "as-written", "convert", "arrival"
_MEDIA = {"air", "vacuum"}
_MEDIUM_LETTER = re.compile(r"\(([AV])\)", re.IGNORECASE)
_MOST_NOTES = 20


@dataclass(frozen=True)
class Measure:
    """Of the figures that name no unit themselves."""

    unit: str
    factor: Decimal = Decimal(1)
    # The headings name the unit, so a row cannot be in another.
    is_headed: bool = False


def measure_of(part: Part, section: Section, stated: str, report: Report) -> Measure:
    log, table = part.source, part.source.table
    columns = part.columns(*QUANTITIES)
    headed = {c: min(units) for c in columns if len(units := units_in(log.headings[c])) == 1}
    below = [caption(note.content) for note in log.notes[-10:] if len(note.text) < 60]
    unit = next(iter(headed.values()), "") or section.unit
    unit = unit or next(filter(None, (said.get("unit") for said in below)), "")
    for column, own in headed.items():
        if own != unit:
            message = _("This column is in %(unit)s, and another quantity in %(other)s.")
            shown = {"unit": own, "other": unit}
            report.problems.append(table.remark(message % shown, table.top + 1, column))
    measure = Measure(unit, is_headed=len({*headed.values()}) == 1)
    if foreign := _foreign_unit(part, section, headed, report):
        measure = _converted(part, measure, foreign, report)
    if measure.unit and stated and measure.unit != stated:
        message = _("The file says its quantities are in %(unit)s, not %(other)s.")
        report.problems.append(table.remark(message % {"unit": measure.unit, "other": stated}))
    return Measure(measure.unit or stated, measure.factor, measure.is_headed)


def _foreign_unit(part: Part, section: Section, headed: dict[int, str], report: Report) -> str:
    """Gallons or thousands leave the ratios right, so long as every column is in them."""
    log = part.source
    units = {c: log.meanings[c].unit for c in part.columns(*QUANTITIES) if c in log.meanings}
    foreign = {column: unit for column, unit in units.items() if unit and unit not in UNITS}
    if not foreign:
        return (
            section.foreign_unit
            if section.foreign_unit == THOUSANDS or not (headed or section.unit)
            else ""
        )
    if len({*units.values()} - {""}) == 1:
        return min(foreign.values())
    message = _("This column is in another unit than the other quantities.")
    report.problems += [log.table.remark(message, log.table.top + 1, c) for c in foreign]
    return ""


def _converted(part: Part, measure: Measure, foreign: str, report: Report) -> Measure:
    log = part.source
    choices = [(_AS_WRITTEN, _("Take the figures as they are written"))]
    converted = measure
    if foreign == THOUSANDS:
        message = _("The quantities seem to be in thousands. Are they?")
        converted = Measure(measure.unit, Decimal(1000), measure.is_headed)
        choices.insert(0, (_CONVERT, _("Yes, multiply them by 1,000")))
    elif foreign in CONVERTIBLE:
        unit, divisor = CONVERTIBLE[foreign]
        message = _("The quantities are in %(foreign)s, and logs are kept in bbl, m3, mt or lt.")
        message %= {"foreign": foreign}
        converted = Measure(unit, 1 / divisor, True)
        words = _("Convert them to %(unit)s: divide by %(divisor)s")
        choices.insert(0, (_CONVERT, words % {"unit": unit, "divisor": divisor}))
    else:
        message = _("Logs are kept in bbl, m3, mt or lt. These figures are not converted.")
    question = Question(
        log.layout_id("convert"),
        message,
        tuple(choices),
        log.heading_cells(part.columns(*QUANTITIES)),
        assumed=choices[0][0],
        is_lasting=True,
    )
    return converted if report.ask(question) == _CONVERT else measure


def _has_media_letters(part: Part, columns: list[int]) -> bool:
    """ "MT(A)" against "MT(V)". Either letter alone may only name its column."""
    log = part.source
    letters = {found.upper() for c in columns for found in _MEDIUM_LETTER.findall(log.headings[c])}
    return letters == {"A", "V"} and all(log.meanings[c].unit in ("mt", "lt") for c in columns)


def _note_on_media(part: Part) -> TextLine | None:
    """ "Ship in air, B/L in vac", and not a rule for converting one to the other."""
    log = part.source
    for note in (*log.titles[-_MOST_NOTES:], *log.notes[-_MOST_NOTES:]):
        said = ideas("log", note.text)
        if said >= _MEDIA and said & {"vessel", "shore", "bill", "outturn"}:
            return note
    return None


def ask_if_unlike(part: Part, report: Report) -> bool:
    """True if the loadings turn out to rest on arrival figures (17.9 §7.2.8)."""
    log = part.source
    columns = [part.columns(*VESSEL_SIDE)[0], part.mapping["shore_tcv"]]
    vessel, shore = (log.meanings[column] for column in columns)
    bases = {
        "tcv" if one.basis == "gsv" and any(map(part.addends.get, fields)) else one.basis
        for one, fields in ((vessel, VESSEL_SIDE), (shore, ("shore_tcv",)))
    } - {""}
    names = {"vessel": log.name_of(columns[0]), "shore": log.name_of(columns[1])}
    go_on = (_AS_WRITTEN, _("They are like for like: use them"))

    def ask(name: str, message: str, assumed: str, *more: tuple[str, str]) -> str:
        cells = log.heading_cells(columns)
        key = log.layout_id(name, columns[0])
        return report.ask(Question(key, message % names, (go_on, *more), cells, assumed, True))

    is_stated = {vessel.medium, shore.medium} == _MEDIA or _has_media_letters(part, columns)
    note = None if is_stated or (vessel.medium and shore.medium) else _note_on_media(part)
    if is_stated or note:
        message = _(
            "Of %(vessel)s and %(shore)s, one is weight in air and one in vacuum. That moves the "
            "VEF by about 0.0013. Give both on one basis."
        )
        if note:
            cause = _("A note says “%(text)s”.") % {"text": note.text[:160]}
            key, cells = part.own_id("air-or-vacuum-note"), note.cells
            report.ask(Question(key, f"{cause} {message % names}", (go_on,), cells, _AS_WRITTEN))
        else:
            ask("air-or-vacuum", message, "")
    elif vessel.medium and shore.medium and vessel.medium != shore.medium:
        message = _("%(vessel)s and %(shore)s are not at one reference temperature.")
        ask("temperature", message, "" if "20 °C" in (vessel.medium, shore.medium) else _AS_WRITTEN)
    if (
        len(bases) > 1
        or bases & {"gov", "tov"}
        or (bases == {"nsv"} and vessel.basis != shore.basis)
    ):
        message = _(
            "%(vessel)s and %(shore)s are not both TCV. Water or temperature would then count as "
            "a difference between ship and shore."
        )
        is_far_apart = len(bases) > 1 and bases & {"gov", "tov"} and bases != {"gov", "tov"}
        ask("basis", message, "" if is_far_apart else _AS_WRITTEN)
    is_copied_sheet = shore.end == LOAD and not shore.is_end_stated and part.end != LOAD
    if not vessel.end or not shore.end or vessel.end == shore.end:
        return False
    if is_copied_sheet and part.entries[0].section.end == part.end:
        return False
    message = _("%(vessel)s and %(shore)s seem to be from different ends of the voyage.")
    more = []
    if part.end == LOAD and vessel.end != LOAD:
        more.append((_ARRIVAL, _("Arrival figures were used for these loadings")))
    is_stated = vessel.is_end_stated and shore.is_end_stated
    return ask("ends", message, "" if is_stated else _AS_WRITTEN, *more) == _ARRIVAL
