"""Backup and restore with the system's own PostgreSQL, which is older than the embedded one."""

import os
import pwd
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

import psycopg
import pytest

from tests.support.format_1 import BACKUP
from tests.support.site import environment, vefsite, wait_for
from vefsite.backup import archive, database, tools
from vefsite.embedded import CannotStart
from vefsite.embedded.folder import DataFolder
from vefsite.embedded.postgres import accepts_connections, postgres
from vefsite.embedded.processes import free_port

RELEASED = [BACKUP, BACKUP.parents[1] / "rules-1" / "backup.zip"]
PASSWORD = "made-up-password"
ON_PATH_ONLY = """
import sys
from vefsite.backup import tools
from vefsite.cli import main
tools.PACKAGE_FOLDERS = ()
sys.exit(main())
"""


@pytest.fixture(scope="module")
def system():
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")) or [shutil.which("initdb")]
    assert found[0], "These tests need the system's PostgreSQL server."
    return Path(found[0]).resolve().parent


@pytest.fixture(scope="module")
def server(system):
    """Takes `strict` over TLS only, and `lax` either way."""
    nobody = pwd.getpwnam("nobody")
    owner = {"user": nobody.pw_uid, "group": nobody.pw_gid} if os.geteuid() == 0 else {}
    # Not under pytest's folder, which `nobody` cannot enter.
    with tempfile.TemporaryDirectory() as name:
        folder, port = Path(name), free_port()
        if owner:
            shutil.chown(folder, **owner)

        def run(*command):
            subprocess.run(command, cwd=folder, check=True, capture_output=True, **owner)

        (folder / "password").write_text(PASSWORD)
        run(system / "initdb", "-NDdata", "-Ulax", "--pwfile=password", "-EUTF8", "--locale=C")
        for stem in ("data/server", "stranger"):
            run(
                *("openssl", "req", "-x509", "-nodes", "-newkey", "rsa:2048", "-subj", "/CN=test"),
                *("-addext", "subjectAltName=IP:127.0.0.1"),
                *("-keyout", f"{stem}.key", "-out", f"{stem}.crt"),
            )
        (folder / "data/pg_hba.conf").write_text(
            "hostssl all strict 127.0.0.1/32 scram-sha-256\n"
            "host all lax 127.0.0.1/32 scram-sha-256\n"
        )
        settings = ["--ssl=on", "--fsync=off", "--listen_addresses=127.0.0.1", "-k", ""]
        command = [system / "postgres", "-Ddata", f"-p{port}", *settings]
        with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL, **owner) as process:
            try:
                admin = f"postgresql://lax:{PASSWORD}@127.0.0.1:{port}/postgres"
                wait_for(lambda: accepts_connections(admin))
                with psycopg.connect(admin, autocommit=True) as connection:
                    connection.execute(f"CREATE USER strict PASSWORD '{PASSWORD}'")
                    major = connection.info.server_version // 10_000
                yield SimpleNamespace(folder=folder, port=port, admin=admin, major=major)
            finally:
                process.send_signal(signal.SIGINT)


def new_database(server, user):
    name = f"d{secrets.token_hex(4)}"
    with psycopg.connect(server.admin, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} OWNER {user}")
    return f"postgresql://{user}:{PASSWORD}@127.0.0.1:{server.port}/{name}"


def entries(url):
    with psycopg.connect(url) as connection:
        return connection.execute("SELECT to_jsonb(e) FROM voyages_entry e ORDER BY id").fetchall()


def with_path(folder, *arguments, **variables):
    """The command on a machine whose only PostgreSQL tools are those in `folder`."""
    command = [sys.executable, "-c", ON_PATH_ONLY, *map(str, arguments)]
    variables = environment(PATH=folder, **variables)
    return subprocess.run(command, capture_output=True, text=True, env=variables)


def stand_ins(folder, system, before):
    """The system's tools, each behind a few lines of shell."""
    folder.mkdir()
    for tool in ("pg_dump", "pg_restore", "psql"):
        (folder / tool).write_text(f'#!/bin/sh\n{before}\nexec {system / tool} "$@"\n')
        (folder / tool).chmod(0o755)
    return folder


@pytest.fixture(scope="module")
def ledger(server, tmp_path_factory):
    """An installation whose database takes nothing but TLS."""
    url, data = new_database(server, "strict"), tmp_path_factory.mktemp("data")
    done = vefsite("restore", BACKUP, VEFSITE_DATA=data, DATABASE_URL=f"{url}?sslmode=require")
    assert done.returncode == 0, done.stderr
    return SimpleNamespace(url=url, data=data)


@pytest.mark.parametrize("query", ["", "?sslmode=require", "?sslmode=verify-full&sslrootcert={}"])
def test_backup_works_over_tls(server, ledger, tmp_path, query):
    url = ledger.url + query.format(server.folder / "data/server.crt")
    done = vefsite("backup", tmp_path / "file", VEFSITE_DATA=ledger.data, DATABASE_URL=url)
    assert (done.returncode, done.stderr) == (0, "")
    copy = new_database(server, "strict")
    with archive.reading(tmp_path / "file") as found:
        database.replace(copy, found.dump)
    assert entries(copy) == entries(url) and len(entries(copy)) == 13


