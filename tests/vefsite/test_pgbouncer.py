"""A whole installation behind a real PgBouncer in transaction mode."""

import datetime
import os
import shutil
from contextlib import ExitStack
from urllib.parse import urlsplit

import psycopg
import pytest

from tests.support.faults import FILES, WORKERS, Ship, barred, family, kill
from tests.support.site import PASSWORD, Site, is_listening, running, wait_for
from vefsite.embedded.folder import DataFolder
from vefsite.embedded.postgres import postgres
from vefsite.embedded.processes import free_port

pytestmark = pytest.mark.slow

# Round robin gives each transaction another session than the last, as a busy server would.
CONFIGURATION = """
[databases]
postgres = host=127.0.0.1 port={server.port} user=vefsite password={server.password}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = any
pool_mode = transaction
server_round_robin = 1
log_connections = 0
log_disconnections = 0
"""
WAITING = "SELECT 1 FROM pg_locks WHERE NOT granted AND relation = %s::regclass"
LOCKS = "SELECT 1 FROM pg_locks WHERE locktype = 'advisory'"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pgbouncer")
    program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")
    assert program, "pgbouncer is not installed"
    (database := DataFolder(folder / "database")).create()
    awkward = ("timezone=Asia/Tokyo", "fsync=off")
    with ExitStack() as stack:
        _server, direct = stack.enter_context(postgres(database, *awkward))
        port, configuration = free_port(), folder / "pgbouncer.ini"
        configuration.write_text(CONFIGURATION.format(server=urlsplit(direct), port=port))
        command = [program, *(["--user=nobody"] if os.geteuid() == 0 else []), configuration]
        stack.enter_context(running(command, lambda: is_listening(port)))
        url = f"postgresql://vefsite@127.0.0.1:{port}/postgres"
        with ExitStack() as sessions:
            for _ in range(7):
                sessions.enter_context(psycopg.connect(url)).execute("SELECT 1")
        site = stack.enter_context(Site(folder, DATABASE_URL=url, VEFSITE_WEB_WORKERS=1))
        site.token = site.add_admin("admin", PASSWORD)
        yield site


@pytest.fixture
def ship(site):
    return Ship(site)


def test_documents_are_rendered_once_and_leave_no_lock(site, ship):
    for _ in range(3):
        ship.assert_rendered(ship.issue(), attempts=1)
    wait_for(lambda: not site.sql(LOCKS), 20)
    ship.assert_whole()


def test_a_document_has_one_renderer_until_that_is_killed(site, ship):
    with barred(site, FILES):
        document = ship.issue()
        wait_for(lambda: site.sql(WAITING, FILES))
        # Were it let in, it would count an attempt, or wait at the barred table for ever.
        script = (
            f"from reports.services.rendering import render\nfor _ in range(20): render({document})"
        )
        site.manage("shell", "--command", script)
        kill(family(site.child(WORKERS[FILES])))
    ship.assert_rendered(document, attempts=2)


def test_rows_are_iterated_with_no_cursor_or_statement_left_in_a_session(site, ship):
    """A form's list of choices is read this way."""
    script = "for _ in range(20): assert list(Vessel.objects.iterator())"
    site.manage("shell", "--command", script)
    for _ in range(20):
        assert ship.call(f"{ship.path}vef/").json()["direction"] == "load"
    kept = "SELECT name FROM pg_cursors UNION SELECT name FROM pg_prepared_statements"
    assert not any(site.sql(kept) for _ in range(30))


def test_times_are_read_in_utc_whatever_the_servers_zone(site, ship):
    document = ship.issue()
    [(stored,)] = site.sql("SELECT issued_at FROM reports_document WHERE id = %s", document)
    assert stored.utcoffset() == datetime.timedelta(hours=9)
    for _ in range(20):
        served = ship.call(f"{ship.path}documents/{document}/").json()["issued_at"]
        assert datetime.datetime.fromisoformat(served) == stored
