"""The interval, one voyage's influence, the notice of a shift, and an unusual transfer."""

import datetime
import random
from dataclasses import replace
from decimal import Decimal

import pytest

from benchmarks.vef_uncertainty import Ship, simulate
from metrology.transfers.checks import Check, Part
from metrology.transfers.factors import Transfer, choose_factor
from metrology.vef import METHODS, Agreement, AgreementKind, Direction, Entry, Log, Query, calculate
from metrology.vef.calculation import without_warnings
from metrology.vef.payload import as_json
from metrology.vef.scatter import T_95
from metrology.vef.uncertainty import uncertainty_of

AS_OF = datetime.date(2025, 1, 1)
FIVE = (0, 50, 100, 150, 200)


def log_of(gains, shores=None):
    """Oldest first; a gain is in parts per 100,000."""
    return Log(
        tuple(
            Entry(
                str(n),
                Decimal(shore) * (100_000 + gain) / 100_000,
                Decimal(shore),
                date=AS_OF - datetime.timedelta(days=10 * (30 - n)),
                unit="bbl",
            )
            for n, (gain, shore) in enumerate(zip(gains, shores or [100_000] * 20, strict=False), 1)
        )
    )


def told(gains, method="api", shores=None):
    return as_json(calculate(log_of(gains, shores), Query(AS_OF, method=method)))


def test_the_quantiles_are_scipys():
    stats = pytest.importorskip("scipy.stats")
    assert {n: round(stats.t.ppf(0.975, n), 3) for n in range(4, 20)} == T_95


@pytest.mark.parametrize(
    ("gains", "shores", "expected"),
    [
        # s = sqrt(25,000 / 4) = 79.06; 2.776 s / sqrt(5) = 98.
        (FIVE, None, ("1.00002", "1.00198", "0.079")),
        # These count as 8 ** 2 / 20 = 3.2 voyages; 2.776 s / sqrt(3.2) = 123.
        (FIVE, [n * 100_000 for n in (1, 1, 4, 1, 1)], ("0.99977", "1.00223", "0.079")),
        # The outlier adds to s = sqrt(145,333 / 5) = 170.5, not to the count: 2.571 s / sqrt(5).
        ((*FIVE, 480), None, ("0.99904", "1.00296", "0.170")),
        # Drawn in to 5 x 79.06 = 395.3: s = sqrt(155,208 / 5) = 176.2, and 203.
        ((*FIVE, 900), None, ("0.99897", "1.00303", "0.176")),
        # A gross error is not scatter.
        ((*FIVE, 3000), None, ("1.00002", "1.00198", "0.079")),
        # Rounding alone: 2.776 x 2.89 / sqrt(5) = 4.
        ([100] * 5, None, ("1.00096", "1.00104", "0.000")),
    ],
)
def test_intervals_worked_by_hand(gains, shores, expected):
    assert tuple(told(gains, shores=shores)["interval"].values()) == expected


def test_no_vef_has_no_interval():
    for gains in ((), FIVE[:4]):
        assert [told(gains)[name] for name in ("interval", "influence", "shift")] == [None] * 3


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("ship", [Ship(8, 0.25), Ship(20, 0.05)], ids=str)
def test_in_simulated_logs_the_interval_holds_and_alarms_are_rare(ship, method):
    """The truth is known by construction. `benchmarks/` runs more cases, and more logs of each."""
    rates = simulate(ship, method, 1000)
    assert 92 <= rates.held <= 98
    assert rates.notices < 5 and 3 < rates.unusual < 8


def test_influence_worked_by_hand():
    # The six add up to 720; without the last, 500 / 5; without the first, 720 / 5.
    found = told((*FIVE, 220))
    assert (found["vef_5_places"], found["voyages"][0]["vef_without"]) == ("1.00120", "1.00100")
    assert tuple(found["influence"].values()) == ("1", "1.00144", "0.00024", [])
    assert tuple(told(FIVE)["influence"].values()) == (None, None, None, list("54321"))


