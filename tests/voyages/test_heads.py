"""Work on the head of a long log must give what the whole log does, which is the oracle."""

import datetime
import itertools
import random
from dataclasses import asdict
from unittest.mock import patch

import pytest
from django.core.paginator import Paginator
from django.utils import timezone

from metrology import vef
from metrology.vef.payload import as_json
from tests.metrology.vef.test_window import START, awkward_log, by_window
from tests.support.cast import log_entry
from vessels import records
from vessels.models import Event, Vessel
from vessels.services import add_event, add_vessel
from voyages import history, recent, sequence
from voyages.form_marks import form_marks
from voyages.heads import HEAD, BeyondHead
from voyages.logs import log_of, result_for
from voyages.marks import entry_marks
from voyages.models import Entry


def leisurely_logs():
    """Those whose 500 lines span years. In the others, every page comes to the head's end."""
    for chance in map(random.Random, itertools.count()):
        log, last = awkward_log(chance, (250, 300))
        sizes = (by_window(log, vef.Query(last, way), 24)[1].size for way in vef.Direction)
        if len(log.entries) > HEAD and (last - START).days > 3000 and max(sizes) < HEAD / 2:
            yield log, last, chance


def long_logged(cast, log, last, chance):
    """Typed line by line. Lately some were voided, or moved to another year."""
    vessel, later = add_vessel(cast.admin, name="Long"), timezone.localdate() - last
    kept = {"vessel": vessel, "changed_by": cast.admin}
    entries = Entry.objects.bulk_create(
        Entry(
            **kept,
            **asdict(one) | {"date": one.date + later, "unit": "bbl", "tanks": []},
            revision=revision,
        )
        for revision, one in enumerate(log.entries, start=2)
    )
    Event.objects.bulk_create(
        Event(**kept, revision=1, start=e.start + later, end=e.end + later, changes=list(e.changes))
        for e in log.events
    )
    Vessel.objects.filter(pk=vessel.pk).update(revision=len(entries) + 1)
    vessel.refresh_from_db()
    moved, voided, fetched = *chance.sample(entries[-30:], 2), entries[9]
    records.void(cast.admin, voided, 1, "Twice")
    for entry, day in ((moved, entries[5].date), (fetched, last + later - datetime.timedelta(9))):
        records.correct(cast.admin, entry, 1, "Wrong year", {"date": day, "exclusion": ""})
    return Vessel.objects.get(pk=vessel.pk)


def seen_in(log, direction):
    result = log.result(log.query(direction))
    lately = timezone.localdate() - datetime.timedelta(60)
    marks = form_marks(log.vessel, result, log.index), entry_marks(log.vessel, lately, log.index)
    return as_json(result), marks


def told_by(past):
    found = past.changes(past.revisions()[:8])
    return [(change.record.pk, change.effects, change.cautions) for change in found]


def test_the_head_gives_what_the_whole_log_does(cast):
    served = {recent: 0, history: 0}
    for seed, made in enumerate(itertools.islice(leisurely_logs(), 5)):
        vessel = long_logged(cast, *made)
        for direction in ("load", "discharge"):
            whole = seen_in(recent.RecentLog.of(vessel), direction)
            assert whole[0] == as_json(result_for(log_of(vessel), direction)), seed
            with patch.object(recent, "index_of", wraps=recent.index_of) as read_whole:
                found = recent.RecentLog.apply(vessel, lambda log, d=direction: seen_in(log, d))
            assert found == whole, seed
            served[recent] += not read_whole.called
        with patch.object(history, "head_first", lambda work: work(True)):
            whole = told_by(history.History(cast.admin, vessel))
        with patch.object(history, "PastIndexes", wraps=history.PastIndexes) as read:
            assert told_by(history.History(cast.admin, vessel)) == whole, seed
        served[history] += read.call_count == 1
    assert min(served.values()) > 2, served


def test_nothing_beyond_the_head_passes_for_the_logs_start(cast):
    vessel = long_logged(cast, *next(leisurely_logs()))
    with (
        patch.object(recent, "head_first", lambda work: work(False)),
        pytest.raises(BeyondHead),
    ):
        recent.RecentLog.apply(vessel, lambda log: min(line.date for line in log.index))


def test_an_old_voyage_that_spans_a_change_has_one_note_on_the_log_page(cast):
    days = [timezone.localdate() - datetime.timedelta(10 * n) for n in range(45, 0, -1)]
    for n, day in enumerate(days):
        log_entry(cast, voyage=str(n), date=day)
    log_entry(cast, voyage="5", date=days[6] + datetime.timedelta(4))
    changed = days[6] + datetime.timedelta(2)
    add_event(cast.admin, cast.ship, start=changed, end=changed, changes=["tables"])
    log = recent.RecentLog.of(cast.ship)
    page = Paginator(cast.ship.entry_set.all(), 50).page(1)
    lines = sequence.lines(page, (), log.result(log.query("load")))
    notes = {(line.entry.voyage, line.note[:6]) for line in lines}
    assert {one for one in notes if one[0] in "56"} == {("5", "Older "), ("6", "Before")}
