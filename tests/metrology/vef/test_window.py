"""A window must give what the whole log gives. The whole log's calculation is the oracle."""

import datetime
import random
from dataclasses import replace
from decimal import Decimal

import pytest

from metrology import vef
from metrology.vef.payload import as_json
from metrology.vef.window import IndexLine, window_for

START = datetime.date(2015, 1, 1)


def awkward_log(chance, voyages=(25, 130)):
    """With reused numbers, further ports, missing ends, docks, gaps and agreements."""
    pace, cycle = chance.choice([1, 4, 20, 45]), chance.choice([7, 30, 1000])
    suffixes = chance.choice([("", ""), ("L", "D"), ("L", "x9D")])
    kept = chance.choice([(1, 1), (1, 1), (0.7, 0.9), (0.1, 1), (1, 0), (0, 1)])
    entries, events, day = [], [], START
    for n in range(chance.randrange(*voyages)):
        day += datetime.timedelta(chance.randrange(2 * pace) + 200 * (chance.random() < 0.01))
        if chance.random() < 0.03:
            changes = chance.choice([(), (), (vef.Change.TABLES,), (vef.Change.STRUCTURE,)])
            end = day + datetime.timedelta(chance.randrange(-pace, pace))
            events.append(vef.Event(end - datetime.timedelta(3), end, changes, n % 7 == 0))
        for way, suffix, share in zip(vef.Direction, suffixes, kept, strict=True):
            for port in range(chance.choice([1, 1, 1, 2, 3]) * (chance.random() < share)):
                later = chance.randrange(pace * (1 + port)) + pace * (way == "discharge")
                later += 80 * (chance.random() < 0.01)
                size = chance.choice([100_000, 100_000, 45_000])
                stated = chance.choices(["", "inaccurate", "after-dry-dock"], [300, 12, 1])[0]
                entry = vef.Entry(
                    f"{n % cycle}{suffix}",
                    Decimal(round(size * chance.gauss(1, 0.002))),
                    Decimal(size) if chance.random() < 0.96 else None,
                    date=day + datetime.timedelta(later),
                    direction=way,
                    exclusion="maiden" if n == 0 else stated,
                )
                entries.append(entry)
    kind = vef.AgreementKind.EXCLUDE_VOYAGE
    agreements = [
        vef.Agreement(kind, e.direction, e.date, "All", "Swell", e.voyage + typo, near)
        for e in chance.sample(entries, 4)
        for typo, near in [chance.choice([("", e.date), ("", e.date), ("", None), ("?", e.date)])]
    ]
    return vef.Log(tuple(entries), tuple(events), tuple(agreements)), day


def by_window(log, query, voyages):
    lines = (
        IndexLine(e.date, e.voyage, e.direction, e.exclusion, n) for n, e in enumerate(log.entries)
    )
    window = window_for(sorted(lines, reverse=True), log.events, query, voyages)
    part = replace(
        log,
        entries=tuple(log.entries[line.key] for line in window.lines),
        agreements=window.agreements_among(log.agreements),
        since=window.since,
    )
    result = vef.calculate(part, query)
    if not window.decides(result):
        return by_window(log, query, 2 * voyages)
    return window.completed(result, log.events), window


@pytest.mark.parametrize("method", ["api", "iso-1"])
def test_a_window_gives_the_whole_logs_result(method):
    shortened, seeds = 0, range(150)
    for seed in seeds:
        chance = random.Random(seed)
        log, last = awkward_log(chance)
        for direction in vef.Direction:
            as_of = last - datetime.timedelta(chance.choice([-100, 0, 30, 200]))
            query = vef.Query(as_of, direction, method)
            (result, window), whole = by_window(log, query, 21), vef.calculate(log, query)
            assert as_json(result) == as_json(whole), seed
            assert (result.rows, result.events) == (whole.rows, whole.events), seed
            shortened += 0 < window.size < len(log.entries)
    assert shortened > len(seeds) / 4


def test_a_window_does_not_grow_with_the_log():
    def size(count):
        days = [START + datetime.timedelta(n) for n in range(count)]
        ways = list(vef.Direction) * count
        index = [IndexLine(day, str(n // 2), ways[n], "", n) for n, day in enumerate(days)]
        return window_for(index[::-1], [], vef.Query(days[-1]), 24).size

    assert size(400) == size(4000) < 60