def test_a_backup_by_the_system_tools_restores_into_the_embedded_server(ledger, tmp_path):
    vefsite("backup", file := tmp_path / "file", VEFSITE_DATA=ledger.data, DATABASE_URL=ledger.url)
    done = with_path(tmp_path, "restore", file, VEFSITE_DATA=tmp_path / "data")
    assert done.returncode == 0, done.stderr
    with postgres(DataFolder(tmp_path / "data")) as (_server, url):
        assert [row["id"] for (row,) in entries(url)] == [r["id"] for (r,) in entries(ledger.url)]


def test_a_server_with_another_certificate_is_refused(server, ledger, tmp_path):
    url = f"{ledger.url}?sslmode=verify-full&sslrootcert={server.folder}/stranger.crt"
    done = vefsite("restore", "--replace", BACKUP, VEFSITE_DATA=ledger.data, DATABASE_URL=url)
    assert done.returncode == 1 and "certificate verify failed" in done.stderr


@pytest.mark.parametrize("file", RELEASED, ids=lambda file: file.parent.name)
def test_released_backups_restore_over_tls(server, tmp_path, file):
    url = new_database(server, "strict") + "?sslmode=require"
    done = vefsite("restore", file, VEFSITE_DATA=tmp_path, DATABASE_URL=url)
    assert done.returncode == 0, done.stderr
    assert entries(url)


def test_without_tls_no_system_tools_are_needed(server, tmp_path):
    url = new_database(server, "lax")
    variables = {"VEFSITE_DATA": tmp_path, "DATABASE_URL": f"{url}?sslmode=disable"}
    for arguments in (("restore", BACKUP), ("backup", tmp_path / "file")):
        done = with_path(tmp_path, *arguments, **variables)
        assert (done.returncode, done.stderr) == (0, "")
    assert len(entries(url)) == 13

    # The server offers TLS here, and the address does not insist on it.
    done = with_path(tmp_path, "backup", tmp_path / "file", **variables | {"DATABASE_URL": url})
    assert done.returncode == 0 and "travels unencrypted" in done.stderr


@pytest.mark.parametrize("query", ["", "?sslmode=require"])
def test_missing_tools_are_named_and_nothing_changes(server, ledger, tmp_path, query):
    variables = {"VEFSITE_DATA": ledger.data, "DATABASE_URL": ledger.url + query}
    for arguments in (("backup", tmp_path / "file"), ("restore", "--replace", RELEASED[1])):
        done = with_path(tmp_path, *arguments, **variables)
        assert done.returncode == 1 and f"postgresql-client-{server.major}" in done.stderr
        assert PASSWORD not in done.stderr
    assert not list(tmp_path.iterdir()) and len(entries(ledger.url)) == 13


def test_tools_older_than_the_server_are_named(server, system, ledger, tmp_path):
    says_12 = '[ "$1" = --version ] && echo "pg_dump (PostgreSQL) 12.4" && exit'
    old = stand_ins(tmp_path / "bin", system, says_12)
    variables = {"VEFSITE_DATA": ledger.data, "DATABASE_URL": ledger.url}
    done = with_path(old, "backup", tmp_path / "file", **variables)
    assert done.returncode == 1
    assert f"{old}/pg_dump is version 12, older than the server" in done.stderr


def test_a_psql_from_before_restrict_can_restore(server, system, tmp_path, monkeypatch):
    unaware = f"""
        [ "$1" = --help=commands ] && exit
        case "$*" in *ON_ERROR_STOP*)
            {shutil.which("sed")} 's/^\\\\\\(un\\)\\{{0,1\\}}restrict /\\\\unknown /' |
            {system}/psql "$@"; exit;;
        esac"""
    monkeypatch.setenv("PATH", str(stand_ins(tmp_path / "bin", system, unaware)))
    monkeypatch.setattr(tools, "PACKAGE_FOLDERS", ())
    with archive.reading(BACKUP) as found:
        database.replace(url := new_database(server, "strict"), found.dump)
    assert len(entries(url)) == 13


def test_no_password_is_on_a_command_line(server, system, ledger, tmp_path):
    key, secret = tmp_path / "client.key", "made-up-key-phrase"
    encrypt = ["openssl", "pkey", "-aes128", "-passout", "stdin", "-out", key]
    subprocess.run([*encrypt, "-in", server.folder / "stranger.key"], input=secret.encode())
    watched = stand_ins(tmp_path / "bin", system, f'echo "$0 $*" >> {tmp_path}/calls')
    url = f"{ledger.url}?sslcert={server.folder}/stranger.crt&sslkey={key}&sslpassword={secret}"
    variables = {"VEFSITE_DATA": ledger.data, "DATABASE_URL": url}
    done = with_path(watched, "backup", tmp_path / "file", **variables)
    assert done.returncode == 0, done.stderr
    calls = (tmp_path / "calls").read_text()
    assert "pg_dump --format" in calls and PASSWORD not in calls and secret not in calls


def test_a_dump_from_a_later_version_needs_that_versions_tools(system, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setattr(tools, "PACKAGE_FOLDERS", ())
    with archive.reading(BACKUP) as found:
        # The byte after "PGDMP" and the major version is the archive format's minor version.
        found.dump.seek(6)
        found.dump.write(bytes([99]))
        with pytest.raises(CannotStart, match="install that version's client tools"):
            database.require_readable(found.dump)
        stand_ins(tmp_path / "bin", system, '[ "$1" = --list ] && exit')
        database.require_readable(found.dump)
