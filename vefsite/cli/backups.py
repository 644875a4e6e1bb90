"""`vefsite backup` and `vefsite restore`."""

import os
import subprocess
import sys
from argparse import Namespace
from pathlib import Path

import django
from cryptography.fernet import InvalidToken
from django.conf import settings
from django.db.migrations.loader import MigrationLoader

from lingo import gettext as _
from sheets.problems import Unreadable
from vefsite.backup import archive, database, keys
from vefsite.backup.archive import SECRET_KEY, Backup
from vefsite.cli import files
from vefsite.cli.installation import installation
from vefsite.embedded import CannotStart
from vefsite.embedded.folder import DataFolder
from vefsite.embedded.servers import owned_servers

# Without this file `demo` would take a restored demo for a real installation.
_DEMO_SIGN_INS = "demo-sign-ins.json"


def backup(arguments: Namespace) -> int:
    recipients = keys.recipients(arguments.recipient, arguments.recipients_file)
    is_embedded = not os.environ.get("DATABASE_URL")
    with installation() as folder:
        url = os.environ["DATABASE_URL"]
        texts = {SECRET_KEY: settings.SECRET_KEY}
        if sign_ins := folder.read(_DEMO_SIGN_INS):
            texts[_DEMO_SIGN_INS] = sign_ins
        is_complete = _key_fits()
        with (
            database.snapshot(url) as (snapshot, migrations),
            archive.writing(arguments.file, migrations, texts, recipients) as target,
        ):
            database.dump(url, snapshot, target, is_embedded=is_embedded)
    size = arguments.file.stat().st_size / 1e6
    message = (
        _("Wrote %(path)s (%(size).1f MB), encrypted. Only a recipient's secret key opens it.")
        if recipients
        else _("Wrote %(path)s (%(size).1f MB). It holds the secret key: keep it private.")
    )
    files.print_lines([message % {"path": arguments.file, "size": size}])
    if arguments.file.suffix == ".age" and not recipients:
        print(_("Despite its name, it is not encrypted. Add --recipient."), file=sys.stderr)
    if not is_complete:
        print(
            _(
                "But that key does not open the signing keys. Give this command the server's "
                "VEFSITE_SECRET_KEY or VEFSITE_DATA, and back up again."
            ),
            file=sys.stderr,
        )
    return 0 if is_complete else 1


def restore(arguments: Namespace) -> int:
    folder, is_embedded = DataFolder.chosen(), not os.environ.get("DATABASE_URL")
    with archive.reading(arguments.file, keys.identities(arguments.identity)) as found:
        _require_known_schema(found, arguments.file)
        database.require_readable(found.dump)
        if arguments.check:
            files.print_lines(
                [
                    _("%(path)s is a whole backup, made at %(time)s.")
                    % {"path": arguments.file, "time": found.made_at}
                ]
            )
            return 0
        _require_same_key(found, arguments.file)
        with owned_servers(folder):
            _replace_database(found, may_overwrite=arguments.replace, is_embedded=is_embedded)
            _replace_files(found, folder)
            # In a new process, because this one's settings predate the database and the key.
            if subprocess.run([sys.executable, "-m", "vefsite", "migrate", "--quiet"]).returncode:
                raise CannotStart(_("The backup is restored, but not migrated. Run `migrate`."))
    files.print_lines([_("Restored the backup made at %(time)s.") % {"time": found.made_at}])
    return 0


def _key_fits() -> bool:
    from core.secrets import unseal
    from reports.models import Authority

    sealed = Authority.objects.exclude(sealed_key="").values_list("sealed_key", flat=True).last()
    try:
        return sealed is None or bool(unseal(sealed))
    except InvalidToken:
        return False


def _require_known_schema(found: Backup, path: Path) -> None:
    django.setup()
    ours = MigrationLoader(None).disk_migrations
    squashed = {key for migration in ours.values() for key in migration.replaces}
    if found.migrations - ours.keys() - squashed:
        raise archive.too_new(path, found.release)


def _require_same_key(found: Backup, path: Path) -> None:
    given = os.environ.get("VEFSITE_SECRET_KEY")
    if given and given != found.texts[SECRET_KEY]:
        message = _(
            "VEFSITE_SECRET_KEY is not the backup's key, so the signing keys would not "
            "open. Set it to what `unzip -p %(file)s %(member)s` prints, or unset it."
        ) % {"file": "PLAIN.zip" if found.is_encrypted else path.name, "member": SECRET_KEY}
        if found.is_encrypted:
            message += " " + _("PLAIN.zip is what `age --decrypt` makes of this file.")
        raise Unreadable(message)


def _replace_database(found: Backup, *, may_overwrite: bool, is_embedded: bool) -> None:
    url = os.environ["DATABASE_URL"]
    if not may_overwrite and database.holds_data(url):
        raise CannotStart(
            _(
                "The database already holds data. Restore into an empty folder (VEFSITE_DATA) "
                "or database, or add --replace to discard what is there."
            )
        )
    if database.is_in_use(url):
        raise CannotStart(_("The database is in use. Stop the web servers and workers first."))
    try:
        database.replace(url, found.dump, is_embedded=is_embedded)
    except CannotStart as error:
        raise CannotStart(
            _("Nothing was restored, and the data is as it was. %(cause)s") % {"cause": error}
        ) from None


def _replace_files(found: Backup, folder: DataFolder) -> None:
    # A key that the operator keeps in the environment is not put on disk.
    if folder.read(SECRET_KEY):
        folder.write(SECRET_KEY, found.texts[SECRET_KEY])
    if _DEMO_SIGN_INS in found.texts:
        folder.write(_DEMO_SIGN_INS, found.texts[_DEMO_SIGN_INS])
    else:
        (folder.path / _DEMO_SIGN_INS).unlink(missing_ok=True)
