"""A line that moves an exclusion from outside the form is asked about, or marked on that form.

Each log has six voyages of 50,000 bbl: the first at 1.0030, the rest at 1.0001. By hand, all six
give 300,175 / 300,000 = 1.0006, and the last five 1.0001.
"""

import datetime
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from reports.kinds import VefForm
from tests.support.cast import log_entry
from vessels import records
from vessels.services import add_event, add_vessel
from voyages.history import History
from voyages.logs import query_today
from voyages.marks import entry_marks
from voyages.services.entries import add_batch

UNDOCKED = datetime.date(2024, 1, 10)
ALL_SIX, LAST_FIVE = "1.0006", "1.0001"


def facts(number, day, net, shore, direction="load"):
    return {
        "direction": direction,
        "voyage": str(number),
        "date": UNDOCKED + datetime.timedelta(days=day),
        "unit": "bbl",
        "vessel_tcv": Decimal(net),
        "obq_rob": Decimal(0),
        "shore_tcv": shore and Decimal(shore),
    }


def six(first_day=20, direction="load", number="{}"):
    nets = enumerate([50_150, *[50_005] * 5])
    return [
        facts(number.format(n + 1), first_day + 10 * n, net, 50_000, direction) for n, net in nets
    ]


def log(cast, vessel, lines):
    return [log_entry(cast, vessel, **line) for line in lines]


def dock(cast, vessel):
    add_event(cast.admin, vessel, start=datetime.date(2024, 1, 1), end=UNDOCKED)


def form(vessel, direction="load", **options):
    vessel.refresh_from_db()
    found = VefForm.of_vessel(vessel, query_today(vessel, direction, **options))
    return str(found.result.vef), found.marks.lacks_a_reason


def add_unasked(cast, vessel, line):
    """As a program may, after a page has asked for the reason."""
    with pytest.raises(ValidationError, match="give the reason"):
        log_entry(cast, vessel, **line, insist_on_reason=True)
    entry = log_entry(cast, vessel, **line)
    history = History(cast.admin, vessel)
    assert history.changes(history.revisions()[:1])[0].cautions == ["No reason given"]
    assert entry_marks(vessel, entry.date)[entry].unexplained == ("deciding",)
    return entry


@pytest.fixture
def tow(cast):
    barges = [add_vessel(cast.admin, name=name, kind="barge") for name in "AB"]
    dock(cast, barges[0])
    return add_vessel(cast.admin, name="Tow", kind="tow", barges=barges)


@pytest.mark.parametrize(("net", "shore"), [(500, 500), (2_600, None), (25_000, None)])
@pytest.mark.parametrize("is_in_tow", [False, True], ids=["in her own log", "in her tow's"])
def test_a_line_takes_a_barges_first_voyage_from_her_other_log(cast, tow, net, shore, is_in_tow):
    barge = tow.barges.get(name="A")
    moved, written = (barge, tow) if is_in_tow else (tow, barge)
    log(cast, moved, six())
    assert form(moved) == (LAST_FIVE, False)
    entry = add_unasked(cast, written, facts("Secret", 2, net, shore))
    assert form(moved) == (ALL_SIX, True)
    assert "Secret" not in str(VefForm.of_vessel(moved, query_today(moved, "load")).marks)
    records.correct(cast.admin, entry, 1, "", {"comments": "Slops to the yard"})
    assert form(moved) == (ALL_SIX, False)


def test_a_tows_line_that_moves_nothing_needs_no_reason(cast, tow):
    log(cast, tow.barges.get(name="A"), [facts(1, 1, 25_000, 25_000)])
    log(cast, tow, six(40))
    log_entry(cast, tow, **facts(0, 30, 50_000, None), insist_on_reason=True)
    assert form(tow) == (ALL_SIX, False)


def test_a_small_barges_voyage_is_her_first_though_her_tow_is_far_larger(cast, tow):
    log_entry(cast, tow.barges.get(name="A"), **facts(1, 1, 2_000, 2_000))
    log(cast, tow, six())
    assert form(tow) == (ALL_SIX, False)


