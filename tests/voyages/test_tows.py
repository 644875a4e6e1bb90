"""A barge's voyages stand in two logs: her own and her tow's. Figures are worked by hand."""

import datetime
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from reports.kinds import VefForm
from tests.support.cast import log_entry
from transfers import checks
from vessels import records
from vessels.services import add_event, add_vessel, settle_first_voyage, update_vessel
from voyages import factors, tasks
from voyages.history import History
from voyages.logs import query_today

UNDOCKED = datetime.date(2024, 1, 10)


@pytest.fixture
def tow(cast):
    barges = [add_vessel(cast.admin, name=name, kind="barge") for name in "AB"]
    return add_vessel(cast.admin, name="Tow", kind="tow", barges=barges)


def log_voyages(cast, vessel, first_day, shore, nets):
    for n, net in enumerate(nets, 1):
        day = UNDOCKED + datetime.timedelta(days=first_day + 10 * (n - 1))
        figures = {"vessel_tcv": Decimal(net + 100), "shore_tcv": Decimal(shore)}
        log_entry(cast, vessel, voyage=str(n), date=day, **figures)


def vefl(vessel):
    vessel.refresh_from_db()
    return factors.payload(vessel, "load")["vef"]


@pytest.mark.parametrize(
    ("tow_starts", "barge_starts", "of_tow", "of_barge"),
    [(1, 200, "1.0001", "1.0003"), (100, 1, "1.0006", "1.0000"), (1, 3, "1.0001", "1.0000")],
    ids=["first in the tow", "first alone", "one voyage in both logs"],
)
def test_only_one_voyage_is_a_barges_first_after_her_dock(
    cast, tow, tow_starts, barge_starts, of_tow, of_barge
):
    barge = tow.barges.first()
    add_event(cast.admin, barge, start=datetime.date(2024, 1, 1), end=UNDOCKED)
    log_voyages(cast, barge, barge_starts, 25_000, [25_050, *[25_000] * 5])
    barge.refresh_from_db()
    factors.refresh(barge)
    log_voyages(cast, tow, tow_starts, 50_000, [50_150, *[50_005] * 5])
    assert (vefl(tow), vefl(barge)) == (of_tow, of_barge)


@pytest.mark.parametrize(("days", "vef"), [(80, "1.0004"), (51, "1.0000")])
def test_a_tows_number_leaves_out_a_barges_voyage_only_if_it_is_of_that_time(cast, tow, days, vef):
    a, b = tow.barges.all()
    for barge in (a, b):
        log_voyages(cast, barge, 0, 28_000, [*[28_000] * 5, 28_070])
    stated = {
        "direction": "load",
        "voyage": "6",
        "date": UNDOCKED + datetime.timedelta(days=days),
        "vessel_tcv": Decimal(56_000),
        "shore_tcv": Decimal(56_000),
        "barges": {a.pk: Decimal(27_900), b.pk: Decimal(28_100)},
    }
    parts = checks.check(cast.admin, tow, stated).parts
    assert [str(part.factor.value) for part in parts] == [vef, vef]


def test_an_answer_about_a_barges_log_is_none_about_her_tows(cast, tow):
    barge = tow.barges.first()
    dock = add_event(cast.admin, barge, start=datetime.date(2024, 1, 1), end=UNDOCKED)
    log_voyages(cast, barge, 190, 25_000, [25_050, *[25_000] * 5])
    dock = settle_first_voyage(cast.admin, dock, 1, was_first=False)
    log_voyages(cast, tow, 1, 50_000, [50_150, *[50_005] * 5])
    assert (vefl(tow), vefl(barge)) == ("1.0001", "1.0003")
    settle_first_voyage(cast.admin, dock, 2, was_first=False, in_tow=True)
    assert (vefl(tow), vefl(barge)) == ("1.0006", "1.0003")


