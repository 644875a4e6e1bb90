"""Which voyages count. Expected values follow by hand from 17.9 §8.3 and ISO 13740 3.1.1."""

import datetime
from dataclasses import replace
from decimal import Decimal

import pytest

from metrology.vef import (
    METHODS,
    Agreement,
    AgreementKind,
    Change,
    Direction,
    Entry,
    Event,
    Log,
    Query,
    Scope,
    calculate,
)
from metrology.vef.outliers import dixon
from metrology.vef.selection import default_as_of
from metrology.vef.slips import find_slips

API = {"api", "api-alternate"}


def day(voyage, plus=0):
    return datetime.date(2024, 1, 1) + datetime.timedelta(days=30 * voyage + plus)


def entry(voyage, vessel=100_100, **facts):
    facts = {"shore_tcv": Decimal(100_000), "date": day(voyage), "unit": "bbl", **facts}
    return Entry(str(voyage), Decimal(vessel), **facts)


def ten(**last):
    return (*map(entry, range(1, 10)), entry(10, **last))


def run(entries, events=(), agreements=(), is_barge=False, **query):
    query.setdefault("as_of", max(e.date for e in entries))
    return calculate(Log(tuple(entries), events, agreements, is_barge), Query(**query))


def agreed(kind, **facts):
    return (Agreement(kind, Direction.LOAD, day(1), "Owner and charterer", "Because", **facts),)


def codes(result):
    return {warning.code for warning in result.warnings}


def excluded(result):
    return [row.voyage.number for row in result.rows if row.status == "excluded"]


@pytest.mark.parametrize(
    ("facts", "excluding"),
    [
        ({"basis": "V"}, set(METHODS)),
        ({"basis": "VVEF"}, set(METHODS)),
        ({"exclusion": "agreed"}, set(METHODS)),
        ({"exclusion": "maiden"}, set(METHODS) - {"api-2019"}),
        ({"exclusion": "after-dry-dock"}, API),
        ({"exclusion": "inaccurate"}, API),
        ({"active_shore_tank": True}, {"api-2019"}),
    ],
)
def test_grounds_for_exclusion_by_method(facts, excluding):
    assert {m for m in METHODS if excluded(run(ten(**facts), method=m)) == ["10"]} == excluding


@pytest.mark.parametrize(
    ("change", "cutting"),
    [
        (Change.STRUCTURE, set(METHODS)),
        (Change.TABLES, API | {"api-2019"}),
        (Change.EQUIPMENT, API | {"api-2019"}),
        (Change.PROCEDURE, API),
        (Change.SLUDGE, API),
    ],
)
def test_a_change_cuts_off_earlier_voyages_or_is_warned_of(change, cutting):
    for method in METHODS:
        result = run(ten(), (Event(day(3), changes=(change,)),), method=method)
        assert len(result.rows) == (8 if method in cutting else 10)
        assert ("change-not-cut-off" in codes(result)) == (method not in cutting)


def test_the_first_voyage_after_a_dock_is_found_across_both_logs():
    dock = Event(day(4, 10), day(4, 20))
    discharges = [entry(n, date=day(n, 5), direction=Direction.DISCHARGE) for n in (4, 6, 7)]
    log = [*ten(), *discharges]
    assert excluded(run(log, (dock,))) == ["5"]
    assert excluded(run(log, (dock,), direction=Direction.DISCHARGE)) == []
    log.append(entry(5, date=day(5, 5), direction=Direction.DISCHARGE))
    assert excluded(run(log, (dock,), direction=Direction.DISCHARGE)) == ["5"]
    assert excluded(run(log, (replace(dock, next_voyage_unlogged=True),))) == []


def test_as_of_ignores_later_voyages_and_events():
    result = run(ten(), (Event(day(8), changes=(Change.TABLES,)),), as_of=day(6))
    assert [row.voyage.number for row in result.rows] == list("654321")


