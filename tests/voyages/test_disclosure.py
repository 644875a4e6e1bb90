"""What a terminal that may not read the log can learn. The log is 17.9 Annex C."""

import datetime
import json
from decimal import Decimal

import pytest
from django.utils import timezone

from reports.pdf.documents import contents_of
from tests.support.cast import agree, let_in, log_case, log_entry
from tests.support.documents import issue_form, pdf_of, signed_by
from tests.support.pdfs import text_of
from transfers import checks
from vessels.services import add_event, add_tanks, name_tank_group, update_vessel
from voyages.scopes import scope_for


@pytest.fixture
def entries(cast):
    let_in(cast, cast.terminal)
    return log_case(cast)


def test_stepping_the_date_gives_the_factor_and_nothing_else(cast, entries, api_of):
    terminal, officer = api_of(cast.terminal), api_of(cast.officer)
    url, others = f"/api/v1/vessels/{cast.ship.pk}/vef/", set()
    for entry in entries:
        for asked in ({"as_of": entry.date}, {"as_of": entry.date - datetime.timedelta(days=1)}):
            told = terminal.get(url, asked).json()
            assert told["vef"] == officer.get(url, asked).json()["vef"]
            others.add(json.dumps({**told, "vef": 0, "as_of": 0, "reason": 0}))
    assert len(others) == 1
    today = terminal.get(url).json()
    assert (today["vef"], today["qualifying"], today["voyages"]) == ("1.0011", 10, [])


def test_a_single_voyage_is_not_given_away_as_an_average(cast, api_of):
    let_in(cast, cast.terminal)
    log_entry(cast, capacity_pct=Decimal(40))
    client, url = api_of(cast.terminal), f"/api/v1/vessels/{cast.ship.pk}/vef/"
    assert client.get(url).json()["average_ratio"] is None
    assert client.get(url, {"from_pct": 39, "to_pct": 41}).json()["qualifying"] is None


@pytest.mark.parametrize("days", [2, 6])
def test_a_check_does_not_confirm_a_guessed_quantity(cast, entries, days):
    logged = entries[1]
    stated = {"direction": "load", "date": logged.date + datetime.timedelta(days=days)}

    def factor(user, net, shore):
        figures = {"vessel_tcv": net, "shore_tcv": shore}
        return checks.check(user, cast.ship, stated | figures).parts[0].factor

    guess = Decimal(800_000)
    assert factor(cast.terminal, logged.net, guess) == factor(cast.terminal, logged.net + 1, guess)
    # Its own transfer is still left out, as it is for the officer.
    own = factor(cast.terminal, logged.net, logged.shore_tcv)
    assert own.value == factor(cast.officer, logged.net, logged.shore_tcv).value


def test_a_terminals_own_transfer_is_left_out_though_its_date_is_a_day_off(cast, entries):
    logged = entries[4]
    stated = {"direction": "load", "date": logged.date + datetime.timedelta(days=1)}
    stated |= {"vessel_tcv": logged.net, "static": [Decimal(1000)]}
    told = [checks.active_tank(user, cast.ship, stated) for user in (cast.terminal, cast.officer)]
    assert told[0].quantity == told[1].quantity
    other = checks.active_tank(cast.officer, cast.ship, stated | {"vessel_tcv": Decimal(9000)})
    assert other.parts[0].factor.value != told[0].parts[0].factor.value


def test_a_form_without_cargoes_holds_no_words_and_no_other_voyage(cast):
    tanks = add_tanks(cast.admin, cast.ship, [{"name": "1P"}])
    name_tank_group(cast.admin, cast.ship, "SECRET grade", tanks)
    words = dict.fromkeys(("port", "cargo", "comments", "officer"), "SECRET")
    log_case(cast, tanks=["1P"], **words)
    log_entry(cast, vessel_tcv=Decimal(777_777), shore_tcv=None, tanks=["1P"])
    log_entry(cast, voyage="35", date=datetime.date(2011, 10, 30), vessel_tcv=Decimal(666_666))
    day = datetime.date(2011, 5, 2)
    log_entry(cast, direction="discharge", date=day, vessel_tcv=Decimal(555_555))
    log_entry(cast, direction="discharge", voyage="SECRET", date=day, vessel_tcv=Decimal(101))
    add_event(cast.admin, cast.ship, start=day, end=day, description="SECRET yard")
    agree(cast, kind="exclude-voyage", voyage="30", parties="SECRET port", grounds="SECRET")

    scope = scope_for(cast.ship, tanks=["1P"])
    document = signed_by(issue_form(cast, withhold=True, scope=scope))
    text = text_of(pdf_of(document))
    everything = f"{text} {document.contents} {document.title}"
    assert not [w for w in ("SECRET", "777777", "666666", "555555") if w in everything]
    assert "to exclude voyage 30. The parties and the reason are withheld" in text
    assert "Left off the form: 36" in text
    assert contents_of(document).result.vef == contents_of(issue_form(cast, scope=scope)).result.vef


def test_a_check_does_not_give_away_a_logged_voyages_share(cast):
    let_in(cast, cast.terminal)
    log_case(cast, capacity_pct=Decimal("43.7"))
    stated = {"direction": "load", "voyage": "35", "date": datetime.date(2011, 10, 30)}
    stated |= {"vessel_tcv": Decimal(10), "shore_tcv": Decimal(10)}
    officer, terminal = (
        checks.check(user, cast.ship, stated).parts[0].factor
        for user in (cast.officer, cast.terminal)
    )
    assert officer.value == terminal.value and "33.7" in officer.why and "33.7" not in terminal.why


def log_sizes(cast, *sizes):
    """Each is days ago, percent of capacity and ratio."""
    let_in(cast, cast.terminal)
    update_vessel(cast.admin, cast.ship, 1, capacity=Decimal(1_000_000))
    for days, share, ratio in sizes:
        day, shore = timezone.localdate() - datetime.timedelta(days), Decimal(share * 10_000)
        figures = {"vessel_tcv": shore * Decimal(ratio), "obq_rob": 0, "shore_tcv": shore}
        log_entry(cast, voyage=str(days), date=day, **figures)


def test_a_full_cargo_three_days_before_does_not_make_a_part_cargo_full(cast):
    """§10.5.1: the five cargoes of 20 % all give 0.9990."""
    small = [(days, 20, "0.999") for days in range(150, 50, -20)]
    log_sizes(cast, *small, *((days, 95, "1.001") for days in (140, 120, 100, 80, 60, 3)))
    stated = {"direction": "load", "vessel_tcv": Decimal(199_800), "shore_tcv": Decimal(200_000)}
    for user in (cast.officer, cast.terminal):
        factor = checks.check(user, cast.ship, stated).parts[0].factor
        assert factor.value == Decimal("0.9990") and "similar part cargoes" in factor.why


def test_stepping_a_checks_date_tells_nothing_while_the_factor_is_still(cast):
    log_sizes(cast, *((days, 95, "1.001") for days in (200, 180, 160, 140, 120, 100, 50)))
    stated = {"direction": "load", "vessel_tcv": Decimal(1000), "shore_tcv": Decimal(1000)}
    days = (timezone.localdate() - datetime.timedelta(n) for n in range(45, 56))
    told = (checks.check(cast.terminal, cast.ship, stated | {"date": day}) for day in days)
    assert len({check.parts[0].factor.why for check in told}) == 1
