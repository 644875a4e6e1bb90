"""The operations of NC 1068 besides the doses, and what a record lacks of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from lingo import gettext as _
from lingo import gettext_noop
from metrology.tanks.liquid.checks import LARGEST_PLANNED
from metrology.tanks.liquid.findings import Check, volume_in
from metrology.tanks.liquid.record import Run
from metrology.tanks.liquid.sheet import BadDose, Line, measured_points, stops_short

# A nominal capacity is often rough (Table 1, note 2), but not by more than this.
_MOST_OFF_NOMINAL = 0.1
_MOST_FACTOR = 0.005
# Three times that of Table 1.
_LARGEST_FIRST = 0.015


class Stage(StrEnum):
    """In the standard's order. The doses come between the last two."""

    CONDITIONS = "conditions"
    EXAMINATION = "examination"
    FUNCTION = "function"
    INSTRUMENTS = "instruments"
    CLOSING = "closing"


@dataclass(frozen=True)
class Operation:
    code: str
    stage: Stage
    clause: str
    words: str
    # "meter" or "measure", where it is only for one of them.
    standard: str = ""
    # Whether the run has failed if it is not met.
    is_vital: bool = False

    @property
    def text(self) -> str:
        return _(self.words)


_IN_ORDER = (
    Operation(
        "prefilled",
        Stage.CONDITIONS,
        "4.1",
        gettext_noop("It has stood full for 24 hours, of a liquid as dense as its own"),
    ),
    Operation(
        "clean",
        Stage.CONDITIONS,
        "4.2",
        gettext_noop("It is fully installed, and was empty and clean before the work"),
    ),
    Operation(
        "sturdy", Stage.CONDITIONS, "4.3", gettext_noop("It withstands the weather and its liquid")
    ),
    Operation(
        "clean-supply",
        Stage.CONDITIONS,
        "4.4, 5.7",
        gettext_noop("The supply and its lines are clean, and there is enough"),
    ),
    Operation(
        "safety", Stage.CONDITIONS, "4.5", gettext_noop("The crew knows the site's safety rules")
    ),
    Operation("paste", Stage.CONDITIONS, "4.6", gettext_noop("The paste suits the liquid")),
    Operation(
        "marked",
        Stage.CONDITIONS,
        "5.8",
        gettext_noop("The upper reference point is marked on the tank"),
    ),
    Operation(
        "points-fixed",
        Stage.EXAMINATION,
        "6.1.1",
        gettext_noop("Reference point and dip point do not move as it fills"),
    ),
    Operation(
        "no-pockets",
        Stage.EXAMINATION,
        "6.1.2",
        gettext_noop("Its shape traps little air or liquid"),
    ),
    Operation("stable", Stage.EXAMINATION, "6.1.3", gettext_noop("It is anchored, or has settled")),
    Operation(
        "hoses-tight", Stage.FUNCTION, "5.2", gettext_noop("The hoses do not leak"), is_vital=True
    ),
    Operation(
        "devices-work", Stage.FUNCTION, "6.2.1", gettext_noop("Its own gauges and fittings work")
    ),
    Operation(
        "hatch-named",
        Stage.FUNCTION,
        "6.2.2",
        gettext_noop("The hatch to gauge from cannot be mistaken"),
    ),
    Operation(
        "purged",
        Stage.INSTRUMENTS,
        "5.3, 6.3.4.2",
        gettext_noop("Meter and lines are full and free of air"),
        "meter",
    ),
    Operation(
        "filtered", Stage.INSTRUMENTS, "5.4", gettext_noop("A filter protects the meter"), "meter"
    ),
    Operation(
        "hose-rises",
        Stage.INSTRUMENTS,
        "5.5, 6.3.4.1",
        gettext_noop("The meter is near, and its hose rises to above the hatch"),
        "meter",
    ),
    Operation(
        "hose-covered",
        Stage.INSTRUMENTS,
        "5.6",
        gettext_noop("The hose's end is soon under the liquid"),
    ),
    Operation(
        "levelled",
        Stage.INSTRUMENTS,
        "6.3.4.4",
        gettext_noop("The measures stand near, firm and level"),
        "measure",
    ),
    Operation(
        "drains",
        Stage.INSTRUMENTS,
        "6.3.4.5",
        gettext_noop("Their line is short, and drains before each dose"),
        "measure",
    ),
    Operation(
        "wetted",
        Stage.INSTRUMENTS,
        "6.3.4.6",
        gettext_noop("They have been filled twice beforehand"),
        "measure",
    ),
    Operation(
        "dripped",
        Stage.CLOSING,
        "6.3.4.7",
        gettext_noop("Each measure was left to drip for its time"),
        "measure",
    ),
    Operation(
        "no-leak",
        Stage.CLOSING,
        "6.2.3",
        gettext_noop("No leak showed in the tank or its connections"),
        is_vital=True,
    ),
)
OPERATIONS = {one.code: one for one in _IN_ORDER}


def operations_of(standard: str, stage: Stage | None = None) -> list[Operation]:
    found = (one for one in OPERATIONS.values() if one.standard in ("", standard))
    return [one for one in found if stage in (None, one.stage)]


