"""Small or future lines that keep a sound voyage out of the factor, however they came in."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from operator import attrgetter

from django.utils import timezone

from metrology.vef.methods import is_gross
from metrology.vef.restating import rough_m3
from metrology.vef.voyages import SAME_VOYAGE
from voyages.late_lines import SMALL, number_of, size_of
from voyages.models import Entry
from voyages.reasons import histories_of, is_explained

_OUT_BY_EVERY_METHOD = {"incomplete", "basis", Entry.Exclusion.AGREED}
# Of the voyage. A small parcel is often off by over 2 %, and moves its ratio by less than this.
_FELT = Decimal("0.001")


def spoiling_lines(entries: Iterable[Sequence[Entry]]) -> set[Entry]:
    """Of the lines as they now stand, those with no reason on record.

    Pass the history of each entry, and whole voyages.
    """
    histories = {history[-1]: history for history in entries}
    live = (line for line in histories if not line.voided)
    found = (line for voyage in _voyages(live) for line in _spoilers(voyage))
    return {line for line in found if not is_explained(histories[line])}


def would_spoil(line: Entry, states: Iterable[Entry]) -> bool:
    """For a line that is about to be added. `states` are of the others."""
    live = [history[-1] for history in histories_of(states) if not history[-1].voided]
    return any(one is line for voyage in _voyages([*live, line]) for one in _spoilers(voyage))


def _spoilers(voyage: Sequence[Entry]) -> Iterator[Entry]:
    # The latest line dates its voyage, so one of any size that lies ahead takes it off the form.
    tomorrow = timezone.localdate() + datetime.timedelta(days=1)
    if voyage[0].date <= tomorrow:
        yield from (line for line in voyage if line.date > tomorrow)
    least = SMALL * max(map(size_of, voyage))
    small = [line for line in voyage if size_of(line) < least]
    known = {flaw for line in voyage if size_of(line) >= least for flaw in _flaws(line)}
    if known & _OUT_BY_EVERY_METHOD:
        return
    yield from (line for line in small if _flaws(line) - known)
    gross = [line for line in small if line.ratio is not None and is_gross(line.ratio)]
    errors = (rough_m3(line.net - (line.shore_tcv or 0), line.unit) for line in gross)
    if abs(sum(errors, Decimal(0))) > _FELT * sum(map(size_of, voyage)):
        yield from gross


def _flaws(line: Entry) -> set[str]:
    """What can take its voyage out of a factor. A unit does, if the other lines have another."""
    found = {
        "incomplete": line.shore_tcv is None,
        "basis": line.basis != Entry.Basis.SHORE,
        "active": line.active_shore_tank,
    }
    return {line.unit, line.exclusion, *(flaw for flaw, applies in found.items() if applies)} - {""}


def _voyages(lines: Iterable[Entry]) -> Iterator[list[Entry]]:
    """Those of several lines."""
    by_number: dict[object, list[list[Entry]]] = defaultdict(list)
    for line in sorted(lines, key=attrgetter("date")):
        runs = by_number[number_of(line)]
        if not runs or line.date - runs[-1][-1].date > SAME_VOYAGE:
            runs.append([])
        runs[-1].append(line)
    return (run for runs in by_number.values() for run in runs if len(run) > 1)
