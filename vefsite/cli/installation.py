"""Commands that act on an installation's database, whether or not it is being served."""

import os
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import django
from django.db import DatabaseError, connections

from lingo import gettext as _
from sheets.problems import Unreadable
from vefsite.embedded import CannotStart
from vefsite.embedded.folder import DataFolder
from vefsite.embedded.servers import borrowed_servers

if TYPE_CHECKING:
    from accounts.models import User


def existing_folder() -> DataFolder | None:
    """The installation's folder; the demo's where there is no other."""
    if os.environ.get("DATABASE_URL"):
        return DataFolder.chosen()
    folders = (DataFolder.chosen(), DataFolder.chosen(demo=True))
    return next((folder for folder in folders if (folder.path / "postgres").exists()), None)


@contextmanager
def installation() -> Iterator[DataFolder]:
    folder = existing_folder()
    if folder is None:
        raise CannotStart(
            _("There is no installation in %(folder)s. Run `serve` once, or set VEFSITE_DATA.")
            % {"folder": DataFolder.chosen().path}
        )
    with borrowed_servers(folder):
        django.setup()
        try:
            yield folder
        except DatabaseError as error:
            raise CannotStart(
                _("Cannot use the database. Has `serve` run on it?\n%(cause)s") % {"cause": error}
            ) from None
        finally:
            connections.close_all()


def token(arguments: Namespace) -> None:
    with installation():
        from accounts import tokens

        print(
            tokens.create(
                _user(arguments.user), name="command line", can_write=not arguments.read_only
            )
        )


def password_link(arguments: Namespace) -> None:
    with installation():
        from accounts.services import recovery_link

        print(recovery_link(_user(arguments.user)))


def authority(arguments: Namespace) -> None:
    with installation():
        from reports.authority import new_authority, trusted_pem

        if arguments.renew:
            new_authority()
        print(trusted_pem(), end="")


def _user(username: str) -> "User":
    from accounts.models import User

    user = User.objects.filter(username=User.normalize_username(username), is_active=True).first()
    if user is None:
        raise Unreadable(_("There is no active user “%(username)s”.") % {"username": username})
    return user
