"""Dry docks as a form shows them: which excluded a voyage, and where that is only a guess."""

from collections.abc import Iterator, Sequence

from metrology.vef.grounds import stated
from metrology.vef.records import Event, Ground
from metrology.vef.result import Result, Row
from metrology.vef.voyages import LONG_GAP


def docks_before(rows: Sequence[Row], events: Sequence[Event]) -> dict[Event, Row]:
    """Each dry dock that a row is excluded for, with the earliest such row."""
    docks = [event for event in events if event.excludes_next_voyage]
    found: dict[Event, Row] = {}
    for row in rows:
        if Ground.AFTER_DRY_DOCK in row.grounds and row.voyage.date:
            earlier = [dock for dock in docks if dock.effective <= row.voyage.date]
            found |= dict.fromkeys(earlier[-1:], row)
    return found


def doubtful_docks(result: Result) -> Iterator[tuple[Event, Row]]:
    """So long before the voyage that the log may simply begin later, and nobody has said."""
    for dock, row in docks_before(result.rows, result.events).items():
        is_known = dock.next_voyage_confirmed or Ground.AFTER_DRY_DOCK in stated(row.voyage)
        if not is_known and row.voyage.start and row.voyage.start - dock.effective > LONG_GAP:
            yield dock, row
