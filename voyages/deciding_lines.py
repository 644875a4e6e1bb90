"""Slight or late lines that decide which cargo was the maiden, or the first after a dock.

Such a line moves a factor from the other log, or from a barge's or a tow's, and is itself on no
form. So it is judged by its effect: the grounds are worked out with it and without it.
"""

import datetime
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from decimal import Decimal
from heapq import nlargest
from itertools import groupby
from operator import attrgetter

from metrology import vef
from metrology.vef.grounds import CARGO_WIDE, order_within_day
from metrology.vef.voyages import SAME_VOYAGE
from metrology.vef.window import Index, IndexLine
from vessels.models import Event, Vessel
from voyages.late_lines import SMALL, number_of, size_of
from voyages.models import Entry
from voyages.reasons import delivery_of, histories_of, is_explained
from voyages.recent import index_of, live_events
from voyages.states import States, states_of
from voyages.stretches import Stretch, Tows, stretches

# The lines that gain or lose a ground through it, each with that ground.
Effect = set[tuple[Entry, vef.Ground]]
_NEXT_VOYAGE = datetime.timedelta(days=30)
# Of more lines than this, all are taken to share in their joint effect.
_MOST_TRIED = 30


def lines_deciding_for(
    vessel: Vessel,
    since: datetime.date,
    index: Index,
    events: Sequence[Event] | None = None,
    known: States | None = None,
    new: Entry | None = None,
) -> dict[Entry, Effect]:
    """Lines of any log that have no reason on record, with their effect on this vessel's.

    `events` are hers and her barges', and `known` what has been read of her log.
    `new` is a line that is not saved yet.
    """
    tows = Tows(vessel)
    events = live_events(tows.docking) if events is None else events
    if new and new.vessel_id == vessel.pk:
        own = IndexLine(new.date, new.voyage, new.direction, new.exclusion, new.pk)
        index = sorted([*index, own], reverse=True)
    found: dict[Entry, Effect] = defaultdict(set)
    for stretch in stretches(vessel, tows, events, index, since, known):
        if new and stretch.start <= new.date <= stretch.end:
            stretch.lines += [new, *_voyage_to_come(stretch, new)]
        for line, effect in _effects(stretch).items():
            found[line] |= effect
    return found


def own_deciding_lines(
    vessel: Vessel, since: datetime.date, index: Index, new: Entry | None = None
) -> set[Entry]:
    """Hers, whether they decide for her or for a barge or tow."""
    found = set(lines_deciding_for(vessel, since, index, new=new))
    if vessel.is_barge:
        for other in Vessel.objects.filter(pk__in=Tows(vessel).logs).exclude(pk=vessel.pk):
            found |= set(lines_deciding_for(other, since, index_of(other), new=new))
    return {line for line in found if line.vessel_id == vessel.pk}


def would_decide(line: Entry, index: Index) -> bool:
    """For a line that is about to be added, or has just been."""
    if line.pk:
        return line in own_deciding_lines(line.vessel, line.date, index)
    new = copy(line)
    new.pk, new.revision = sys.maxsize, sys.maxsize
    return new in own_deciding_lines(line.vessel, line.date, index, new)


def _voyage_to_come(stretch: Stretch, new: Entry) -> list[Entry]:
    """A slight line is asked about at once, though the voyage that it displaces is still ahead."""
    if new.vessel_id != stretch.vessel.pk or stretch.end < datetime.date.max:
        return []
    coming = copy(new)
    coming.pk, coming.voyage, coming.direction, coming.exclusion = -1, "", vef.Direction.LOAD, ""
    coming.date = max(line.date for line in (new, *stretch.lines)) + _NEXT_VOYAGE
    return [coming]