def procedure_checks(run: Run, lines: Sequence[Line] = ()) -> list[Check]:
    """For a whole record. A file of doses holds none of this."""
    whole = [*_amounts(run, lines), *inferred_zero(run, lines)]
    return [*_operations(run), *_instruments(run), *_measurements(run), *whole]


def _operations(run: Run) -> Iterator[Check]:
    # A leak stays a leak, even if the run is later said to be by the other standard.
    for one in (one for one in OPERATIONS.values() if one.code in run.not_met):
        message = _("Not met (§%(clause)s): %(text)s.") % {"clause": one.clause, "text": one.text}
        yield Check("not-met", message, has_failed=one.is_vital)
    answered = {*run.met, *run.not_met}
    lacking = [one for one in operations_of(run.standard) if one.code not in answered]
    if lacking:
        clauses = sorted(clause for one in lacking for clause in one.clause.split(", "))
        message = _("These operations are not on record: §%(clauses)s.")
        message %= {"clauses": ", ".join(clauses)}
        if any(one.is_vital for one in lacking):
            message += " " + _("A check for leaks is among them.")
        yield Check("not-recorded", message)


def _instruments(run: Run) -> Iterator[Check]:
    names = {
        "meter": _("reference meter"),
        "measure": _("proving measure"),
        "tape": _("tape"),
        "thermometer": _("thermometer"),
    }
    kinds = {one.kind for one in run.instruments}
    if lacking := [names[k] for k in (run.standard, "tape", "thermometer") if k not in kinds]:
        message = _("These instruments are not on record: %(kinds)s.")
        yield Check("no-instruments", message % {"kinds": ", ".join(lacking)})
    is_certified = any(one.factor for one in run.instruments)
    if run.standard == "meter" and abs(run.meter_factor - 1) > _MOST_FACTOR and not is_certified:
        message = _("The meter factor is far from 1, and no certificate on record gives it.")
        yield Check("meter-factor", message)
    for one in run.instruments:
        name = {"name": one.description or one.serial}
        if not (one.certificate and one.valid_until):
            message = _("%(name)s has no certificate with a date on record (§3).")
            yield Check("no-certificate", message % name)
        if one.kind == run.standard and one.error_pct is None:
            yield Check("no-error", _("The error of %(name)s is not on record (§3).") % name)
        if one.kind == run.standard == "meter" and one.factor not in (None, run.meter_factor):
            message = _("The run's meter factor is not that of the certificate of %(name)s.")
            yield Check("meter-factor", message % name)


def _measurements(run: Run) -> Iterator[Check]:
    if not run.reference_height_mm:
        yield Check("no-reference-height", _("The reference height is not on record (§6.3.1)."))
    elif run.closing_reference_height_mm is None and not (
        run.doses and run.doses[-1].reference_height_mm
    ):
        message = _("The reference height was not measured again at the end (§6.3.1).")
        yield Check("reference-height-unchecked", message)
    if once := sum(dose.second_height_mm is None for dose in run.doses):
        message = _("Levels that were read only once, where §6.3.5.1 asks for twice: %(count)d.")
        yield Check("single-reading", message % {"count": once})
    if run.standard == "meter" and run.doses and not any(d.flow_l_min for d in run.doses):
        yield Check("no-flow", _("The flow through the meter is not on record (§6.3.4.3)."))


def _amounts(run: Run, lines: Sequence[Line]) -> Iterator[Check]:
    """These can only be judged on a whole run."""
    if not lines:
        return
    top = lines[0].total + lines[0].corrected if run.emptying else lines[-1].total
    nominal = float(run.nominal_capacity_l or 0)
    if nominal and abs(top - nominal) > _MOST_OFF_NOMINAL * nominal:
        message = _("The run reaches %(found)s, where the nominal capacity is %(nominal)s.")
        shown = {"found": volume_in(run, top, 0), "nominal": volume_in(run, nominal, 0)}
        yield Check("off-nominal", message % shown)
    largest = max(line.delivered for line in lines)
    if not nominal and run.shape == "horizontal" and largest > LARGEST_PLANNED * top:
        yield Check("few-doses", _("The doses are larger, or fewer, than Table 1 plans."))
    doses = [line.delivered for line in lines if not line.is_resumption] or [0]
    starts_empty = not (run.emptying or run.start_volume_l)
    if run.shape == "horizontal" and starts_empty and doses[0] > _LARGEST_FIRST * (nominal or top):
        message = _("The first dose is far above Table 1's, so the lowest rows are little known.")
        yield Check("first-dose", message)
    ends_empty = run.emptying and not (stops_short(run) or run.remainder_l)
    if run.shape == "horizontal" and ends_empty and doses[-1] > _LARGEST_FIRST * (nominal or top):
        message = _("The last dose is far above Table 1's, so the lowest rows are little known.")
        yield Check("last-dose", message)


def inferred_zero(run: Run, lines: Sequence[Line]) -> Iterator[Check]:
    if run.shape != "upright" or run.known_at_zero or len(lines) < len(run.doses):
        return
    try:
        is_tabled = not measured_points(run, list(lines))[0].height
    except BadDose:
        return
    if is_tabled:
        message = _(
            "The volume at level 0 is not stated as known. The row assumes a flat bottom with the "
            "dip point on it."
        )
        yield Check("zero-inferred", message)
