"""Who is told how sure a factor is. The figures are worked by hand, in parts per 100,000."""

import datetime
from decimal import Decimal

import pytest
from django.utils import timezone

from reports.kinds.protest import Protest
from tests.support.cast import let_in, log_entry
from tests.support.documents import issue_form, pdf_of, signed_by
from tests.support.pdfs import text_of
from voyages import factors

STATED = {"direction": "load", "unit": "bbl", "vessel_tcv": "100100", "shore_tcv": "99600"}


@pytest.fixture(autouse=True)
def shifted(cast):
    """Mean 100; s = sqrt(100,000 / 9) = 105.4; 2.262 s / sqrt(10) = 75."""
    let_in(cast, cast.terminal)
    for n, gain in enumerate([0] * 5 + [200] * 5, 1):
        day = timezone.localdate() - datetime.timedelta(days=10 * (12 - n))
        figures = {"vessel_tcv": Decimal(100_100 + gain), "shore_tcv": Decimal(100_000)}
        log_entry(cast, voyage=str(n), date=day, port=f"Port {n}", **figures)


def test_the_page_and_the_api_tell_the_officer(cast, client_of, api_of):
    page = client_of(cast.officer).get(cast.ship.get_absolute_url()).text
    assert "95 % interval 1.00025 to 1.00175, from scatter only" in page
    assert "by up to 0.00011: without voyage 10 it would be 1.00089" in page  # 800 / 9
    assert "latest 5 ratios lies 0.20 % above that of the 5 before them" in page
    factors.refresh(cast.ship)
    told = api_of(cast.officer).get(f"/api/v1/vessels/{cast.ship.pk}/vef/").json()
    assert told["interval"] == {"low": "1.00025", "high": "1.00175", "scatter_pct": "0.105"}
    assert (told["influence"]["move"], told["shift"]["recent"]) == ("0.00011", 5)
    assert told["warnings"] == []


def test_a_check_tells_the_officer(cast, client_of, api_of):
    """2.262 x 105.4 x sqrt(1.1) / 1.001 = 250."""
    url = f"/vessels/{cast.ship.pk}/transfers/check/"
    told = api_of(cast.officer).post(f"/api/v1{url}", STATED, "application/json").json()
    assert (told["usual_pct"], told["is_unusual"]) == ("0.250", True)
    assert "Unusual for this vessel" in check_page(client_of(cast.officer), cast)
    assert "Not unusual" in check_page(client_of(cast.officer), cast, shore_tcv="99900")


def check_page(client, cast, **changes):
    asked = {**STATED, "date": timezone.localdate(), "method": "api", **changes}
    return client.get(f"/vessels/{cast.ship.pk}/transfers/", asked).text


def test_a_terminal_without_the_log_is_told_none_of_it(cast, client_of, api_of):
    api, url = api_of(cast.terminal), f"/api/v1/vessels/{cast.ship.pk}"
    for asked in ({}, {"method": "iso-2"}, {"as_of": timezone.localdate()}):
        told = api.get(f"{url}/vef/", asked).json()
        assert told["vef"] == "1.0010" and told["voyages"] == []
        assert told["interval"] is told["influence"] is told["shift"] is None
    told = api.post(f"{url}/transfers/check/", STATED, "application/json").json()
    assert told["over_tolerance"] and told["usual_pct"] is told["is_unusual"] is None
    client = client_of(cast.terminal)
    pages = client.get(cast.ship.get_absolute_url()).text + check_page(client, cast)
    assert "Over the tolerance" in pages
    assert not [words for words in ("interval", "The latest", "nusual") if words in pages]


def test_documents_hold_none_of_it(cast):
    text = text_of(pdf_of(signed_by(issue_form(cast))))
    assert not [words for words in ("interval", "The latest 5", "1.00025") if words in text]
    stated = {"direction": "load", "vessel_tcv": Decimal(100_100), "shore_tcv": Decimal(99_600)}
    assert Protest.of(cast.officer, cast.ship, stated, addressee="Port").check.usual_pct is None