def test_a_ship_east_of_the_server_counts_at_once():
    assert default_as_of(Log(ten()), day(10, -1)) == day(10)
    assert default_as_of(Log(ten()), day(10, -2)) == day(10, -2)


def test_an_incomplete_voyage_takes_none_of_the_twenty_places():
    result = run([*map(entry, range(1, 22)), entry(21, shore_tcv=None)])
    assert [row.voyage.number for row in result.rows] == [str(n) for n in range(20, 0, -1)]
    assert [(g.code, g.voyages[0].number) for g in result.left_off] == [("incomplete", "21")]


def test_a_number_reused_after_ninety_days_is_another_voyage():
    assert len(run([entry(1), entry(1, date=day(1, 90))]).rows) == 1
    assert len(run([entry(1), entry(1, date=day(1, 91))]).rows) == 2


def test_one_entry_excludes_its_whole_voyage():
    assert excluded(run([*ten(), entry(10, basis="V")])) == ["10"]


@pytest.mark.parametrize(
    ("vessel", "status"),
    [(102_000, "outlier"), (102_001, "gross-error"), (98_000, "outlier"), (97_999, "gross-error")],
)
def test_two_percent_is_not_yet_a_gross_error(vessel, status):
    assert run(ten(vessel=vessel)).rows[0].status == status


def test_mixed_units_give_a_factor_by_the_alternate_method_only():
    results = {method: run(ten(unit="m3"), method=method) for method in METHODS}
    assert results.pop("api-alternate").vef == results.pop("api-2019").vef == Decimal("1.0010")
    assert all(r.vef is None and "bbl, m3" in r.reason for r in results.values())
    assert run([*ten(), entry(10, unit="m3")], method="api-alternate").vef is None


def test_the_2019_method_rounds_quantities_first():
    log = [entry(n, "100.4", shore_tcv=Decimal("99.6")) for n in range(1, 6)]
    assert (run(log).vef, run(log, method="api-2019").vef) == (Decimal("1.0080"), 1)


def test_dixon_tests_the_older_of_equal_ratios_and_spares_a_zero_spread():
    ratios = [Decimal("1.01")] * 2 + [1 + Decimal(n) / 100_000 for n in range(10)]
    assert dixon(ratios, 5)[0].high.position == 1
    [only] = dixon([Decimal(1)] * 8, 5)
    assert (only.low.statistic, only.rejected) == (None, [])


def test_dixon_keeps_a_ratio_exactly_on_the_critical_value():
    ratios = [Decimal(r) for r in ("1", "1.00642", "1.008", "1.009", "1.01")]
    assert dixon(ratios, 5)[0].rejected == []


def test_agreements_exclude_admit_and_stand_in():
    assert excluded(run(ten(), agreements=agreed(AgreementKind.EXCLUDE_VOYAGE, voyage="4"))) == [
        "4"
    ]
    gross = [entry(n, 103_000) for n in range(1, 7)]
    assert (run(gross).vef, codes(run(gross))) == (None, {"consistent-gross-errors"})
    assert run(gross, agreements=agreed(AgreementKind.ADMIT_GROSS_ERRORS)).vef == Decimal("1.03")
    lone = run(ten(vessel=103_000), agreements=agreed(AgreementKind.ADMIT_GROSS_ERRORS))
    assert lone.rows[0].status == "gross-error"
    ratio = agreed(AgreementKind.RATIO, ratio=Decimal("1.002"))
    assert run(ten()[:3], agreements=ratio).agreed_ratio == ratio[0]
    assert run(ten(), agreements=ratio).agreed_ratio is None


def test_scopes_take_a_subset():
    log = [
        entry(n, capacity_pct=Decimal(n * 10 + 5), tanks=("1P", "1S")[: n % 2 + 1])
        for n in range(1, 10)
    ]

    def numbers(**scope):
        return "".join(row.voyage.number for row in run(log, scope=Scope(**scope)).rows)

    assert numbers(partial=True) == "654321"
    assert numbers(partial=True, from_pct=Decimal(35), to_pct=Decimal(55)) == "543"
    assert numbers(tanks=("1p",)) == "8642"
    assert numbers(tanks=("1S", "1 P")) == "97531"


