"""Each log here has five voyages of one ratio, so the factor is that ratio."""

import datetime
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from tests.support.cast import agree, log_case, log_entry
from tests.support.pdfs import text_of
from vessels.services import add_event, add_tanks, add_vessel, name_tank_group
from voyages import headlines
from voyages.logs import log_of


def five(cast, vessel, net, first=1, **facts):
    for n in range(first, first + 5):
        day = datetime.date(2024, n, 1)
        quantities = {"vessel_tcv": Decimal(net + 100), "shore_tcv": Decimal(100_000)}
        log_entry(cast, vessel, voyage=str(n), date=day, **quantities, **facts)


def form_text(client, vessel, **query):
    return text_of(client.get(f"/vessels/{vessel.pk}/form.pdf", query).content)


def test_partial_and_compartmental_factors_have_page_and_form(cast, client_of):
    ship = add_vessel(cast.admin, name="Parcel", capacity=Decimal(200_000))
    tanks = add_tanks(cast.admin, ship, [{"name": name} for name in ("1P", "1S", "2C")])
    name_tank_group(cast.admin, ship, "Wings", tanks[:2])
    five(cast, ship, 100_100, tanks=["wings"])
    five(cast, ship, 100_300, first=6, tanks=["2C"], capacity_pct=Decimal(90))
    client = client_of(cast.admin)
    rows = client.get(f"/vessels/{ship.pk}/scopes/").context["rows"]
    assert [str(results[0].vef) for _, results in rows] == ["1.0020", "1.0010", "1.0030", "1.0010"]
    assert "Compartmental, tanks Wings (1P, 1S)" in form_text(client, ship, tanks="Wings")
    assert "Partial, 40 to 60 % of capacity" in form_text(client, ship, from_pct=40, to_pct=60)


def test_a_barges_new_tables_restart_its_tows_history(cast, client_of):
    barges = [add_vessel(cast.admin, name=f"Barge {n}", kind="barge") for n in "AB"]
    tow = add_vessel(cast.admin, name="Tow", kind="tow", barges=barges)
    five(cast, tow, 100_200)
    assert str(headlines.lines([tow])[0].factors[0].vef) == "1.0020"
    assert "Combination tow (Barge A, Barge B)" in form_text(client_of(cast.admin), tow)
    add_event(
        cast.admin, barges[0], kind="change", start=datetime.date(2024, 3, 1), changes=["tables"]
    )
    tow.refresh_from_db()
    assert headlines.lines([tow])[0].factors[0].qualifying == 3


def test_an_agreement_names_a_real_voyage_and_is_printed(cast, client_of):
    log_case(cast)
    with pytest.raises(ValidationError, match="no such voyage"):
        agree(cast, kind="exclude-voyage", voyage="99")
    assert str(agree(cast, kind="exclude-voyage", voyage="34").voyage_date) == "2011-09-10"
    text = form_text(client_of(cast.viewer), cast.ship)
    assert "by Owner, charterer to exclude voyage 34: Swell" in text and "9 of 13" in text


def test_the_printed_log_has_dry_docks_in_place(cast, client_of):
    log_case(cast)
    add_event(
        cast.admin, cast.ship, start=datetime.date(2010, 6, 1), end=datetime.date(2010, 6, 20)
    )
    text = text_of(client_of(cast.viewer).get(f"/vessels/{cast.ship.pk}/load/log.pdf").content)
    assert text.index("Belanak") < text.index("Dry dock 2010-06-01") < text.index("Kome Kribi")
    assert "Sequential Load Log" in text and "848,602" in text


def test_a_share_of_capacity_is_worked_out_across_units_of_one_kind(cast):
    """1,000,000 bbl are 158,987.295 m3, of which 31,797 are 20.0 %."""
    ship = add_vessel(cast.admin, name="Ship", capacity=Decimal(1_000_000))
    for unit in ("m3", "mt"):
        log_entry(cast, ship, unit=unit, vessel_tcv=Decimal(31_897))

    def shares(**rules):
        return {entry.unit: entry.capacity_pct for entry in log_of(ship, **rules).entries}

    assert shares() == {"m3": 20, "mt": None} and shares(rules=1) == {"m3": None, "mt": None}
