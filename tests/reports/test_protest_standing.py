"""What later changes do to a letter of protest, as docs/signing.md promises."""

import datetime
from dataclasses import replace
from decimal import Decimal

import pytest
from django.utils import timezone

from reports import selectors
from reports.kinds import Present, Protest
from reports.services.issuing import issue
from reports.verdicts import verdict_on
from tests.support.cast import agree, log_entry
from tests.support.documents import pdf_of, signed_by
from tests.support.pdfs import text_of
from tests.support.standing import (
    LATEST,
    OVERTAKEN,
    log_days_apart,
    standing,
)
from tests.voyages.test_scopes import five
from transfers.checks import check
from vessels import records
from vessels.services import add_vessel, update_vessel


def protest(cast, vessel, **more):
    stated = {"direction": "load", "vessel_tcv": Decimal(100_000), "shore_tcv": Decimal(110_000)}
    letter = Protest.of(cast.admin, vessel, stated | more, addressee="Port")
    document = issue(cast.admin, vessel, lambda: letter)
    assert standing(cast, document)[0] == "rendering"
    return document


def test_a_new_imo_number_supersedes_a_protest(cast):
    letter = protest(cast, cast.ship)
    update_vessel(cast.admin, cast.ship, 1, imo="9074729")
    assert standing(cast, letter)[0] == "superseded"


def test_a_tows_protest_falls_with_a_barges_factor(cast):
    a, b = (add_vessel(cast.admin, name=name, kind="barge") for name in "AB")
    tow = add_vessel(cast.admin, name="Tow", kind="tow", barges=[a, b])
    for barge in (a, b):
        five(cast, barge, 100_200)
    letter = protest(cast, tow, barges=dict.fromkeys([a.pk, b.pk], Decimal(50_000)))
    records.void(cast.admin, a.entry_set.first(), 1, "Twice")
    assert standing(cast, letter)[0] == "superseded"


def test_a_late_outturn_only_overtakes_a_signed_protest(cast):
    five(cast, cast.ship, 100_100)
    pending = log_entry(cast, date=datetime.date(2024, 6, 1), shore_tcv=None)
    letter = signed_by(protest(cast, cast.ship), cast.officer)
    assert "No recent voyage" in verdict_on(letter).headline
    records.correct(cast.officer, pending, 1, "", {"shore_tcv": Decimal(800_800)})
    agree(cast, kind="alternate-method", direction="discharge")
    assert standing(cast, letter) == OVERTAKEN
    log_entry(cast, voyage="Forgotten", date=datetime.date(2024, 5, 15), obq_rob=Decimal(900))
    assert standing(cast, letter)[0] == "superseded"


@pytest.mark.parametrize("number", ["36", ""])
def test_a_protest_is_not_current_once_its_voyage_is_logged_with_other_figures(cast, number):
    letter = signed_by(protest(cast, cast.ship, voyage=number), cast.officer)
    log_entry(cast, date=timezone.localdate())
    assert standing(cast, letter) == OVERTAKEN


@pytest.mark.parametrize("nets", [[100_000], [60_000, 40_000]], ids=["one line", "two grades"])
@pytest.mark.parametrize("is_logged_first", [True, False])
def test_a_protest_falls_when_the_log_gives_up_its_figures(cast, nets, is_logged_first):
    def log():
        day = {"date": timezone.localdate() - datetime.timedelta(days=1), "shore_tcv": None}
        return [log_entry(cast, vessel_tcv=Decimal(net + 100), **day) for net in nets]

    lines = log() if is_logged_first else []
    letter = signed_by(protest(cast, cast.ship), cast.officer)
    lines = lines or log()
    assert standing(cast, letter) == LATEST
    records.correct(cast.officer, lines[0], 1, "Misread", {"vessel_tcv": Decimal(109_000)})
    assert standing(cast, letter)[0] == "superseded"


def test_a_protest_says_when_its_factor_was_moved_with_no_reason(cast, entries):
    log_entry(cast, voyage="30", date=entries[5].date, vessel_tcv=Decimal(101), shore_tcv=None)
    letter = signed_by(protest(cast, cast.ship), cast.officer)
    assert "no reason given" in verdict_on(letter).headline


def test_an_old_protest_is_not_blamed_on_the_rules_for_a_late_outturn(cast):
    five(cast, cast.ship, 100_100)
    pending = log_entry(cast, date=datetime.date(2024, 6, 1), shore_tcv=None)
    stated = {"direction": "load", "vessel_tcv": Decimal(100_000), "shore_tcv": Decimal(110_000)}
    old = replace(Protest.of(cast.admin, cast.ship, stated, addressee="Port"), rules=1)
    letter = signed_by(issue(cast.admin, cast.ship, lambda: old), cast.officer)
    records.correct(cast.officer, pending, 1, "", {"shore_tcv": Decimal(800_800)})
    assert selectors.documents(cast.admin, cast.ship).get(pk=letter.pk).standing == "overtaken"


