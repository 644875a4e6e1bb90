"""Maiden and first-after-dock hold for a cargo in both logs. Expected values are by hand."""

import datetime
from dataclasses import replace
from decimal import Decimal

import pytest

from metrology.transfers.factors import Transfer, choose_factor
from metrology.transfers.summary import summarise
from metrology.vef import Direction, Entry, Event, Log, Query, calculate
from metrology.vef.extract import extract


def day(plus):
    return datetime.date(2024, 1, 1) + datetime.timedelta(days=plus)


def load(number, on, vessel=500_000, **facts):
    return Entry(number, Decimal(vessel), Decimal(500_000), date=day(on), unit="bbl", **facts)


def discharge(number, on, vessel=500_000, **facts):
    return replace(load(number, on, vessel, **facts), direction=Direction.DISCHARGE)


def six(loads="{}", discharges="{}", **first):
    """The first discharge is at 1.0030 and the rest at 1.0001."""
    return [
        *(load(loads.format(n), 30 * n, **(first if n == 1 else {})) for n in range(1, 7)),
        *(
            discharge(discharges.format(n), 30 * n + 15, 501_500 if n == 1 else 500_050)
            for n in range(1, 7)
        ),
    ]


def run(entries, *events, direction=Direction.DISCHARGE, method="api", **options):
    query = Query(max(entry.date for entry in entries), direction, method)
    return calculate(Log(tuple(entries), events), query, **options)


def excluded(result):
    return sorted(row.voyage.number for row in result.rows if row.status == "excluded")


NUMBERINGS = [("{}", "{}"), ("{}L", "{}D"), ("L-10{}", "D-20{}"), ("V{}/24", "{}-24 disch")]


@pytest.mark.parametrize(("loads", "discharges"), NUMBERINGS)
def test_a_maiden_loading_takes_its_discharge_out(loads, discharges):
    entries = six(loads, discharges, exclusion="maiden")
    assert (run(entries).vef, run(entries, method="iso-1").vef) == (Decimal("1.0001"),) * 2
    # 3,001,750 / 3,000,000, where the method or the earlier rules keep it.
    assert run(entries, method="api-2019").vef == run(entries, rules=1).vef == Decimal("1.0006")


@pytest.mark.parametrize(("loads", "discharges"), NUMBERINGS)
def test_the_first_cargo_after_a_dock_is_out_at_both_ends(loads, discharges):
    inferred = run(six(loads, discharges), Event(day(0), day(20)))
    stated = run(six(loads, discharges, exclusion="after-dry-dock"))
    assert inferred.vef == stated.vef == Decimal("1.0001")


def test_a_ground_stated_on_the_discharge_holds_for_its_loading():
    entries = [load("1L", 0), discharge("1D", 10, exclusion="maiden"), load("2L", 20)]
    assert excluded(run(entries, direction=Direction.LOAD)) == ["1L"]


@pytest.mark.parametrize("ground", ["inaccurate", "agreed"])
def test_other_grounds_stay_in_their_own_log(ground):
    assert excluded(run(six(exclusion=ground))) == []


MAIDEN = load("1L", 0, exclusion="maiden")


@pytest.mark.parametrize(
    ("others", "expected"),
    [
        ([discharge("A", 10, 200_000), discharge("B", 14, 300_000)], ["A", "B"]),
        ([discharge("1D", 10), discharge("2D", 40), discharge("3D", 70)], ["1D"]),
        ([discharge("A", 10, 455_000), discharge("B", 14, 45_000)], ["A", "B"]),
        ([replace(discharge(n, 10, 39_700), unit="m3") for n in ("D1", "D2")], ["D1", "D2"]),
        ([replace(discharge(n, 10, 68_000), unit="mt") for n in ("D1", "D2")], ["D1"]),
        ([load("2L", 3), discharge("1D", 20), discharge("2D", 24)], ["1D"]),
        ([discharge("X", 250)], ["X"]),
        ([discharge("40D", 1500)], []),
        ([discharge("0D", -5)], []),
        ([load("2L", 3), discharge("1D", 3), discharge("2D", 5)], ["1D"]),
        ([discharge("1D", 1), load("2L", 3), discharge("X", 3)], ["1D"]),
        ([load("2", 5), discharge("1L", 10), discharge("2", 12)], ["1L"]),
    ],
    ids=[
        "two ports",
        "later loadings not logged",
        "a small last port",
        "two ports in another unit",
        "a second cargo in tons",
        "a top-up loading between",
        "a spell as storage",
        "years later",
        "before it",
        "a barge loads again that day",
        "a barge's round trip in one day",
        "the number goes before the date",
    ],
)
def test_which_discharges_belong_to_a_loading(others, expected):
    assert excluded(run([MAIDEN, *others])) == expected


