"""The web server's database connections, through bursts, idle spells and outages."""

import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from urllib.parse import urlsplit

import psutil
import psycopg
import pytest

from tests.support.faults import (
    Ship,
    barred,
    family,
    frozen,
    is_answering,
    kept_form,
    kill,
    typed_entry,
)
from tests.support.site import PASSWORD, Site, Visitor, is_alive, wait_for

pytestmark = pytest.mark.slow

# The least that granian allows.
IDLE_SECONDS = 5


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    variables = {
        "VEFSITE_API_RATE": 10**6,
        "VEFSITE_WEB_WORKERS": 1,
        "VEFSITE_SWEEP_SECONDS": 600,
        "GRANIAN_BLOCKING_THREADS_IDLE_TIMEOUT": IDLE_SECONDS,
    }
    with Site(tmp_path_factory.mktemp("connections"), **variables) as site:
        site.token = site.add_admin("admin", PASSWORD)
        yield site


@pytest.fixture(scope="module")
def ship(site):
    return Ship(site)


def burst(site, ship, size=48):
    def read(_number):
        with Visitor(site.url, site.token) as program:
            return program.get(f"/api/v1/{ship.path}vef/").status_code

    with ThreadPoolExecutor(16) as pool:
        return set(pool.map(read, range(size)))


def web_ports(site):
    """One for each connection of the web server to the database."""
    port = urlsplit(site.addresses["DATABASE_URL"]).port
    found = (c for each in family(site.child("granian")) for c in each.net_connections("tcp"))
    return {c.laddr.port for c in found if c.raddr and c.raddr.port == port}


@contextmanager
def database_down(site):
    with frozen([psutil.Process(site.process.pid)]):
        server = site.child("bin/postgres")
        kill(family(server))
        assert not is_alive(server)
        yield
    wait_for(lambda: is_answering(site))


def test_bursts_and_idle_spells_reuse_the_same_four_connections(site, ship):
    seen = set()
    for _ in range(4):
        assert burst(site, ship) == {200}
        seen |= web_ports(site)
        time.sleep(IDLE_SECONDS + 2)
    assert 1 < len(seen) <= 4


def test_clients_that_hang_up_keep_no_connection(site, ship):
    head = f"GET /api/v1/{ship.path}entries/ HTTP/1.1\r\nHost: localhost\r\n"
    for _ in range(40):
        with socket.create_connection(("127.0.0.1", urlsplit(site.url).port)) as client:
            client.sendall(f"{head}Authorization: Bearer {site.token}\r\n\r\n".encode())
            time.sleep(0.005)
    time.sleep(IDLE_SECONDS + 2)
    assert burst(site, ship) == {200}


def test_a_restart_between_requests_fails_none(site, ship):
    assert burst(site, ship) == {200}
    with database_down(site):
        pass
    assert burst(site, ship) == {200}


def test_an_outage_is_explained_and_what_was_typed_can_be_sent_again(site, ship):
    browser, program = Visitor(site.url).sign_in(), Visitor(site.url, site.token)
    address, before = f"/{ship.path}load/add/", len(ship.entries())
    log = site.data / "logs/web.log"
    log.write_text("")
    with database_down(site):
        health = program.get("/healthz")
        assert (health.status_code, health.json()) == (503, {"status": "database unavailable"})
        answer = program.post("/api/v1/vessels/", json={"name": "Lost", "unit": "bbl"})
        assert (answer.status_code, answer.headers["Retry-After"]) == (503, "5")
        [fault] = answer.json()["errors"]
        assert fault["code"] == "database-unavailable" and "Nothing was saved" in fault["message"]
        read = browser.get("/")
        assert read.status_code == 503 and "database is not available" in read.text
        page = browser.submit(address, typed_entry(500))
        assert page.status_code == 503 and "Nothing was saved" in page.text
        secret = browser.submit("/sign-in/", {"username": "admin", "password": PASSWORD})
        assert secret.status_code == 503 and PASSWORD not in secret.text
    # Each was refused as soon as that was known, and none waited for its turn to time out.
    assert "accepts no connection" in log.read_text() and "came free" not in log.read_text()
    assert program.get("/healthz").status_code == 200
    assert kept_form(page).items() >= typed_entry(500).items()
    assert browser.post(address, data=kept_form(page), allow_redirects=False).status_code == 302
    assert len(ship.entries()) == before + 1


def test_a_write_that_loses_its_connection_is_not_said_to_be_unsaved(site):
    program = Visitor(site.url, site.token)
    end = "SELECT pg_terminate_backend(pid) FROM pg_locks WHERE NOT granted"
    with ThreadPoolExecutor(1) as pool, barred(site, "vessels_vessel"):
        sent = pool.submit(program.post, "/api/v1/vessels/", json={"name": "Cut", "unit": "bbl"})
        wait_for(lambda: site.sql(end))
        assert sent.result().status_code == 503
    assert "may have been saved" in sent.result().text


def test_with_no_connection_to_be_had_requests_share_one_and_then_get_a_503(site, ship):
    program = Visitor(site.url, site.token)
    with psycopg.connect(site.addresses["DATABASE_URL"], autocommit=True) as own:
        assert burst(site, ship) == {200}
        _kept, *others = web_ports(site)
        # A database cannot bar connections to itself, so bar the role.
        own.execute("ALTER ROLE vefsite PASSWORD NULL")
        try:
            query = "SELECT pg_terminate_backend(pid, 9000) FROM pg_stat_activity"
            own.execute(f"{query} WHERE client_port = ANY(%s)", [others])
            assert burst(site, ship, size=16) == {200}
            with ThreadPoolExecutor(1) as pool, own.transaction():
                own.execute("LOCK TABLE vessels_vessel")
                held = pool.submit(burst, site, ship, size=1)
                wait_for(lambda: own.execute("SELECT 1 FROM pg_locks WHERE NOT granted").fetchone())
                refused = program.get("/api/v1/vessels/")
            assert held.result() == {200}
        finally:
            password = urlsplit(site.addresses["DATABASE_URL"]).password
            own.execute(f"ALTER ROLE vefsite PASSWORD '{password}'")
    assert refused.status_code == 503 and "database-unavailable" in refused.text