@pytest.mark.parametrize(("net", "shore"), [(500, None), (50_000, 50_000)])
def test_a_maiden_voyage_stated_afterwards_in_the_other_log(cast, net, shore):
    log(cast, cast.ship, six())
    add_unasked(cast, cast.ship, facts(1, 25, net, shore, "discharge") | {"exclusion": "maiden"})
    assert form(cast.ship) == (LAST_FIVE, True)
    assert form(cast.ship, method="api-2019") == (ALL_SIX, False)


def test_one_log_may_come_in_after_the_other_and_state_the_maiden_voyage(cast):
    log(cast, cast.ship, six())
    first, *rest = six(25, "discharge")
    add_batch(
        cast.admin, cast.ship, [(one, "") for one in (first | {"exclusion": "maiden"}, *rest)]
    )
    assert form(cast.ship) == (LAST_FIVE, False)


def test_a_missing_maiden_voyage_may_be_added_to_both_logs(cast):
    loadings, discharges = six(), six(25, "discharge")
    log(cast, cast.ship, [*loadings[1:], *discharges[1:]])
    for line in (loadings[0] | {"exclusion": "maiden"}, discharges[0]):
        log_entry(cast, **line, insist_on_reason=True)
    assert form(cast.ship, "discharge") == (LAST_FIVE, False)


@pytest.mark.parametrize(
    ("number", "line"),
    [
        ("{}D", facts(1, 22, 500, 500)),
        ("{}D", facts("1D", 22, 500, None)),
        ("D10{}", facts("X", 22, 500, 500)),
    ],
)
def test_a_slight_loading_between_the_first_cargo_and_its_discharge(cast, number, line):
    dock(cast, cast.ship)
    log(cast, cast.ship, [*six(number="{}L"), *six(25, "discharge", number)])
    assert form(cast.ship, "discharge") == (LAST_FIVE, False)
    add_unasked(cast, cast.ship, line)
    assert form(cast.ship, "discharge") == (ALL_SIX, True)


@pytest.mark.parametrize("count", [1, 2, 40])
@pytest.mark.parametrize("is_dock_last", [False, True])
def test_the_order_of_typing_does_not_hide_slight_lines(cast, count, is_dock_last):
    if not is_dock_last:
        dock(cast, cast.ship)
    log(cast, cast.ship, [facts("S", 2, 40, 40, "discharge")] * count)
    log(cast, cast.ship, six())
    if is_dock_last:
        dock(cast, cast.ship)
    assert form(cast.ship) == (ALL_SIX, True)


def test_a_slight_line_is_asked_about_before_the_voyage_that_it_displaces(cast):
    log(cast, cast.ship, [facts("Old", -30, 50_000, 50_000, "discharge")])
    dock(cast, cast.ship)
    slight = facts(0, 2, 500, 500, "discharge") | {"insist_on_reason": True}
    with pytest.raises(ValidationError, match="give the reason"):
        log_entry(cast, **slight)
    entry = log_entry(cast, **slight | {"shore_tcv": None}, reason="Slops")
    records.correct(cast.admin, entry, 1, "", {"shore_tcv": Decimal(500)})
    log(cast, cast.ship, six())
    assert form(cast.ship) == (ALL_SIX, False)


def test_a_first_cargo_typed_in_order_needs_no_reason(cast):
    log(cast, cast.ship, [facts("Old", -30, 50_000, 50_000, "discharge")])
    dock(cast, cast.ship)
    first, *rest = six()
    for line in (first | {"shore_tcv": None}, facts(1, 21, 1_000, None), *rest):
        log_entry(cast, **line, insist_on_reason=True)
    assert form(cast.ship) == (LAST_FIVE, False)


def send(cast, vessel, lines):
    return add_batch(cast.admin, vessel, [(line, "") for line in lines])


def test_later_lines_in_its_batch_do_not_hide_a_line_with_no_shore_figure(cast):
    dock(cast, cast.ship)
    log(cast, cast.ship, six())
    hidden = facts("X", 2, 50_000, None, "discharge")
    send(cast, cast.ship, [hidden, facts(6, 75, 50_000, 50_000, "discharge")])
    assert form(cast.ship) == (ALL_SIX, True)