def test_no_cargo_is_carried_through_a_dry_dock():
    entries = [load("7L", 0), discharge("8D", 60)]
    dock = Event(day(20), day(40))
    assert excluded(run(entries, dock)) == ["8D"]
    assert excluded(run(entries, dock, direction=Direction.LOAD)) == []


@pytest.mark.parametrize(
    ("ended", "answer", "is_out", "is_asked"),
    [
        (-150, {}, True, False),
        (-151, {}, True, True),
        (-151, {"next_voyage_confirmed": True}, True, False),
        (-151, {"next_voyage_unlogged": True}, False, False),
    ],
)
def test_a_dock_long_before_the_log_is_a_question(ended, answer, is_out, is_asked):
    dock = Event(day(ended - 10), day(ended), **answer)
    result = run(six(), dock, direction=Direction.LOAD)
    assert (excluded(result) == ["1"], dock in result.events) == (is_out, is_out)
    assert ("first-after-dock" in {warning.code for warning in result.warnings}) == is_asked


def test_a_dock_that_is_only_claimed_is_pointed_out():
    entries = [*six(), discharge("3", 100, 1, exclusion="after-dry-dock")]

    def codes(*events):
        return {w.code for w in run(entries, *events, direction=Direction.LOAD).warnings}

    assert "unrecorded-dock" in codes() & codes(Event(day(0), day(5)))
    assert "unrecorded-dock" not in codes(Event(day(80), day(85)))


def test_a_dock_between_a_cargos_two_ends_is_on_record():
    result = run(six(), Event(day(185), day(190)), direction=Direction.LOAD)
    assert excluded(result) == ["6"] and not result.warnings


@pytest.mark.parametrize(("loads", "discharges"), NUMBERINGS)
def test_vefl_at_a_discharge_leaves_out_the_cargos_own_loading(loads, discharges):
    entries = [load(loads.format(n), 30 * n, 501_500 if n == 6 else 500_050) for n in range(1, 7)]
    transfer = Transfer(
        Direction.DISCHARGE,
        day(195),
        "bbl",
        Decimal(500_000),
        discharges.format(6),
        use_load_factor=True,
    )
    for asked in (transfer, replace(transfer, voyage=""), replace(transfer, date=day(280))):
        assert choose_factor(Log(tuple(entries)), asked).value == Decimal("1.0001")


def test_a_transfer_is_known_by_the_sum_of_its_voyages_lines():
    half = replace(load("6", 180, 250_750), shore_tcv=Decimal(250_000))
    entries = [*(load(str(n), 30 * n, 500_050) for n in range(1, 6)), half, replace(half, port="B")]
    transfer = Transfer(Direction.LOAD, day(181), "bbl", Decimal(501_500), "V6")
    assert choose_factor(Log(tuple(entries)), transfer).value == Decimal("1.0001")


def test_a_maiden_voyage_that_the_other_log_contradicts_is_pointed_out():
    log, query = (
        Log((load("0", -40), *six(exclusion="maiden"))),
        Query(day(200), Direction.DISCHARGE),
    )
    for source in (log, extract(log, query)):
        assert [warning.code for warning in calculate(source, query).warnings] == ["late-maiden"]
    assert not run(six(exclusion="maiden")).warnings