def test_a_barges_grade_takes_the_share_of_her_voyage(cast, tow):
    barges = list(tow.barges.all())
    day = UNDOCKED + datetime.timedelta(days=200)
    for barge in barges:
        update_vessel(cast.admin, barge, 1, capacity=Decimal(100_000))
        log_voyages(cast, barge, 0, 95_000, [95_190] * 5)
        for n in range(5):
            part = {"vessel_tcv": Decimal(30_040), "shore_tcv": Decimal(30_000)}
            log_entry(cast, barge, voyage=f"P{n}", date=UNDOCKED, **part)
        for net in (30_000, 65_000):
            log_entry(cast, barge, date=day, vessel_tcv=Decimal(net + 100), shore_tcv=None)
    stated = {
        "direction": "load",
        "date": day,
        "vessel_tcv": Decimal(60_000),
        "shore_tcv": Decimal(59_900),
        "barges": {barge.pk: Decimal(30_000) for barge in barges},
    }
    parts = checks.check(cast.admin, tow, stated).parts
    assert [str(part.factor.value) for part in parts] == ["1.0020", "1.0020"]


@pytest.mark.parametrize("is_half_landed", [False, True])
def test_the_first_cargo_is_followed_into_the_log_that_discharges_it(cast, tow, is_half_landed):
    barge = tow.barges.first()
    add_event(cast.admin, barge, start=datetime.date(2024, 1, 1), end=UNDOCKED)

    def log(vessel, direction, number, day, net=50_005):
        figures = {"vessel_tcv": Decimal(net + 100), "shore_tcv": Decimal(50_000)}
        date = UNDOCKED + datetime.timedelta(days=day)
        log_entry(cast, vessel, direction=direction, voyage=str(number), date=date, **figures)

    log(barge, "load", 1, 1)
    if is_half_landed:
        log(barge, "discharge", 1, 2)
    log(tow, "discharge", 1, 11, 50_150)
    log(tow, "load", 2, 11)
    for number in range(2, 7):
        log(tow, "discharge", number, 10 * number)
    tow.refresh_from_db()
    found = factors.payload(tow, "discharge")
    assert (found["vef"], found["qualifying"]) == ("1.0001", 5)


def test_a_barges_factor_follows_when_a_vessel_with_a_log_becomes_her_tow(cast):
    a, b, ship = (add_vessel(cast.admin, name=name, kind="barge") for name in "ABT")
    add_event(cast.admin, a, start=datetime.date(2024, 1, 1), end=UNDOCKED)
    log_voyages(cast, a, 30, 25_000, [25_050, *[25_000] * 5])
    log_voyages(cast, ship, 1, 50_000, [50_000])
    tasks.sweep()
    assert vefl(a) == "1.0000"
    update_vessel(cast.admin, ship, 1, kind="tow", barges=[a, b])
    assert vefl(a) == "1.0003"


@pytest.fixture
def dock(cast, tow):
    dock = add_event(cast.admin, tow.barges.first(), start=datetime.date(2024, 1, 1), end=UNDOCKED)
    log_voyages(cast, tow, 20, 50_000, [50_150, *[50_005] * 5])
    return dock


def log_slight(cast, vessel, day, **more):
    figures = {"vessel_tcv": Decimal(1100), "shore_tcv": Decimal(1000)}
    date = UNDOCKED + datetime.timedelta(days=day)
    return log_entry(cast, vessel, voyage="0", date=date, **figures, **more)


def is_doubted(vessel):
    return VefForm.of_vessel(vessel, query_today(vessel, "load")).marks.lacks_a_reason


@pytest.mark.parametrize("day", [5, 20], ids=["before it", "on its day"])
def test_a_slight_line_that_displaces_a_tows_first_voyage_needs_a_reason(cast, tow, dock, day):
    with pytest.raises(ValidationError, match="give the reason"):
        log_slight(cast, tow, day, insist_on_reason=True)
    assert not is_doubted(tow)
    log_slight(cast, tow, day)
    history = History(cast.admin, tow)
    assert history.changes(history.revisions()[:1])[0].cautions == ["No reason given"]
    assert is_doubted(tow)


def test_the_answer_for_tows_needs_a_reason(cast, tow, dock):
    answer = {"next_voyage_unlogged_in_tows": True}
    with pytest.raises(ValidationError, match="Give the reason"):
        records.correct(cast.admin, dock, 1, "", answer, insist_on_reason=True)
    records.correct(cast.admin, dock, 1, "", answer)
    assert is_doubted(tow) and not is_doubted(dock.vessel)
