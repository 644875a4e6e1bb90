import datetime
import math
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from metrology.vef import METHODS, Entry, Log, Query, calculate
from metrology.vef.payload import as_json

START = datetime.date(2024, 1, 1)
methods = st.sampled_from(list(METHODS))


@st.composite
def logs(draw, plain=False):
    entries = []
    for index in range(draw(st.integers(0, 20 if plain else 30))):
        shore = draw(st.integers(20_000, 900_000))
        per_100k = draw(
            st.one_of(st.integers(-350, 350), st.integers(-300, 300), st.integers(-3000, 3000))
        )
        number = index if plain else draw(st.integers(0, 25))
        entries.append(
            Entry(
                str(number),
                Decimal(shore + shore * per_100k // 100_000 + 50),
                Decimal(shore),
                Decimal(50),
                START + datetime.timedelta(days=number // 2 * 20),
                basis="S" if plain else draw(st.sampled_from("SSSSSSV")),
            )
        )
    return entries


def run(entries, method):
    return calculate(Log(tuple(entries)), Query(datetime.date(2026, 1, 1), method=method))


@given(logs(), methods, st.randoms(use_true_random=False))
def test_row_order_does_not_matter(entries, method, chance):
    shuffled = chance.sample(entries, len(entries))
    assert as_json(run(shuffled, method)) == as_json(run(entries, method))


@given(logs(), methods.filter(lambda key: not METHODS[key].whole_quantities))
def test_scaling_by_ten_changes_nothing(entries, method):
    scaled = [
        replace(e, vessel_tcv=e.vessel_tcv * 10, obq_rob=e.obq_rob * 10, shore_tcv=e.shore_tcv * 10)
        for e in entries
    ]
    before, after = run(entries, method), run(scaled, method)
    assert after.vef == before.vef
    assert [(r.ratio, r.status) for r in after.rows] == [(r.ratio, r.status) for r in before.rows]


@given(logs(), methods)
def test_no_factor_from_fewer_voyages_than_the_method_needs(entries, method):
    result = run(entries, method)
    assert (result.vef is None) == (len(result.qualifying) < (8 if method == "iso-2" else 5))
    assert (result.vef is None) == bool(result.reason)


@given(logs(plain=True))
def test_the_api_method_agrees_with_section_9_2_worked_in_exact_fractions(entries):
    def half_up(value, places):
        return Fraction(math.floor(value * 10**places + Fraction(1, 2)), 10**places)

    def of_sums(pairs):
        return half_up(Fraction(sum(v for v, _ in pairs), sum(s for _, s in pairs)), 5)

    pairs = [(int(e.net), int(e.shore_tcv)) for e in entries]
    pairs = [p for p in pairs if abs(of_sums([p]) - 1) <= Fraction(2, 100)]
    average = of_sums(pairs) if pairs else 0
    pairs = [
        p for p in pairs if abs(of_sums([p]) - average) <= half_up(average * Fraction(3, 1000), 5)
    ]
    assert run(entries, "api").vef == (half_up(of_sums(pairs), 4) if len(pairs) >= 5 else None)
