"""Choosing and running PostgreSQL's client programs: the system's, or the embedded ones.

The embedded ones are always there, but have no TLS and cannot dump a newer server.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from psycopg.conninfo import conninfo_to_dict, make_conninfo

from lingo import gettext as _
from vefsite.embedded import CannotStart
from vefsite.embedded.postgres import binaries

# Debian and Red Hat keep each version here, and put at most one on the PATH.
PACKAGE_FOLDERS: tuple[str, ...] = ("usr/lib/postgresql/*/bin", "usr/pgsql-*/bin")


@dataclass(frozen=True)
class Server:
    url: str
    major: int
    uses_tls: bool
    is_embedded: bool


def installed(name: str) -> list[tuple[int, Path]]:
    """The system's working copies of a program with their major versions, oldest first."""
    folders = [Path(folder) for folder in os.get_exec_path() if Path(folder).is_absolute()]
    folders += [folder for pattern in PACKAGE_FOLDERS for folder in Path("/").glob(pattern)]
    programs = dict.fromkeys(folder / name for folder in folders)
    found = [(_major(program), program) for program in programs]
    return sorted((one for one in found if one[0]), key=lambda one: one[0])


def client_for(server: Server, name: str) -> Path:
    """The `pg_dump` or `psql` that can work with this server."""
    embedded = binaries() / name
    if server.is_embedded:
        return embedded
    faults = []
    # The oldest that will do, since its archives open on the most machines.
    for major, program in (*installed(name), (_major(embedded), embedded)):
        # psql only passes statements on, so its age does not matter.
        if name == "pg_dump" and major < server.major:
            old = _("%(program)s is version %(version)d, older than the server.")
            faults.append(old % {"program": program, "version": major})
        elif fault := _cannot_connect(program.with_name("psql"), server.url):
            label = _("The embedded tools, which have no TLS") if program == embedded else program
            faults.append(f"{label}: {fault}")
        else:
            if program == embedded and server.uses_tls:
                print(_unencrypted(server), file=sys.stderr)
            return program
    advice = _(
        "No %(tool)s here can work with this PostgreSQL %(version)d server. Install its client "
        "tools, version %(version)d or later (on Debian, postgresql-client-%(version)d), or add "
        "their folder to PATH."
    ) % {"tool": name, "version": server.major}
    raise CannotStart("\n".join([advice, *faults]))


def knows_restrict(psql: Path) -> bool:
    """The command came in August 2025, with a minor release of each version."""
    return "\\restrict" in _answer(psql, "--help=commands")


@contextmanager
def running(program: Path, *options: str, url: str = "", **streams: Any) -> Iterator[Any]:
    with ExitStack() as stack:
        environment = dict(os.environ)
        if url:
            address: dict[str, Any] = conninfo_to_dict(url)
            # Anyone on the machine can read a command line.
            if password := address.pop("password", ""):
                environment["PGPASSWORD"] = password
            # The password of a client's key has no variable of its own.
            if password := address.pop("sslpassword", ""):
                service = stack.enter_context(tempfile.NamedTemporaryFile("w"))
                print(f"[vefsite]\nsslpassword={password}", file=service, flush=True)
                environment |= {"PGSERVICEFILE": service.name, "PGSERVICE": "vefsite"}
            options = (*options, "--no-password", f"--dbname={make_conninfo(**address)}")
        errors = stack.enter_context(tempfile.TemporaryFile())
        command = [str(program), *options]
        with subprocess.Popen(command, env=environment, stderr=errors, **streams) as process:
            yield process
        if process.returncode:
            errors.seek(0)
            raise CannotStart(
                _("%(tool)s failed:\n%(cause)s")
                % {"tool": program.name, "cause": errors.read(2000).decode(errors="replace")}
            )


def _cannot_connect(psql: Path, url: str) -> str:
    """Only a trial tells: the address, PG* variables and the server can each demand TLS."""
    quiet: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL}
    try:
        with running(psql, "--no-psqlrc", "--command=SELECT 1", url=url, **quiet):
            pass
    except (CannotStart, OSError) as error:
        return " ".join(str(error).split())
    return ""


def _unencrypted(server: Server) -> str:
    return _(
        "The server offers TLS, but only the embedded tools can be used, so the data travels "
        "unencrypted. Install PostgreSQL's client tools, version %(version)d or later."
    ) % {"version": server.major}


def _major(program: Path) -> int:
    """0 for one that does not run, as Debian's wrapper with no client behind it."""
    version = re.search(r"\(PostgreSQL\) (\d+)", _answer(program, "--version"))
    return int(version[1]) if version else 0


def _answer(program: Path, option: str) -> str:
    try:
        done = subprocess.run([program, option], capture_output=True, stdin=subprocess.DEVNULL)
    except OSError:
        return ""
    return done.stdout.decode(errors="replace")
