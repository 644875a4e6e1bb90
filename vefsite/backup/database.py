"""Dumping and replacing a database, with the tools of the embedded PostgreSQL."""

import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from lingo import gettext as _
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


def dump(url: str, snapshot_name: str, target: IO[bytes]) -> None:
    options = ("--format=custom", "--encoding=UTF8", f"--snapshot={snapshot_name}")
    with _running("pg_dump", *options, url=url, stdout=subprocess.PIPE) as process:
        shutil.copyfileobj(process.stdout, target)


def require_readable(source: IO[bytes]) -> None:
    source.seek(0)
    with _running("pg_restore", "--list", stdin=source, stdout=subprocess.DEVNULL):
        pass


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


def replace(url: str, source: IO[bytes]) -> None:
    """One transaction, whose COMMIT is sent last: any fault or kill before it changes nothing."""
    source.seek(0)
    strict = ("--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=1")
    portable = ("--file=-", "--no-owner", "--no-privileges", "--no-comments", "--no-tablespaces")
    with (
        _running("psql", *strict, url=url, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as sql,
        # If psql stops reading, its own message says why.
        suppress(BrokenPipeError),
        sql.stdin as script,
    ):
        script.write(_CLEAR)
        with _running("pg_restore", *portable, stdin=source, stdout=subprocess.PIPE) as process:
            # The header sets this, and servers before PostgreSQL 17 do not know it.
            for line in process.stdout:
                if line.startswith(b"SET transaction_timeout"):
                    break
                script.write(line)
            shutil.copyfileobj(process.stdout, script)
        script.write(b"COMMIT;\nANALYZE;\n")


@contextmanager
def _connected(url: str) -> Iterator[psycopg.Connection[Any]]:
    try:
        with psycopg.connect(url, autocommit=True, connect_timeout=5) as connection:
            yield connection
    except psycopg.Error as error:
        raise CannotStart(_("Cannot use the database.\n%(cause)s") % {"cause": error}) from None


@contextmanager
def _running(tool: str, *options: str, url: str = "", **streams: Any) -> Iterator[Any]:
    environment = dict(os.environ)
    if url:
        address: dict[str, Any] = conninfo_to_dict(url)
        # Anyone on the machine can read a command line.
        if password := address.pop("password", ""):
            environment["PGPASSWORD"] = password
        options = (*options, "--no-password", f"--dbname={make_conninfo(**address)}")
    with tempfile.TemporaryFile() as errors:
        command = [str(binaries() / tool), *options]
        with subprocess.Popen(command, env=environment, stderr=errors, **streams) as process:
            yield process
        if process.returncode:
            errors.seek(0)
            raise CannotStart(
                _("%(tool)s failed:\n%(cause)s")
                % {"tool": tool, "cause": errors.read(2000).decode(errors="replace")}
            )
