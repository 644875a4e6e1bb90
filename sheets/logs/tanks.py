"""A column for each tank, beside the ship's total that they add up to."""

import re

from lingo import gettext as _
from sheets.logs.headings import VESSEL_SIDE, Meaning, described
from sheets.logs.layout import LogTable, Part, listed
from sheets.problems import Question, Report
from sheets.samples import SAMPLE, Sample, agree
from sheets.vocabulary import ideas, terms

_SIDES = {"port", "starboard", "centre"}


def find_tanks(log: LogTable, sample: Sample) -> None:
    """The sum shows that a bare "Total" is the ship's, and that "Slop P" is a tank and no OBQ."""
    columns = [c for c in range(log.span.start, len(log.headings)) if c not in log.by_hand]
    tanks = [column for column in columns if _names_a_tank(log.headings[column])]
    if len(tanks) < 2:
        return
    sums = sample.sums(tanks)
    for column in range(log.span.start, len(log.headings)):
        found = log.meanings.get(column)
        if found:
            is_total = found.field in VESSEL_SIDE
        else:
            is_total = column in columns and "total" in ideas("log", log.headings[column])
        if is_total and agree(sample.figures(column), sums, _rounding(tanks)):
            if not log.columns_of("vessel_tcv"):
                log.meanings[column] = found or described(
                    Meaning("vessel_tcv"), log.headings[column]
                )
            for tank in tanks:
                log.meanings.pop(tank, None)
            log.tanks, log.tanks_total = tanks, column
            return


def check_tanks(part: Part, report: Report) -> None:
    """The tanks are passed over, once each row's total is seen to be their sum."""
    log, total = part.source, part.source.tanks_total
    if total is None:
        return
    part.passed |= dict.fromkeys(log.tanks, _("Part of a total that is read whole"))
    wrong = []
    for start in range(0, len(part.entries), SAMPLE):
        lines = part.entries[start : start + SAMPLE]
        sample = Sample([line.cells for line in lines])
        rows = zip(lines, sample.figures(total), sample.sums(log.tanks), strict=True)
        wrong += [li for li, a, b in rows if a and b and abs(a - b) > _rounding(log.tanks)]
    if wrong:
        message = _(
            "%(column)s is not the sum of the tanks in rows %(rows)s. Is a figure mistyped?"
        )
        question = Question(
            part.own_id("tanks"),
            message % {"column": log.name_of(total), "rows": listed(li.number for li in wrong)},
            (("as-written", _("The figures are right: use them")),),
            log.cells(wrong, [*log.tanks, total]),
            assumed="as-written",
        )
        report.ask(question)


def _rounding(tanks: list[int]) -> float:
    return (len(tanks) + 1) / 2


def _names_a_tank(heading: str) -> bool:
    """
    >>> [_names_a_tank(h) for h in ("1P", "No. 2 COT (m3)", "Slop S", "Slops", "B/L 1", "Port")]
    [True, True, True, False, False, False]
    """
    found = terms("tank", re.sub(r"(?<=\d)(?=[^\W\d])|\((?!.\)).*\)", " ", heading))
    said = {idea for term in found for idea in term.ideas}
    is_numbered = any(term.words.isdecimal() for term in found)
    is_slop = "SLOP" in said
    return bool((is_numbered or is_slop) and said & {"tank", *_SIDES}) and not (
        ideas("log", heading) & {"shore", "bill", "outturn", "total", "obq", "rob"}
    )