def protest_on_one_grade(cast, number="50"):
    """Part cargoes give 0.9980, and the whole vessel 1.0020: they lie outside its band."""
    update_vessel(cast.admin, cast.ship, 1, capacity=Decimal(1_000_000))
    for n, (net, shore) in enumerate([(299_400, 300_000), (951_900, 950_000)] * 5):
        figures = {"vessel_tcv": Decimal(net + 100), "shore_tcv": Decimal(shore)}
        log_entry(cast, voyage=str(n), date=datetime.date(2011, 1 + n, 1), **figures)
    jet = {"voyage": "50", "date": datetime.date(2011, 12, 1), "shore_tcv": Decimal(299_500)}
    log_entry(cast, vessel_tcv=Decimal(300_100), **jet)
    stated = {"direction": "load", "vessel_tcv": Decimal(300_000), **jet, "voyage": number}
    return Protest.of(cast.admin, cast.ship, stated, addressee="Port")


def log_second_grade(cast, day=1):
    figures = {"vessel_tcv": Decimal(650_100), "shore_tcv": Decimal(649_000)}
    log_entry(cast, voyage="50", date=datetime.date(2011, 12, day), **figures)


@pytest.mark.parametrize("number", ["50", "V50", ""])
@pytest.mark.parametrize(("day", "status"), [(1, "superseded"), (13, "signed")])
def test_a_protest_on_a_part_cargo_follows_what_fills_the_ship(cast, number, day, status):
    letter = protest_on_one_grade(cast, number)
    document = signed_by(issue(cast.admin, cast.ship, lambda: letter), cast.officer)
    assert standing(cast, document) == LATEST
    log_second_grade(cast, day)
    assert standing(cast, document) == (status, False)


def test_an_old_protest_on_one_grade_of_a_full_cargo_gets_todays_figure(cast):
    new = protest_on_one_grade(cast)
    letter = replace(new, rules=1, transfer=replace(new.transfer, is_share_stated=True))
    log_second_grade(cast)
    # By hand: 300,000 / 1.0020 - 299,500.
    assert letter.figure_today(Present(cast.ship)) == "-98.8 bbl"


def test_a_grade_that_is_not_logged_yet_adds_to_its_voyages_share(cast):
    protest_on_one_grade(cast)
    stated = {"direction": "load", "voyage": "50", "date": datetime.date(2011, 12, 1)}

    def factor(net, **more):
        figures = {"vessel_tcv": Decimal(net), "shore_tcv": Decimal(net)}
        return str(check(cast.admin, cast.ship, stated | figures | more).parts[0].factor.value)

    assert (factor(301_000), factor(650_000)) == ("0.9980", "1.0020")
    log_second_grade(cast)
    assert factor(300_000, direction="discharge", use_load_factor=True) == "1.0020"


def test_a_protest_falls_with_a_port_of_over_a_week_before(cast):
    days = (timezone.localdate() - datetime.timedelta(days=n) for n in (10, 0))
    half = {"vessel_tcv": Decimal(50_100), "shore_tcv": Decimal(55_000)}
    first, _last = (log_entry(cast, date=day, **half) for day in days)
    letter = signed_by(protest(cast, cast.ship), cast.officer)
    records.correct(cast.officer, first, 1, "Amended", {"shore_tcv": Decimal(45_000)})
    assert standing(cast, letter)[0] == "superseded"


def test_a_tows_protest_falls_with_a_barges_quantity(cast):
    a, b = (add_vessel(cast.admin, name=name, kind="barge") for name in "AB")
    tow = add_vessel(cast.admin, name="Tow", kind="tow", barges=[a, b])
    line = log_entry(cast, a, date=timezone.localdate(), vessel_tcv=Decimal(50_100))
    letter = protest(cast, tow, barges=dict.fromkeys([a.pk, b.pk], Decimal(50_000)))
    records.correct(cast.admin, line, 1, "Misread", {"vessel_tcv": Decimal(60_100)})
    assert standing(cast, letter)[0] == "superseded"


@pytest.mark.parametrize("move", ["capacity", "line"])
def test_a_protest_says_when_a_narrower_factor_was_ended_with_no_reason(cast, move):
    update_vessel(cast.admin, cast.ship, 1, capacity=Decimal(140_000))
    log_days_apart(cast, 5, vessel_tcv=Decimal(100_300), shore_tcv=Decimal(100_000))
    log_days_apart(cast, 70, 5, vessel_tcv=Decimal(130_100), shore_tcv=Decimal(130_000))
    assert not protest(cast, cast.ship).contents["lacks_a_reason"]
    if move == "capacity":
        update_vessel(cast.admin, cast.ship, 2, capacity=Decimal(131_000))
    else:
        day = timezone.localdate() - datetime.timedelta(days=176)
        log_entry(cast, voyage="2", date=day, vessel_tcv=Decimal(101), shore_tcv=None)
    assert "no reason given" in text_of(pdf_of(signed_by(protest(cast, cast.ship))))
