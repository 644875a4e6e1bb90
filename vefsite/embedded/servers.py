"""Giving this process and its children a database and a queue."""

import json
import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from lingo import gettext as _
from vefsite.embedded import CannotStart
from vefsite.embedded.folder import DataFolder
from vefsite.embedded.postgres import accepts_connections, postgres
from vefsite.embedded.processes import Child, end_leftovers
from vefsite.embedded.valkey import valkey

_ADDRESSES = "addresses.json"


@contextmanager
def owned_servers(folder: DataFolder) -> Iterator[list[Child]]:
    """Start whichever of the two the environment does not name. Enter before Django is set up."""
    _adopt(folder)
    with folder.claim() as claimed:
        if not claimed:
            raise CannotStart(
                _(
                    "VEF Ledger is already running on %(folder)s. Stop it first, or set "
                    "VEFSITE_DATA to another folder."
                )
                % {"folder": folder.path}
            )
        with _started(folder) as children:
            yield children


@contextmanager
def borrowed_servers(folder: DataFolder) -> Iterator[None]:
    """For one command: the servers of a running `serve`, else servers of its own."""
    _adopt(folder)
    if os.environ.get("DATABASE_URL"):
        yield
        return
    for _attempt in range(300):
        with folder.claim() as claimed:
            if claimed:
                with _started(folder):
                    yield
                return
        addresses = json.loads(folder.read(_ADDRESSES) or "{}")
        if addresses and accepts_connections(addresses["DATABASE_URL"]):
            os.environ.update(addresses)
            yield
            return
        time.sleep(0.1)
    raise CannotStart(
        _("Something holds %(folder)s, but its database does not answer.") % {"folder": folder.path}
    )


def _adopt(folder: DataFolder) -> None:
    folder.create()
    os.environ["VEFSITE_DATA"] = str(folder.path)
    if not os.environ.get("VEFSITE_SECRET_KEY"):
        folder.secret("secret-key")


@contextmanager
def _started(folder: DataFolder) -> Iterator[list[Child]]:
    end_leftovers(folder)
    children = []
    with ExitStack() as stack:
        for variable, server in (("DATABASE_URL", postgres), ("REDIS_URL", valkey)):
            if not os.environ.get(variable):
                child, os.environ[variable] = stack.enter_context(server(folder))
                children.append(child)
        names = ("DATABASE_URL", "REDIS_URL", "VEFSITE_URL")
        addresses = {name: os.environ[name] for name in names if name in os.environ}
        stack.callback(folder.write(_ADDRESSES, json.dumps(addresses)).unlink, missing_ok=True)
        yield children
