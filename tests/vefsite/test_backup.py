"""Backup and restore with real servers. All of it starts from the kept backup of format 1."""

import json
import tempfile
from zipfile import ZipFile

import psycopg
import pytest

from tests.support.format_1 import BACKUP, SIGNED_PDF, call
from tests.support.site import Site, vefsite
from vefsite.backup import archive, database
from vefsite.embedded import CannotStart
from vefsite.embedded.folder import DataFolder
from vefsite.embedded.postgres import postgres

# The kept authority will expire one day, and this one will not have.
RENEW = """
from accounts import tokens
from reports.authority import new_authority
new_authority()
print(tokens.create(User.objects.get(username="officer"), name="new", can_write=True))
"""
USE = """
import json
from types import SimpleNamespace
from django.test import Client
from reports.services.verifying import verify_here
from tests.support.documents import issue_form, pdf_of, signed_by
officer = User.objects.get(username="officer")
client = Client(headers={{"Authorization": "Bearer {token}", "Host": "localhost"}})
old = client.get("/api/v1/vessels/1/documents/1/pdf/").getvalue()
cast = SimpleNamespace(officer=officer, ship=Vessel.objects.get(pk=1))
new = pdf_of(signed_by(issue_form(cast), officer))
print(json.dumps([[f.intact, f.trusted, f.follows] for f in map(verify_here, (old, new))]))
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    quiet = {"VEFSITE_SWEEP_SECONDS": 3600, "VEFSITE_WEB_WORKERS": 1}
    site = Site(tmp_path_factory.mktemp("restored"), **quiet)
    done = site.run("restore", BACKUP)
    assert done.returncode == 0, done.stderr
    with site:
        yield site


@pytest.fixture
def occupied(site):
    """The address of another database, which holds one row."""
    url = site.addresses["DATABASE_URL"]
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute("DROP DATABASE IF EXISTS occupied")
        connection.execute("CREATE DATABASE occupied")
    url = url.rpartition("/")[0] + "/occupied"
    with psycopg.connect(url) as connection:
        connection.execute("CREATE TABLE precious AS SELECT 1 AS n")
    return url


def records(url):
    """Every row of every table, every sequence's position and every trigger."""
    with psycopg.connect(url) as connection:
        rows = connection.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
        queries = {name: f'SELECT md5(t::text) FROM "{name}" t' for (name,) in rows.fetchall()}
        queries["sequences"] = "SELECT sequencename, last_value FROM pg_sequences"
        queries["triggers"] = "SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE NOT tgisinternal"
        return {name: sorted(connection.execute(query)) for name, query in queries.items()}


def test_a_backup_of_format_1_opens(site):
    assert len(call(site.url, "entries/")["results"]) == 13
    assert call(site.url, "attachments/1/file/").startswith(b"GIF89a")
    assert call(site.url, "documents/1/pdf/") == SIGNED_PDF.read_bytes()
    assert "/join/" not in site.output


def test_a_backup_made_while_serving_brings_everything_into_an_empty_folder(site, tmp_path):
    token = site.manage("shell", "--command", RENEW).split()[-1]
    done = site.run("backup", file := tmp_path / "backup.zip")
    assert done.returncode == 0, done.stderr
    assert file.stat().st_mode & 0o777 == 0o600
    before = records(site.addresses["DATABASE_URL"])
    assert len(before["voyages_entry"]) == 13 and before["triggers"]

    copy = Site(tmp_path)
    done = copy.run("restore", file)
    assert done.returncode == 0, done.stderr
    with postgres(DataFolder(copy.data)) as (_server, url):
        assert records(url) == before
        copy.variables["DATABASE_URL"] = url
        findings = copy.manage("shell", "--command", USE.format(token=token)).splitlines()[-1]
    assert json.loads(findings) == [[True, True, True]] * 2


def test_a_backup_with_the_wrong_key_says_so(site, tmp_path):
    variables = {**site.variables, "VEFSITE_SECRET_KEY": "another"}
    done = vefsite("backup", tmp_path / "backup.zip", **variables)
    assert done.returncode == 1 and "does not open the signing keys" in done.stderr


def test_data_is_overwritten_only_when_asked_and_not_in_use(site, occupied, tmp_path):
    def restore(url, *flags):
        return vefsite("restore", BACKUP, *flags, VEFSITE_DATA=tmp_path, DATABASE_URL=url)

    refused = restore(site.addresses["DATABASE_URL"])
    assert refused.returncode == 1 and "--replace" in refused.stderr
    assert database.holds_data(occupied)
    with psycopg.connect(occupied):
        refused = restore(occupied, "--replace")
    assert refused.returncode == 1 and "in use" in refused.stderr
    assert "precious" in records(occupied)

    done = restore(occupied, "--replace")
    assert done.returncode == 0, done.stderr
    after = records(occupied)
    assert "precious" not in after and len(after["voyages_entry"]) == 13


def test_a_dump_that_fails_near_its_end_changes_nothing(occupied):
    before = records(occupied)
    with tempfile.TemporaryFile(buffering=0) as dump:
        dump.write(ZipFile(BACKUP).read("database.dump")[:-200])
        with pytest.raises(CannotStart, match="failed"):
            database.replace(occupied, dump)
    assert records(occupied) == before


def test_a_statement_that_the_server_refuses_changes_nothing(occupied):
    with psycopg.connect(occupied) as connection:
        connection.execute(
            """CREATE SCHEMA guard;
            CREATE FUNCTION guard.refuse() RETURNS event_trigger LANGUAGE plpgsql
            AS $$ BEGIN RAISE 'no indexes here'; END $$;
            CREATE EVENT TRIGGER refuse ON ddl_command_start WHEN TAG IN ('CREATE INDEX')
            EXECUTE FUNCTION guard.refuse()"""
        )
    before = records(occupied)
    with archive.reading(BACKUP) as found, pytest.raises(CannotStart, match="no indexes here"):
        database.replace(occupied, found.dump)
    assert records(occupied) == before
