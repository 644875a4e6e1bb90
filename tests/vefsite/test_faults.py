"""Killing an installation's real processes in mid-work loses nothing and leaves nothing undone."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psutil
import pytest
import redis
from django.db import connection

from reports import tasks as report_tasks
from reports.services import rendering, standing
from tests.support.cast import log_case, log_entry
from tests.support.documents import issue_form
from tests.support.faults import (
    FACTORS,
    FILES,
    WORKERS,
    Ship,
    barred,
    caught_writing,
    family,
    frozen,
    is_answering,
    kill,
)
from tests.support.site import Site, wait_for
from vessels import progress
from vessels.models import Upload, Vessel
from voyages import factors
from voyages import tasks as voyage_tasks

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("faults"), VEFSITE_API_RATE=10**6) as site:
        site.token = site.add_admin("admin", "made-up test passphrase")
        yield site


@pytest.fixture
def ship(site):
    ship = Ship(site)
    wait_for(ship.stored)
    return ship


# The system's out-of-memory killer takes only the process that does the work.
victims = pytest.mark.parametrize(
    "victims_of", [lambda busy: [busy], lambda busy: family(busy.parent())], ids=["child", "whole"]
)


@victims
def test_the_worker_is_killed_during_a_recompute(site, ship, victims_of):
    with barred(site, FACTORS):
        ship.write()
        kill(victims_of(caught_writing(site, FACTORS)))
        assert not ship.stored()
    ship.assert_whole()


@victims
def test_the_worker_is_killed_during_a_render(site, ship, victims_of):
    with barred(site, FILES):
        document = ship.issue()
        kill(victims_of(caught_writing(site, FILES)))
    ship.assert_rendered(document, attempts=2)


def test_redis_is_flushed_with_jobs_in_it(site, ship):
    workers = [site.child(word) for word in WORKERS.values()]
    with redis.Redis.from_url(site.addresses["REDIS_URL"]) as queue, frozen(workers):
        # A read begun before the freeze would still take a job.
        wait_for(lambda: not queue.info("clients")["blocked_clients"])
        ship.write()
        document = ship.issue()
        assert b"voyages.tasks.recompute" in b"".join(queue.lrange("celery", 0, -1))
        assert b"reports.tasks.render" in b"".join(queue.lrange("documents", 0, -1))
        queue.flushall()
    ship.assert_whole()
    ship.assert_rendered(document, attempts=1)


def test_redis_hangs_and_then_dies(site, ship):
    """The worker holds a job that it can no longer acknowledge, which must not stall it."""
    unread, server = Ship(site), site.child("valkey")
    with ExitStack() as outage:
        with barred(site, FACTORS):
            ship.write()
            caught_writing(site, FACTORS)
            # Once jobs pile up behind it, it has taken its next one in advance.
            with redis.Redis.from_url(site.addresses["REDIS_URL"]) as queue:
                wait_for(lambda: queue.llen("celery") > 1)
            outage.enter_context(frozen([server]))
        ship.write()
        assert ship.served() == ship.calculated()
        unread.write()
        document = unread.issue()
        kill([server])
    unread.assert_whole()
    unread.assert_rendered(document, attempts=1)


def test_postgresql_is_killed_during_writes_and_a_render(site, ship):
    busy = Ship(site)
    with barred(site, FILES):
        document = ship.issue()
        caught_writing(site, FILES)
        # The supervisor is held back until every writer has met the outage.
        with frozen([psutil.Process(site.process.pid)]), busy.being_written():
            kill(family(site.child("bin/postgres")))
    wait_for(lambda: is_answering(site))
    busy.send_again()
    busy.assert_whole()
    ship.assert_rendered(document, attempts=2)


def test_everything_is_killed_during_writes_a_recompute_and_a_render(site, ship):
    busy = Ship(site)
    with barred(site, FILES), barred(site, FACTORS):
        document = ship.issue()
        caught_writing(site, FILES)
        with busy.being_written():
            caught_writing(site, FACTORS)
            kill(family(psutil.Process(site.process.pid)))
    site.process.wait()
    site.start()
    busy.send_again()
    busy.assert_whole()
    ship.assert_rendered(document, attempts=2)


def test_twenty_writers_on_one_vessel(site, ship):
    start = threading.Barrier(20)

    def writer(numbers):
        start.wait(90)
        for number in numbers:
            ship.write(number)
            # Readers who store a factor race with the worker and with each other.
            ship.call(f"{ship.path}vef/")

    # Each has three entries of its own, and one that a neighbour sends at the same moment.
    shares = [[100 + n // 2, 200 + n, 300 + n, 400 + n] for n in range(20)]
    with ThreadPoolExecutor(20) as pool:
        list(pool.map(writer, shares))
    ship.assert_whole()
    query = "SELECT revision FROM voyages_entry WHERE vessel_id = %s ORDER BY id"
    revisions = [revision for (revision,) in site.sql(query, ship.id)]
    assert revisions == list(range(revisions[0], revisions[0] + 12 + 70))


def test_a_vessel_that_cannot_be_computed_holds_up_no_other(cast, monkeypatch, caplog):
    refresh = factors.refresh

    def failing_for_one(*vessels):
        if cast.ship in vessels:
            raise ArithmeticError("made-up fault")
        return refresh(*vessels)

    monkeypatch.setattr(factors, "refresh", failing_for_one)
    assert factors.behind(Vessel.objects.all()).count() == 2
    voyage_tasks.sweep()
    assert list(factors.behind(Vessel.objects.all())) == [cast.ship]
    assert "made-up fault" in caplog.text


def test_a_review_that_fails_holds_up_no_rendering(cast, monkeypatch, caplog):
    def failing(vessel):
        raise ArithmeticError("made-up fault")

    log_case(cast)
    document = issue_form(cast)
    log_entry(cast, direction="discharge")
    monkeypatch.setattr(standing, "review", failing)
    report_tasks.sweep()
    assert document.files.count() == 1
    assert "made-up fault" in caplog.text


@pytest.mark.django_db(transaction=True)
def test_a_renderer_that_loses_its_lock_adds_no_second_file(cast, monkeypatch):
    def overtaken(document, progress):
        with connection.cursor() as cursor:
            holder = "FROM pg_locks WHERE locktype = 'advisory'"
            cursor.execute(f"SELECT pg_terminate_backend(pid, 60000) {holder}")
        monkeypatch.setattr(rendering, "issued_pdf", lambda *arguments: b"second")
        rendering.render(document.pk)
        return b"first"

    log_case(cast)
    document = issue_form(cast)
    monkeypatch.setattr(rendering, "issued_pdf", overtaken)
    rendering.render(document.pk)
    assert [bytes(file.content) for file in document.files.all()] == [b"second"]


@pytest.mark.django_db(transaction=True)
def test_an_import_outlives_the_connection_that_tells_its_progress(cast, monkeypatch):
    monkeypatch.setattr(progress, "_EVERY_SECONDS", -1)
    upload = Upload.objects.create(owner=cast.officer, name="log", content=b"")
    others = "FROM pg_stat_activity WHERE query LIKE 'UPDATE%percent_done%'"
    with progress.progress_of(upload) as report, connection.cursor() as cursor:
        report(40)
        cursor.execute(f"SELECT pg_terminate_backend(pid, 60000) {others}")
        assert cursor.fetchall() == [(True,)]
        report(80)
    assert Upload.objects.get().percent_done == 40
