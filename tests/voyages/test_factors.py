"""Expected factors are those of 17.9 Annex C and cases/vef/expected.csv."""

import datetime
from decimal import Decimal

from django.db import connection
from django.test.utils import CaptureQueriesContext

from metrology.vef.payload import as_json
from tests.support.cast import log_case, log_entry
from vessels import records
from vessels.models import Vessel
from vessels.services import add_event, add_vessel
from voyages import factors, tasks
from voyages.history import History
from voyages.logs import log_of, result_for
from voyages.models import StoredVef
from voyages.recent import RecentLog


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


def test_a_long_log_gives_every_reader_what_the_whole_of_it_gives(cast, api_of, client_of):
    for n in range(130):
        day = datetime.date(2020, 1, 1) + datetime.timedelta(days=10 * n)
        facts = {"voyage": str(n // 2), "direction": ("load", "discharge")[n % 2], "date": day}
        last = log_entry(cast, vessel_tcv=Decimal(800_100 + 37 * n), **facts)
    changed = datetime.date(2020, 3, 1)
    add_event(cast.officer, cast.ship, kind="change", start=changed, changes=["tables"])
    whole = result_for(log_of(cast.ship), "load")
    assert [len(group.voyages) for group in whole.left_off] == [42, 3]
    assert len(RecentLog.of(cast.ship).facts) < 65

    url = f"/api/v1/vessels/{cast.ship.pk}/vef/"
    assert api_of(cast.admin).get(url).json() == as_json(whole)
    tasks.sweep()
    assert api_of(cast.admin).get(url).json() == as_json(whole)
    oldest = client_of(cast.viewer).get(f"{cast.ship.get_absolute_url()}load/?page=2")
    notes = [line.note[:6] or "event" for line, _mark in oldest.context["lines"]]
    assert notes == ["Older "] * 12 + ["event"] + ["Before"] * 3

    before = result_for(log_of(cast.ship), "discharge").vef
    records.void(cast.admin, last, 1, "Twice")
    history = History(cast.admin, cast.ship)
    [effect] = history.changes(history.revisions()[:1])[0].effects
    assert (effect.before, effect.after) == (before, result_for(log_of(cast.ship), "discharge").vef)


def test_an_older_result_that_is_stored_last_leaves_the_vessel_behind(cast):
    log_entry(cast)
    as_the_slow_worker_saw_it = Vessel.objects.get(pk=cast.ship.pk)
    log_entry(cast, voyage="37")
    tasks.sweep()
    assert not factors.behind(Vessel.objects.all())
    factors.refresh(as_the_slow_worker_saw_it)
    assert cast.ship in factors.behind(Vessel.objects.all())