def test_vefl_at_a_numberless_discharge_on_a_short_haul():
    entries = [load(f"{n}L", 6 * n, 501_500 if n == 7 else 500_050) for n in range(1, 8)]
    entries += [discharge(f"{n}D", 6 * n + 3) for n in range(1, 7)]
    transfer = Transfer(Direction.DISCHARGE, day(45), "bbl", Decimal(501_400), use_load_factor=True)
    assert choose_factor(Log(tuple(entries)), transfer).value == Decimal("1.0001")


def warned(entries, *events, direction=Direction.LOAD):
    """The same from the whole log and from a form's extract of it."""
    log, query = Log(tuple(entries), events), Query(max(e.date for e in entries), direction)
    whole, part = (
        {w.code for w in calculate(one, query).warnings} for one in (log, extract(log, query))
    )
    assert whole == part
    return whole


def test_a_maiden_discharge_is_doubted_for_loadings_that_are_off_the_form():
    loadings = [load(str(n), 20 * n) for n in range(1, 26)]
    assert warned([*loadings, discharge("6", 130, exclusion="maiden")]) == {"late-maiden"}
    assert not warned([*loadings, discharge("1", 30, exclusion="maiden")])


@pytest.mark.parametrize("direction", Direction)
@pytest.mark.parametrize(
    ("ground", "code"), [("maiden", "late-maiden"), ("after-dry-dock", "unrecorded-dock")]
)
def test_only_one_cargo_in_a_row_can_be_the_first(direction, ground, code):
    def log(claims):
        loadings = [load(str(n), 20 * n, exclusion=ground * (n <= claims)) for n in range(1, 9)]
        return [*loadings, *(discharge(str(n), 20 * n + 10) for n in range(1, 9))]

    dock = Event(day(1), day(10))
    assert not warned(log(1), dock, direction=direction)
    assert warned(log(2), dock, direction=direction) == {code}


@pytest.mark.parametrize("direction", Direction)
@pytest.mark.parametrize("ground", ["maiden loading", "maiden discharge", "dock", "later dock"])
def test_a_number_that_restarts_pairs_a_discharge_with_the_loading_before_it(direction, ground):
    first = 2 if ground == "later dock" else 0
    entries = [
        end(
            number,
            day_loaded + passage,
            501_500 if n == first else 500_050,
            exclusion="maiden" if (n, ground) == (0, f"maiden {name}") else "",
        )
        for n, (number, day_loaded) in enumerate(
            zip("121234", (9, 55, 111, 186, 252, 335), strict=True)
        )
        for end, passage, name in ((load, 0, "loading"), (discharge, 25, "discharge"))
    ]
    docks = {"dock": [Event(day(0), day(1))], "later dock": [Event(day(93), day(103))]}
    result = run(entries, *docks.get(ground, []), direction=direction)
    assert (result.vef, len(result.qualifying), result.warnings) == (Decimal("1.0001"), 5, ())


def test_a_summary_does_not_take_last_years_discharge_for_one_still_to_come():
    log = Log((load("1", 0), discharge("1", 25), load("1", 100)))
    assert summarise(log, "1", day(0)).outturn == 500_000
    with pytest.raises(ValueError, match="discharge log has no such voyage"):
        summarise(log, "1", day(100))


@pytest.mark.parametrize(("barge", "factor"), [(0, "1.0006"), (7, "1.0001")])
def test_an_earlier_dock_does_not_reach_past_one_whose_first_voyage_is_unlogged(barge, factor):
    """With all six, 3,001,750 / 3,000,000. Another barge's unlogged voyage is not this one's."""
    earlier = Event(day(-110), day(-100))
    later = Event(day(-20), day(-10), next_voyage_unlogged=True, barge=barge)
    assert str(run(six(), earlier, later).vef) == factor
    assert str(run(six(), earlier, later, rules=1).vef) == "1.0001"
