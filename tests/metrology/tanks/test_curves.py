"""Expected values come from SciPy, with which release 0.1.0 made its tables."""

import random
from decimal import Decimal
from itertools import accumulate

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.interpolate import PchipInterpolator, make_interp_spline

from metrology.tanks.liquid import curves, points, sheet
from metrology.tanks.liquid.record import Dose, Run

ORACLES = {"pchip": PchipInterpolator, "linear": lambda xs, ys: make_interp_spline(xs, ys, k=1)}
RISES = st.just(0) | st.integers(-(10**9), 10**9).map(lambda n: n / 1000)


@pytest.mark.parametrize("name", ORACLES)
@given(steps=st.lists(st.tuples(st.integers(1, 200), RISES), min_size=2, max_size=12))
@example(steps=[(1, 0), (10, 1), (1, -50)])  # An end slope held to three times its chord.
@example(steps=[(1, 0), (10, 1), (1, 50)])  # One that would point the wrong way.
def test_a_curve_is_scipys_through_rises_flats_and_falls(name, steps):
    xs, ys = (list(accumulate(column)) for column in zip(*steps, strict=True))
    levels = range(xs[0], xs[-1] + 1)
    expected = ORACLES[name](xs, ys)(levels).tolist()
    # Not exact, since SciPy's compiled code fuses multiplying and adding on some processors.
    close = pytest.approx(expected, rel=0, abs=1e-13 * max(map(abs, ys)))
    assert list(map(getattr(curves, name)(xs, ys), levels)) == close


def seeded_run(seed):
    """Every other run is in round figures at 20 °C, where many rows fall on half a litre."""
    chance, is_round = random.Random(seed), seed % 2
    amount, height, doses = Decimal(0), Decimal(0), []
    for _ in range(chance.randint(1, 45)):
        amount += 5 * chance.randint(1, 400) if is_round else Decimal(chance.randint(9, 10**6)) / 10
        height += 4 * chance.randint(1, 20) if is_round else Decimal(chance.randint(3, 900)) / 10
        temperatures = (Decimal(200 if is_round else chance.randint(195, 205)) / 10 for _ in "pqa")
        doses.append(Dose(amount, height, *temperatures))
    return Run(tuple(doses), step_mm=chance.choice([1, 5, 10, 50]), linear=chance.random() < 0.3)


def table_by_scipy(run):
    with pytest.MonkeyPatch.context() as patch:
        for name, oracle in ORACLES.items():
            patch.setattr(points, name, oracle)
        return sheet.capacity_table(run)


def test_tables_are_to_the_litre_those_that_scipy_gives():
    for seed in range(60):
        run = seeded_run(seed)
        assert sheet.capacity_table(run) == table_by_scipy(run), seed