def test_a_back_dated_voyage_that_is_kept_off_its_own_form(cast):
    dock(cast, cast.ship)
    log(cast, cast.ship, [*six(), facts("X", 2, 9_000, 9_000, "discharge")])
    add_unasked(cast, cast.ship, facts("X", 2, 9_000, None, "discharge"))
    assert form(cast.ship) == (ALL_SIX, True)


def test_many_slight_voyages_do_not_pass_for_the_usual(cast):
    dock(cast, cast.ship)
    log(cast, cast.ship, [facts(f"S{n}", 2, 500, 500, "discharge") for n in range(25)] + six())
    assert form(cast.ship) == (ALL_SIX, True)


@pytest.mark.parametrize("step", [1, -1], ids=["oldest first", "newest first"])
def test_the_lines_of_one_batch_are_not_late_for_each_other(cast, step):
    *older, last = six()
    log(cast, cast.ship, [last])
    send(cast, cast.ship, [facts(1, 19, 20_000, 20_000) | {"exclusion": "maiden"}, *older][::step])
    assert form(cast.ship) == (LAST_FIVE, False)


@pytest.mark.parametrize(
    "spoiler",
    [
        facts(1, 20, 500, None),
        facts(1, 20, 1, 3_000),
        facts(1, 20, 500, 500) | {"basis": "V"},
        facts(1, 20, 500, 500) | {"exclusion": "maiden"},
    ],
    ids=["no shore figure", "a false one", "a vessel's", "a ground"],
)
@pytest.mark.parametrize("arrive", [send, log], ids=["in one batch", "typed first"])
def test_a_small_line_keeps_its_voyage_out(cast, spoiler, arrive):
    arrive(cast, cast.ship, [spoiler, *six()])
    assert form(cast.ship) == (LAST_FIVE, True)
    history = History(cast.admin, cast.ship)
    assert history.changes(history.revisions()[-1:])[0].cautions == ["No reason given"]


def test_a_small_parcels_mark_goes_when_its_shore_figure_comes(cast):
    first, *rest = six()
    parcel = log(cast, cast.ship, [first, facts(1, 20, 1_000, None), *rest])[1]
    assert form(cast.ship) == (LAST_FIVE, True)
    records.correct(cast.admin, parcel, 1, "", {"shore_tcv": Decimal(1_000)})
    assert form(cast.ship) == (ALL_SIX, False)


def test_a_small_parcel_may_be_off_by_a_few_percent(cast):
    first, *rest = six()
    for line in (first, facts(1, 20, 1_000, 975), *rest):
        log_entry(cast, **line, insist_on_reason=True)
    # By hand: 301,175 / 300,975.
    assert form(cast.ship) == ("1.0007", False)


def test_the_page_asks_about_a_small_line_that_would_keep_its_voyage_out(cast):
    log(cast, cast.ship, [six()[0] | {"active_shore_tank": True}])
    with pytest.raises(ValidationError, match="takes voyage 1 out"):
        log_entry(cast, **facts(1, 20, 1_000, None), insist_on_reason=True)


def test_a_line_that_makes_one_voyage_of_two_needs_a_reason(cast):
    log(cast, cast.ship, [*six(), facts(1, 111, 50_000, None)])
    with pytest.raises(ValidationError, match="give the reason"):
        log_entry(cast, **facts(1, 65, 50_000, None), insist_on_reason=True)
    log_entry(cast, **facts(1, 65, 50_000, None))
    assert form(cast.ship) == (LAST_FIVE, True)


def test_a_late_line_does_not_open_its_voyage_to_the_next(cast):
    log(cast, cast.ship, six())
    log_entry(cast, **facts(1, 20, 5_000, 5_000), reason="Second grade")
    with pytest.raises(ValidationError, match="give the reason"):
        log_entry(cast, **facts(1, 20, 5_000, None), insist_on_reason=True)


