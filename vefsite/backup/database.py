"""Dumping and replacing a database."""

import shutil
import subprocess
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import psycopg

from lingo import gettext as _
from vefsite.backup.tools import Server, client_for, installed, knows_restrict, running
from vefsite.embedded import CannotStart
from vefsite.embedded.postgres import binaries

_CLEAR = b"""BEGIN;
SET client_min_messages = error;
DROP SCHEMA IF EXISTS public CASCADE;
CREATE SCHEMA public;
"""
_OTHER_SESSIONS = """
    SELECT 1 FROM pg_stat_activity
    WHERE datname = current_database() AND usename = current_user
    AND backend_type = 'client backend' AND pid <> pg_backend_pid()
"""


@contextmanager
def snapshot(url: str) -> Iterator[tuple[str, set[tuple[str, str]]]]:
    """The name of one moment's view of the database, and the migrations applied by then."""
    with _connected(url) as connection:
        connection.execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
        [(name,)] = connection.execute("SELECT pg_export_snapshot()")
        yield name, set(connection.execute("SELECT app, name FROM django_migrations"))


def dump(url: str, snapshot_name: str, target: IO[bytes], *, is_embedded: bool = False) -> None:
    pg_dump = client_for(_server(url, is_embedded), "pg_dump")
    options = ("--format=custom", "--encoding=UTF8", f"--snapshot={snapshot_name}")
    with running(pg_dump, *options, url=url, stdout=subprocess.PIPE) as process:
        shutil.copyfileobj(process.stdout, target)


def require_readable(source: IO[bytes]) -> None:
    _reader_of(source)


def holds_data(url: str) -> bool:
    """An installation in which nobody has an account yet has nothing to lose."""
    with _connected(url) as connection:
        found = connection.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
        tables = {name for (name,) in found}
        if "accounts_user" not in tables:
            return bool(tables)
        return bool(connection.execute("SELECT 1 FROM accounts_user LIMIT 1").fetchone())


def is_in_use(url: str) -> bool:
    with _connected(url) as connection:
        # A session that has just closed lingers for a moment.
        for _attempt in range(20):
            if not connection.execute(_OTHER_SESSIONS).fetchone():
                return False
            time.sleep(0.1)
    return True


def replace(url: str, source: IO[bytes], *, is_embedded: bool = False) -> None:
    """One transaction, whose COMMIT is sent last: any fault or kill before it changes nothing."""
    pg_restore, psql = _reader_of(source), client_for(_server(url, is_embedded), "psql")
    source.seek(0)
    strict = ("--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=1")
    portable = ("--file=-", "--no-owner", "--no-privileges", "--no-comments", "--no-tablespaces")
    with (
        running(psql, *strict, url=url, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as sql,
        # If psql stops reading, its own message says why.
        suppress(BrokenPipeError),
        sql.stdin as script,
    ):
        script.write(_CLEAR)
        with running(pg_restore, *portable, stdin=source, stdout=subprocess.PIPE) as process:
            script.writelines(_for_older_versions(process.stdout, knows_restrict(psql)))
        script.write(b"COMMIT;\nANALYZE;\n")


def _for_older_versions(script: Iterable[bytes], may_restrict: bool) -> Iterator[bytes]:
    # The header sets this, and servers before PostgreSQL 17 do not know it.
    unwanted = [b"SET transaction_timeout = 0;\n"]
    for line in script:
        if not may_restrict and line.startswith(b"\\restrict "):
            unwanted.append(b"\\un" + line[1:])
            may_restrict = True
        elif line in unwanted:
            unwanted.remove(line)
        else:
            yield line


def _reader_of(source: IO[bytes]) -> Path:
    """pg_restore only turns the archive into SQL, so it needs no TLS. It cannot read what a later
    version wrote, so the system's comes second: for the dump of a newer server."""
    embedded = binaries() / "pg_restore"
    fault = _cannot_list(embedded, source)
    if not fault:
        return embedded
    for _major, program in reversed(installed("pg_restore")):
        if not _cannot_list(program, source):
            return program
    advice = _("If a newer PostgreSQL made this backup, install that version's client tools.")
    raise CannotStart(f"{fault}\n{advice}")


def _cannot_list(pg_restore: Path, source: IO[bytes]) -> str:
    source.seek(0)
    try:
        with running(pg_restore, "--list", stdin=source, stdout=subprocess.DEVNULL):
            pass
    except CannotStart as error:
        return str(error).strip()
    return ""


def _server(url: str, is_embedded: bool) -> Server:
    with _connected(url) as connection:
        major = connection.info.server_version // 10_000
        return Server(url, major, connection.pgconn.ssl_in_use, is_embedded)


@contextmanager
def _connected(url: str) -> Iterator[psycopg.Connection[Any]]:
    try:
        with psycopg.connect(url, autocommit=True, connect_timeout=5) as connection:
            yield connection
    except psycopg.Error as error:
        raise CannotStart(_("Cannot use the database.\n%(cause)s") % {"cause": error}) from None