def test_the_words_for_few_voyages_and_for_equal_ratios():
    few, equal = (uncertainty_of(calculate(log_of(g), Query(AS_OF))) for g in (FIVE, [0] * 8))
    assert few.influence.message.startswith("Without any one of voyages 5, 4, 3, 2, 1 there")
    assert equal.influence.message == "No one voyage moves the factor."
    assert "rough" in few.interval.caveat and "rough" not in equal.interval.caveat


@pytest.mark.parametrize("method", METHODS)
def test_influence_is_what_excluding_each_voyage_gives(method):
    """Against the whole procedure, which the standards' examples check."""
    draw, query = random.Random(method), Query(AS_OF, method=method)
    admit = Agreement(AgreementKind.ADMIT_GROSS_ERRORS, Direction.LOAD, AS_OF, "All", "Tables")
    for _ in range(200):
        count, scatter = draw.choice([5, 6, 7, 8, 9, 12, 15, 20]), draw.choice([1, 10, 30])
        centres = draw.choice([[0], [0, 0, 0, 700], [1900, 2200], [0, 2300]])
        gains = [draw.choice(centres) + 10 * round(draw.gauss(0, scatter)) for _ in range(count)]
        shores = [draw.choice([100_000, 333_333]) for _ in gains]
        entries = [
            replace(entry, unit="m3") if draw.random() < 0.03 else entry
            for entry in log_of(gains, shores).entries
        ]
        log, rules = Log((*entries,), agreements=draw.choice([(), (admit,)])), draw.choice([1, 2])
        result = without_warnings(log, query, rules)
        influence = uncertainty_of(result).influence
        for place, factor in influence.without.items() if influence else ():
            gone = result.rows[place].voyage.entries
            rest = tuple(replace(e, exclusion="agreed") if e in gone else e for e in entries)
            assert without_warnings(replace(log, entries=rest), query, rules).five_places == factor


@pytest.mark.parametrize(("step", "is_noticed"), [(55, False), (70, True), (-70, True)])
def test_a_shift_is_noticed_beyond_the_critical_t(step, is_noticed):
    """By hand: each half has s = sqrt(3,200 / 4) = 28.3, so t = step / 17.9 against 3.3."""
    half = (-40, 0, 40, 0, 0)
    shift = told([*half, *(gain + step for gain in reversed(half))])["shift"]
    assert (shift is not None) == is_noticed
    if shift:
        assert (shift["recent"], shift["earlier"]) == (5, 5)
        assert Decimal(shift["change_pct"]) == Decimal(step) / 1000
        assert f"0.07 % {'above' if step > 0 else 'below'}" in shift["message"]


def test_a_shift_is_noticed_where_it_has_made_outliers_or_ended_the_vef():
    shift = told([0, 20] * 8 + [500] * 3)["shift"]
    assert (shift["recent"], shift["change_pct"]) == (3, "0.490")
    ended = told([0] * 4 + [800] * 4)
    assert ended["vef"] is None and ended["shift"]["change_pct"] == "0.800"


@pytest.mark.parametrize("gains", [[100] * 12, [0, 20] * 5 + [900], [0] * 4 + [200] * 3])
def test_equal_ratios_one_blunder_or_seven_voyages_are_no_shift(gains):
    assert told(gains)["shift"] is None


def test_a_transfer_is_unusual_beyond_the_prediction_interval():
    """By hand: 2.776 x 79.06 x sqrt(1 + 1/5) / 1.001 = 240."""
    transfer = Transfer(Direction.LOAD, AS_OF, "bbl", Decimal(100_100))

    def check(shore, transfer=transfer, with_scatter=True):
        factor = choose_factor(log_of(FIVE), transfer, with_scatter=with_scatter)
        return Check((Part("", transfer.vessel_net, "bbl", factor),), shore, Decimal("0.3"))

    assert check(100_000).usual_pct == Decimal("0.240")
    shores = (99_750, 99_770, 100_230, 100_250)
    assert [check(Decimal(s)).is_unusual for s in shores] == [True, False, False, True]
    assert not check(Decimal(100_250)).over_tolerance
    borrowed = replace(transfer, direction=Direction.DISCHARGE, use_load_factor=True)
    assert check(1, borrowed).is_unusual is check(1, with_scatter=False).is_unusual is None