def test_a_line_under_a_number_from_long_before_the_dock(cast):
    old = (facts(f"A{n}", n - 50, 50_000, 50_000, "discharge") for n in range(9))
    add_event(cast.admin, cast.ship, start=datetime.date(2024, 1, 1), end=UNDOCKED)
    log(cast, cast.ship, [*old, *six(), facts("A0", 2, 25_000, 25_000, "discharge")])
    assert form(cast.ship) == (ALL_SIX, True)


def test_a_maiden_voyage_stated_on_the_latest_line_of_the_other_log(cast):
    log(cast, cast.ship, six())
    add_unasked(cast, cast.ship, facts(1, 80, 5_000, None, "discharge") | {"exclusion": "maiden"})
    assert form(cast.ship) == (LAST_FIVE, True)


def test_a_ground_may_be_repeated_at_the_discharge(cast):
    first, *rest = six()
    lines = [first | {"exclusion": "maiden"}, facts(1, 21, 9_000, 9_000)]
    lines += [facts(1, 25, 59_000, 59_000, "discharge") | {"exclusion": "maiden"}, *rest]
    for line in lines:
        log_entry(cast, **line, insist_on_reason=True)
    assert form(cast.ship) == (LAST_FIVE, False)


def test_a_later_voyages_mark_is_not_on_an_earlier_form(cast):
    send(cast, cast.ship, [*six(), facts(7, 90, 50_000, 50_000), facts(7, 90, 1_000, None)])
    assert form(cast.ship, as_of=UNDOCKED + datetime.timedelta(days=80)) == (ALL_SIX, False)
    assert form(cast.ship) == (ALL_SIX, True)


@pytest.mark.parametrize(
    "lines",
    [[facts(1, 20, 50, 50) | {"unit": "m3"}], [facts(1, 20, 300, 255)] * 2],
    ids=["another unit", "gross errors that add up"],
)
def test_small_lines_that_end_the_factor_or_move_a_ratio_together(cast, lines):
    send(cast, cast.ship, [*six(), *lines])
    assert form(cast.ship)[1]


def test_a_voyage_that_began_before_new_tables_is_warned_of(cast):
    log(cast, cast.ship, [facts(1, -1, 50_000, 50_000), *six()])
    add_event(cast.admin, cast.ship, kind="change", start=UNDOCKED, changes=["tables"])
    result = VefForm.of_vessel(cast.ship, query_today(cast.ship, "load")).result
    assert "change-not-cut-off" in {warning.code for warning in result.warnings}


def test_history_counts_a_line_of_tomorrow_as_the_page_does(cast):
    first, *rest = six()
    tomorrow = timezone.localdate() + datetime.timedelta(days=1)
    log(cast, cast.ship, [*rest, first | {"date": tomorrow}])
    history = History(cast.admin, cast.ship)
    [effect] = history.changes(history.revisions()[:1])[0].effects
    assert (str(effect.before), str(effect.after)) == (LAST_FIVE, ALL_SIX)


@pytest.mark.parametrize("day", [-60, 110])
def test_a_slight_loading_far_from_the_dock_under_the_first_discharges_number(cast, day):
    dock(cast, cast.ship)
    old = [facts(f"A{n}", n - 30, 50_000, None, "discharge") for n in range(9)]
    log(cast, cast.ship, [*old, *six(number="{}L"), *six(25, "discharge", "D10{}")])
    log(cast, cast.ship, [facts("D101", day, 10, 10)])
    assert form(cast.ship, "discharge") == (ALL_SIX, True)


def test_a_line_dated_ahead_is_marked_though_it_was_typed_first(cast):
    first, *rest = six((timezone.localdate() - UNDOCKED).days - 60)
    ahead = first | {"date": first["date"] + datetime.timedelta(days=80)}
    log(cast, cast.ship, [ahead, first, *rest])
    assert form(cast.ship) == (LAST_FIVE, True)


def test_a_later_voyage_of_the_same_day_closes_the_one_before(cast):
    log(cast, cast.ship, [*six(), facts(7, 70, 50_000, 50_000)])
    with pytest.raises(ValidationError, match="give the reason"):
        log_entry(cast, **facts(6, 70, 5_000, None), insist_on_reason=True)