@pytest.mark.parametrize(
    ("code", "entries", "options"),
    [
        ("recalibrate", [entry(n, 100_510) for n in range(1, 6)], {}),
        ("one-terminal", [entry(n, port="Sines") for n in range(1, 6)], {}),
        ("stale", ten(), {"as_of": day(10, 181)}),
        ("gap", [*ten(), entry(17)], {}),
        ("in-dry-dock", ten(), {"events": (Event(day(3, -1), day(3, 1)),)}),
        ("mixed-gauging", [*ten(gauging="M"), entry(11, gauging="A")], {}),
        ("different-vcf", ten(same_vcf=False), {}),
        ("arrival-figures", ten(arrival_figures=True), {}),
        ("iso-barge", ten(), {"method": "iso-1", "is_barge": True}),
        ("no-agreement", ten(), {"method": "api-alternate"}),
        (
            "under-ten",
            ten()[:9],
            {"method": "api-alternate", "agreements": agreed(AgreementKind.ALTERNATE_METHOD)},
        ),
        # Average 1.00400, half-width 0.00301.
        (
            "band-edge",
            [entry(1, 100_701), entry(2, 100_099), *(entry(n, 100_400) for n in (3, 4, 5))],
            {},
        ),
    ],
)
def test_each_warning_comes_alone(code, entries, options):
    assert codes(run(entries, **options)) == {code}


def test_a_sound_log_has_no_warning():
    assert codes(run([entry(n, 100_500) for n in range(1, 6)])) == set()
    assert codes(run([*ten(), entry(17, comments="Laid up")])) == set()


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (entry(11), []),
        (entry(11, 10_010), ["ratio"]),
        (entry(11, 130_000, shore_tcv=None), ["capacity"]),
        (entry(11, 110_100, obq_rob=Decimal(10_000)), ["residue"]),
        (entry(11, "100.1", shore_tcv=Decimal(100)), ["small"]),
        (entry(13), ["future"]),
        (entry(11, unit="m3"), ["unit"]),
        (entry(10), ["duplicate"]),
        (entry(10, 110_100, obq_rob=Decimal(10_000)), ["number"]),
    ],
)
def test_likely_slips(new, expected):
    assert [s.code for s in find_slips(new, ten()[::-1], Decimal(120_000), day(12))] == expected


@pytest.mark.parametrize(
    "recent",
    [{"exclusion": "inaccurate"}, {"vessel": 105_000}, {"vessel": 101_000}, {"shore_tcv": None}],
    ids=["excluded", "gross error", "outlier", "incomplete"],
)
def test_a_recent_voyage_that_does_not_qualify_leaves_the_log_stale(recent):
    assert "stale" in codes(run([*ten(), entry(190, **recent)]))


def test_neither_excluded_voyages_nor_a_short_dock_hide_a_gap():
    between = [entry(n, exclusion="inaccurate") for n in range(14, 40, 4)]
    assert codes(run([*ten(), *between, entry(40)])) == {"gap"}
    assert "gap" in codes(run([*ten(), entry(40), entry(41)], (Event(day(20), day(21)),)))
    assert "gap" not in codes(run([*ten(), entry(22), entry(23)], (Event(day(11), day(20)),)))


def test_a_comment_excuses_a_gap_of_months_but_not_of_years():
    assert "gap" not in codes(run([*ten(), entry(22, comments="Laid up")]))
    assert "gap" in codes(run([*ten(), entry(180, comments="Light swell")]))


