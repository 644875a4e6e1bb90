"""Logs that are the same on every run, and one short digest of all that they give.

It uses only what release 0.1.0 had, so that release can be run on it for the expected digest.
"""

import datetime
import hashlib
from decimal import Decimal

from metrology.transfers.factors import Transfer, choose_factor
from metrology.vef import METHODS, Change, Direction, Entry, Event, Log, Query, Scope, calculate

START = datetime.date(2020, 1, 1)
AS_OF = datetime.date(2023, 1, 1)


def pick(choices, *place):
    """Unlike `random`, it cannot change between versions of Python."""
    return choices[int(hashlib.sha256(repr(place).encode()).hexdigest(), 16) % len(choices)]


def seeded_log(seed):
    entries = [
        Entry(
            f"{n}{pick(['', way[0].upper()], seed, 'numbering')}",
            Decimal(pick([*range(99_500, 100_500, 7), 103_000], seed, n, way.value)),
            pick([Decimal(100_000)] * 9 + [None], seed, n, way.value, "shore"),
            date=START + datetime.timedelta(days=30 * n + (12 if way == "discharge" else 0)),
            direction=way,
            unit=pick(["bbl"] * 40 + ["m3"], seed, n, "unit"),
            capacity_pct=Decimal(pick([20, 25, 65, 70, 95], seed, n, "share")),
            exclusion=pick([""] * 25 + ["maiden", "inaccurate"], seed, n, way.value, "ground"),
        )
        for n in range(pick(range(5, 32), seed))
        for way in Direction
    ]
    day = START + datetime.timedelta(days=pick(range(0, 900, 10), seed, "dock"))
    dock = Event(day, day, pick([(), (), (Change.TABLES,)], seed, "change"))
    return Log(tuple(entries), (dock,))


def digest(**rules):
    found = []
    for log in map(seeded_log, range(60)):
        for way in Direction:
            for method in METHODS:
                for scope in (Scope(), Scope(partial=True)):
                    result = calculate(log, Query(AS_OF, way, method, scope), **rules)
                    found += [result.vef, *(f"{r.ratio} {r.status.value}" for r in result.rows)]
            transfer = Transfer(way, AS_OF, "bbl", Decimal(1), capacity_pct=Decimal(22))
            found.append(choose_factor(log, transfer, **rules).value)
    return hashlib.sha256(" ".join(map(str, found)).encode()).hexdigest()[:16]