def _effects(stretch: Stretch) -> dict[Entry, Effect]:
    real = [line for line in stretch.lines if line.pk > 0]
    slight = _slight(real, stretch.tows)
    found = (*slight, *_slipped_in(real, stretch), *_claims(real, stretch))
    suspects = _without_reason({line for line in found if not line.comments})
    if not suspects:
        return {}
    with_all, with_none = stretch.grounds(), stretch.grounds(without=suspects)
    moved = {(line, ground) for line, ground in with_all ^ with_none if line not in suspects}

    def effect_of(suspect: Entry) -> Effect:
        if not moved or len(suspects) > _MOST_TRIED:
            return moved
        # Of two that would each do it alone, neither is needed. Of two that do it together, both.
        is_enough = stretch.grounds(without=suspects - {suspect}) ^ with_none
        is_needed = stretch.grounds(without={suspect}) ^ with_all
        return moved & (is_enough | is_needed)

    def doubtful_effect(suspect: Entry) -> Effect:
        """One of full size is only doubtful for the lines that were there before it."""
        found = effect_of(suspect)
        return found if suspect in slight else {one for one in found if _is_before(one[0], suspect)}

    effects = {suspect: doubtful_effect(suspect) for suspect in suspects}
    return {line: effect for line, effect in effects.items() if effect}


def _slight(lines: Sequence[Entry], tows: Tows) -> set[Entry]:
    """Those of a day on which very little was moved under their number, barge for barge."""
    voyages: dict[object, Decimal] = defaultdict(Decimal)
    calls: dict[object, Decimal] = defaultdict(Decimal)
    for line in lines:
        size = size_of(line) / tows.barges_in(line.vessel_id)
        voyages[_voyage_of(line)] += size
        calls[_voyage_of(line), line.date] += size
    # Many tiny voyages would move a median, and one slip of the pen a maximum.
    largest = nlargest(3, voyages.values()) or [Decimal(0)]
    least = SMALL * largest[min(len(voyages) // 3, 2)]
    return {line for line in lines if calls[_voyage_of(line), line.date] < least}


def _slipped_in(lines: Sequence[Entry], stretch: Stretch) -> Iterator[Entry]:
    """Those that were put before lines already there, and are no whole voyage of their own."""
    reached: tuple[object, ...] = ()
    back_dated = []
    for _delivery, group in groupby(sorted(lines, key=attrgetter("pk")), key=delivery_of):
        together = list(group)
        back_dated += [line for line in together if _order(line) < reached]
        reached = max(reached, *map(_order, together))
    voyages = defaultdict(list)
    for line in (*lines, *stretch.earlier_lines) if back_dated else ():
        voyages[_voyage_of(line)].append(line)
    for line in back_dated:
        own = (one for one in voyages[_voyage_of(line)] if abs(one.date - line.date) <= SAME_VOYAGE)
        if any(one.shore_tcv is None or _is_before(one, line) for one in own):
            yield line


def _claims(lines: Sequence[Entry], stretch: Stretch) -> Iterator[Entry]:
    """Those that brought their ground to a cargo which was logged without it."""
    stating = [line for line in lines if line.exclusion in CARGO_WIDE and not line.comments]
    for line in stating[:_MOST_TRIED]:
        own = [one for one in lines if _log_of(one) == _log_of(line) and one.date > line.date]
        # One log is often imported after the other, with the grounds that it states.
        is_with_its_log = any(delivery_of(one) == delivery_of(line) for one in own)
        if is_with_its_log and not any(_is_before(one, line) for one in own):
            continue
        later = {one for one in stretch.lines if not 0 < one.pk <= line.pk}
        moved = stretch.grounds(without=later) ^ stretch.grounds(without=later | {line})
        if any(_is_before(one, line) for one, _ground in moved):
            yield line
    yield from stating[_MOST_TRIED:]


def _is_before(line: Entry, other: Entry) -> bool:
    """Was it in the log when the other came in?"""
    return 0 < line.pk < other.pk and delivery_of(line) != delivery_of(other)


def _without_reason(lines: set[Entry]) -> set[Entry]:
    if not lines:
        return lines
    states = states_of(Entry, pgh_obj__in=[line.pk for line in lines])
    return lines - {history[-1] for history in histories_of(states) if is_explained(history)}


def _log_of(line: Entry) -> tuple[int, str]:
    return line.vessel_id, line.direction


def _voyage_of(line: Entry) -> tuple[int, tuple[str, str]]:
    return line.vessel_id, number_of(line)


def _order(line: Entry) -> tuple[object, ...]:
    return line.date, order_within_day(line.direction, line.voyage)
