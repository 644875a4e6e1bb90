"""Killing an installation's real processes in mid-work loses nothing and leaves nothing undone."""

import datetime
import hashlib
import itertools
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress

import psutil
import psycopg
import pytest
import redis
import requests

from reports import tasks as report_tasks
from reports.services import standing
from tests.support.cast import log_case, log_entry
from tests.support.documents import issue_form
from tests.support.pdfs import text_of
from tests.support.site import Site, is_alive, wait_for
from vessels.models import Vessel
from voyages import factors
from voyages import tasks as voyage_tasks

pytestmark = pytest.mark.slow

FACTORS, FILES = "voyages_storedvef", "reports_documentfile"
WORKERS = {FACTORS: "--queues=celery", FILES: "--queues=documents"}
WAYS = ("load", "discharge")
# The totals move with every entry, where four decimals of the factor may not.
FIGURES = ("vef", "qualifying", "totals", "qualifying_totals")
_names = (f"Ship {number}" for number in itertools.count(1))


class Unanswered(Exception):
    """The client cannot tell whether its request was carried out."""


class Ship:
    """A client's view of one new vessel: what it sent, and what the server acknowledged."""

    def __init__(self, site):
        self.site, self.numbers = site, itertools.count(1)
        self.acknowledged, self.in_doubt = {}, []
        vessel = {"name": next(_names), "unit": "bbl"}
        self.id = self.call("vessels/", vessel).json()["id"]
        self.path = f"vessels/{self.id}/"
        for _ in range(12):
            self.write()

    def call(self, path, body=None, key=None):
        headers = {"Authorization": f"Bearer {self.site.token}", "Idempotency-Key": key}
        with requests.Session() as session:
            session.trust_env = False
            method, url = "POST" if body else "GET", f"{self.site.url}/api/v1/{path}"
            try:
                response = session.request(method, url, json=body, headers=headers, timeout=120)
            except requests.RequestException as error:
                raise Unanswered(error) from None
        if response.status_code >= 500:
            raise Unanswered(response.text)
        assert response.ok, response.text
        return response

    def write(self, number=None):
        number = number or next(self.numbers)
        sent = self.call(f"{self.path}entries/", facts(number), key=f"{self.id}-{number}").json()
        assert self.acknowledged.setdefault(number, sent["id"]) == sent["id"]

    def issue(self):
        return self.call(f"{self.path}documents/vef-form/", {"direction": "load"}).json()["id"]

    def entries(self):
        query = "SELECT voyage::int, id FROM voyages_entry WHERE vessel_id = %s ORDER BY 1"
        return self.site.sql(query, self.id)

    def stored(self):
        """Read from the database, since asking the API would itself bring them up to date."""
        query = f"""SELECT direction, payload FROM {FACTORS} s JOIN vessels_vessel v
                    ON v.id = s.vessel_id AND v.revision = s.revision WHERE v.id = %s"""
        return {way: figures(payload) for way, payload in self.site.sql(query, self.id)}

    def served(self):
        return {way: figures(self.call(f"{self.path}vef/?direction={way}").json()) for way in WAYS}

    def calculated(self):
        """From the client's own copy of the log, so nothing stored has a part in it."""
        entries = [facts(number) for number in self.acknowledged]
        asked = ({"direction": way, "entries": entries} for way in WAYS)
        return {q["direction"]: figures(self.call("calculations/vef/", q).json()) for q in asked}

    def assert_whole(self):
        assert self.entries() == sorted(self.acknowledged.items())
        expected = self.calculated()
        assert all(expected[way]["vef"] for way in WAYS)
        assert wait_for(self.stored) == expected
        assert self.served() == expected

    def assert_rendered(self, document, attempts):
        query = "SELECT status, attempts FROM reports_document WHERE id = %s"
        wait_for(lambda: self.site.sql(query, document)[0][0] != "rendering")
        assert self.site.sql(query, document) == [("pending", attempts)]
        pdf = self.call(f"{self.path}documents/{document}/pdf/").content
        files = self.site.sql(f"SELECT sha256 FROM {FILES} WHERE document_id = %s", document)
        assert files == [(hashlib.sha256(pdf).hexdigest(),)]
        assert self.calculated()["load"]["vef"] in text_of(pdf)

    @contextmanager
    def being_written(self):
        """Writers at work, each until its first request that goes unanswered."""
        enough = threading.Event()

        def writer():
            for number in itertools.islice(self.numbers, 1000):
                try:
                    self.write(number)
                except Unanswered:
                    return self.in_doubt.append(number)
                if enough.is_set():
                    return

        before = len(self.acknowledged)
        with ThreadPoolExecutor(3) as pool:
            writers = [pool.submit(writer) for _ in range(3)]
            try:
                wait_for(lambda: len(self.acknowledged) > before + 6)
                yield
                wait_for(lambda: all(each.done() for each in writers))
            finally:
                enough.set()
        for each in writers:
            each.result()

    def send_again(self):
        """What was in doubt, and the latest entry too, as if its answer had got lost."""
        assert self.in_doubt
        assert set(self.acknowledged.items()) <= set(self.entries())
        for number in (*self.in_doubt, max(self.acknowledged)):
            self.write(number)


def facts(number):
    return {
        "direction": WAYS[number % 2],
        "voyage": str(number),
        "date": str(datetime.date(2001, 1, 1) + datetime.timedelta(days=number)),
        "unit": "bbl",
        "vessel_tcv": str(800_900 + number * 37 % 500),
        "obq_rob": "100",
        "shore_tcv": "800000",
    }


def figures(payload):
    return {name: payload[name] for name in FIGURES}


def family(process):
    return [process, *process.children(recursive=True)]


def kill(processes):
    """All are frozen first, so that none can react to another's death."""
    for action in (psutil.Process.suspend, psutil.Process.kill):
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                action(process)
    wait_for(lambda: not any(map(is_alive, processes)))


@contextmanager
def frozen(processes):
    for process in processes:
        process.suspend()
    try:
        yield
    finally:
        for process in filter(is_alive, processes):
            process.resume()


@contextmanager
def barred(site, table):
    """Whoever writes to the table waits, with the work done but not stored."""
    connection = psycopg.connect(site.addresses["DATABASE_URL"])
    try:
        connection.execute(f"LOCK TABLE {table} IN SHARE MODE")
        yield
    finally:
        connection.close()


def caught_writing(site, table):
    """The worker's process that waits at the barred table, known by its connection's port."""

    def find():
        query = """SELECT client_port FROM pg_stat_activity JOIN pg_locks USING (pid)
                   WHERE NOT granted AND relation = %s::regclass"""
        ports = {port for (port,) in site.sql(query, table)}
        for process in site.child(WORKERS[table]).children() if ports else ():
            if ports & {each.laddr.port for each in process.net_connections("tcp")}:
                return process

    return wait_for(find)


def is_answering(site):
    with suppress(psycopg.OperationalError):
        return site.sql("SELECT 1")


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
