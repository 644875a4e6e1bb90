"""`vefsite serve` and `vefsite demo`: every process of an installation, under one parent."""

import os
import signal
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack
from http.client import HTTPConnection, HTTPException
from types import FrameType

import django
from django.core.management import CommandError, call_command
from django.db import OperationalError, connections

from lingo import gettext as _
from vefsite.cli import commands
from vefsite.cli.redis_check import check_redis
from vefsite.embedded import CannotStart
from vefsite.embedded.folder import DataFolder
from vefsite.embedded.processes import Child, free_port
from vefsite.embedded.servers import owned_servers

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def serve(arguments: Namespace) -> None:
    _run(DataFolder.chosen(), arguments, first_admin_link)


def demo(arguments: Namespace) -> None:
    _run(DataFolder.chosen(demo=True), arguments, _demo_sign_ins)


def prepare_database() -> None:
    """Check the configuration, then bring the schema up to date."""
    django.setup()
    try:
        call_command("migrate", verbosity=0, skip_checks=False)
    except OperationalError as error:
        raise CannotStart(
            _("Cannot use the database. Check DATABASE_URL.\n%(cause)s") % {"cause": error}
        ) from None
    except CommandError as error:
        raise CannotStart(str(error)) from None
    _report_signing_fault()


def _report_signing_fault() -> None:
    """Logs and factors work without a key, so this warns and lets the start go on."""
    from reports.authority import CannotSign, expiry_warning, issuer

    try:
        if warning := expiry_warning(issuer()[1]):
            print(warning, file=sys.stderr)
    except CannotSign as error:
        print(
            _("Documents cannot be signed. %(cause)s") % {"cause": error.message}, file=sys.stderr
        )


def first_admin_link(folder: DataFolder) -> list[str]:
    from accounts.services import first_admin_link

    link = first_admin_link()
    return [_("Create the first admin at this one-time link:"), f"  {link}"] if link else []


def _demo_sign_ins(folder: DataFolder) -> list[str]:
    from vefsite.demo import ensure_demo

    passwords = ensure_demo(folder)
    return [_("Sign in as:"), *(f"  {name:<11} {password}" for name, password in passwords.items())]


def _run(
    folder: DataFolder, arguments: Namespace, greet: Callable[[DataFolder], list[str]]
) -> None:
    for number in _STOP_SIGNALS:
        signal.signal(number, _interrupt)
    check_redis()
    port = free_port(arguments.host, arguments.port)
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(arguments.host, arguments.host)
    local = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    url = os.environ.setdefault("VEFSITE_URL", local)
    try:
        with owned_servers(folder) as children, ExitStack() as stack:
            prepare_database()
            greeting = greet(folder)
            connections.close_all()
            web = Child(
                "web", commands.web(arguments.host, port), folder, lambda: _healthy(host, port)
            )
            children.append(stack.enter_context(web))
            web.wait_until_ready()
            for name, command in commands.background().items():
                children.append(stack.enter_context(Child(name, command, folder)))
            print(_("VEF Ledger is running at %(url)s/") % {"url": url}, *greeting, sep="\n")
            print(
                _("Data and logs are in %(folder)s. Ctrl-C stops everything.")
                % {"folder": folder.path},
                flush=True,
            )
            _supervise(children)
    except KeyboardInterrupt:
        print(_("Stopped."), file=sys.stderr)


def _interrupt(number: int, frame: FrameType | None) -> None:
    # A second Ctrl-C must not break off the orderly stop.
    for each in _STOP_SIGNALS:
        signal.signal(each, signal.SIG_IGN)
    raise KeyboardInterrupt


def _supervise(children: list[Child]) -> None:
    while True:
        time.sleep(1)
        for child in children:
            if not child.is_running:
                log = child.folder.log(child.name)
                print(
                    _("The %(name)s stopped; starting it again. See %(log)s")
                    % {"name": child.name, "log": log},
                    file=sys.stderr,
                )
                child.stop()
                child.start()


def _healthy(host: str, port: int) -> bool:
    connection = HTTPConnection(host, port, timeout=5)
    try:
        connection.request("GET", "/healthz", headers={"Host": "localhost"})
        # On a full disk it still serves reads.
        return connection.getresponse().status in (200, 507)
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()
