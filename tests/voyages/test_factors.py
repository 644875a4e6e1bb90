"""Expected factors are those of 17.9 Annex C and cases/vef/expected.csv."""

import datetime
from decimal import Decimal

from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.cast import log_case, log_entry
from vessels import records
from vessels.models import Vessel
from vessels.services import add_event, add_vessel
from voyages import factors, tasks
from voyages.models import StoredVef


def fleet_factor(client):
    return client.get("/").context["lines"][0].factors[0]


def test_with_no_queue_the_fleet_page_is_never_stale(cast, client_of):
    client = client_of(cast.viewer)
    entries = log_case(cast)
    assert (fleet_factor(client).vef, fleet_factor(client).qualifying) == (Decimal("1.0011"), 10)
    records.void(cast.officer, entries[-1], 1, "Twice")
    assert fleet_factor(client).qualifying == 9
    add_event(
        cast.officer, cast.ship, kind="change", start=datetime.date(2011, 9, 1), changes=["tables"]
    )
    assert (fleet_factor(client).vef, fleet_factor(client).needed) == (None, 3)


def test_a_result_goes_behind_with_the_calendar_and_with_a_release(cast, monkeypatch):
    today = factors.timezone.localdate()
    log_entry(cast, date=today)
    tasks.sweep()
    assert not factors.behind(Vessel.objects.all())
    with monkeypatch.context() as patch:
        patch.setattr(factors, "RELEASE", "next")
        assert cast.ship in factors.behind(Vessel.objects.all())
    monkeypatch.setattr(factors.timezone, "localdate", lambda: today + datetime.timedelta(days=181))
    tasks.sweep()
    assert StoredVef.objects.get(vessel=cast.ship, direction="load").warnings == ["stale"]


def test_a_late_worker_cannot_pass_an_old_result_off_as_current(cast):
    log_entry(cast)
    as_the_worker_saw_it = Vessel.objects.get(pk=cast.ship.pk)
    log_entry(cast, voyage="37")
    factors.refresh(as_the_worker_saw_it)
    assert cast.ship in factors.behind(Vessel.objects.all())


def test_the_vessel_page_shows_every_method_and_any_date(cast, client_of):
    log_case(cast)
    client, url = client_of(cast.viewer), cast.ship.get_absolute_url()
    methods = client.get(url).context["methods"]
    assert [str(result.vef) for result in methods] == [
        "1.0011",
        "1.0010",
        "1.0011",
        "1.0018",
        "1.0010",
    ]
    assert (
        "4 voyages qualify and the method needs 5" in client.get(url, {"as_of": "2010-08-01"}).text
    )
    assert "no such day" in client.get(url, {"as_of": "2010-02-30"}).text


def test_users_text_stays_text(cast, client_of):
    log_case(cast, port="<script>x</script>")
    for page in ("", "load/"):
        text = client_of(cast.viewer).get(cast.ship.get_absolute_url() + page).text
        assert "<script>x" not in text and "&lt;script&gt;x" in text


def test_the_fleet_page_takes_as_many_queries_for_many_vessels_as_for_one(cast, client_of):
    def queries():
        tasks.sweep()
        client = client_of(cast.admin)
        with CaptureQueriesContext(connection) as captured:
            client.get("/")
        return len(captured)

    one = queries()
    for name in "ABCD":
        log_entry(cast, add_vessel(cast.admin, name=name))
    assert queries() == one
