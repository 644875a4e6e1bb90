"""A client of a running site, and ways to get in the way of its processes."""

import datetime
import hashlib
import html
import itertools
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import psutil
import psycopg
import requests

from tests.support.pdfs import text_of
from tests.support.site import is_alive, wait_for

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


def typed_entry(number):
    """As the page's form sends it."""
    return {**facts(number), "basis": "S", "port": 'Ras <Tanura> & "Juaymah"'}


def kept_form(page):
    """What "Send it again" would send."""
    found = re.findall(r'<input type="hidden" name="(.*?)" value="(.*?)">', main_of(page), re.S)
    return {name: html.unescape(value) for name, value in found}


def main_of(page):
    return page.text.partition("<main")[2].partition("</main>")[0]
