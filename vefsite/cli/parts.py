"""The parts of `serve`, one to a command, for containers and other supervisors."""

import os
from argparse import Namespace
from typing import NoReturn

from django.db import connections

from lingo import gettext as _
from vefsite.cli import commands
from vefsite.cli.redis_check import check_redis
from vefsite.embedded import CannotStart
from vefsite.embedded.folder import DataFolder


def migrate(arguments: Namespace) -> None:
    from vefsite.cli.serve import first_admin_link, prepare_database
    from vefsite.embedded.servers import borrowed_servers

    with borrowed_servers(folder := DataFolder.chosen()):
        prepare_database()
        if not arguments.quiet:
            print(_("The database is up to date."), *first_admin_link(folder), sep="\n")
        connections.close_all()


def web(arguments: Namespace) -> None:
    _become(commands.web(arguments.host, arguments.port))


def worker(arguments: Namespace) -> None:
    _become(commands.worker(arguments.queue, with_pulse=True))


def scheduler(arguments: Namespace) -> None:
    _become(commands.scheduler(with_pulse=True))


def _become(command: list[str]) -> NoReturn:
    """Replace this process, so that the supervisor's signals reach the real one."""
    folder = DataFolder.chosen()
    missing = [name for name in ("DATABASE_URL", "REDIS_URL") if not os.environ.get(name)]
    # A key made here would differ from one container to the next.
    if not os.environ.get("VEFSITE_SECRET_KEY") and not folder.read("secret-key"):
        missing.append("VEFSITE_SECRET_KEY")
    if missing:
        raise CannotStart(
            _("Set %(names)s, or run everything with `serve`.") % {"names": ", ".join(missing)}
        )
    check_redis()
    folder.create()
    os.execv(command[0], command)