def test_an_exclusion_as_agreed_says_when_no_agreement_is_on_record():
    bare = run(ten(exclusion="agreed"))
    assert "no agreement on record" in bare.rows[0].reason
    assert codes(bare) == {"unrecorded-agreement"}
    recorded = run(ten(exclusion="agreed"), (), agreed(AgreementKind.EXCLUDE_VOYAGE, voyage="10"))
    assert (recorded.rows[0].reason, codes(recorded)) == (
        "Excluded by agreement of all parties",
        set(),
    )


def test_a_maiden_voyage_after_others_is_pointed_out():
    assert "late-maiden" in codes(run(ten(exclusion="maiden")))
    assert "late-maiden" not in codes(run([entry(0, exclusion="maiden"), *ten()]))


def test_the_2019_method_goes_on_to_the_alternate_with_its_own_exclusions():
    # The band about 1.0000 keeps only the middle two. Dixon keeps all six: R = 0.1.
    nets = (99_500, 99_600, 99_900, 100_100, 100_400, 100_560)
    log = [entry(n, net, exclusion="maiden" * (n == 0)) for n, net in enumerate(nets)]
    result = run([*log, entry(7, active_shore_tank=True)], method="api-2019")
    assert (result.vef, result.is_fallback, excluded(result)) == (Decimal("1.0001"), True, ["7"])
    assert codes(result) == {"fallback", "under-ten"}
    assert not run(ten(), method="api-2019").is_fallback


def test_restating_weighs_voyages_in_one_unit():
    # 100,000 bbl at 1.0020 and 4 x 100,000 m3 at 1.0000:
    # 1 + 0.002 x 15,898.729 / 415,898.729 = 1.00008.
    log = [entry(1, 100_200), *(entry(n, 100_000, unit="m3") for n in range(2, 6))]
    for unit in ("m3", "bbl"):
        result = run(log, restate_in=unit)
        assert (result.five_places, result.units) == (Decimal("1.00008"), [unit])
        assert "1 bbl = 0.158987294928 m3" in result.restating
    assert run(log).restating == "" and run(log).vef is None


def test_restating_moves_no_ratio_and_never_turns_weight_into_volume():
    tie = entry(1, 80_010, shore_tcv=Decimal(80_000), unit="lt")
    assert run([tie], restate_in="mt").rows[0].ratio == Decimal("1.00013")
    assert run([tie], restate_in="mt").rows[0].shore == Decimal("81283.753")
    mixed = run(ten(unit="mt"), restate_in="m3")
    assert mixed.vef is None and "cannot be restated as a weight" in mixed.reason


def test_an_agreement_that_has_lost_its_voyage_is_pointed_out():
    lost = agreed(AgreementKind.EXCLUDE_VOYAGE, voyage="06", voyage_date=day(6))
    assert codes(run(ten(), (), lost)) == {"unmatched-agreement"}
    out_of_scope = agreed(AgreementKind.EXCLUDE_VOYAGE, voyage="6", voyage_date=day(6))
    assert not run(ten(), (), out_of_scope, scope=Scope(partial=True)).warnings


@pytest.mark.parametrize(("changed", "is_doubted"), [(day(0), False), (day(9), True)])
def test_a_ratio_agreed_before_new_tables_is_doubted(changed, is_doubted):
    ratio = agreed(AgreementKind.RATIO, ratio=Decimal("1.004"))
    result = run([entry(10)], (Event(changed, changes=(Change.TABLES,)),), ratio)
    assert result.agreed_ratio and ("agreement-before-change" in codes(result)) == is_doubted


def test_the_first_after_a_dock_does_not_hang_on_the_order_of_twin_numbers():
    day = datetime.date(2024, 1, 9)
    twins = [Entry(number, Decimal(1), Decimal(1), date=day) for number in ("7", "07")]
    for entries in (twins, twins[::-1]):
        result = calculate(Log(tuple(entries), (Event(day, day),)), Query(day))
        assert [row.voyage.number for row in result.rows if row.grounds] == ["07"]
