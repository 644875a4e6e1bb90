"""The backup file: a ZIP of the database's dump, the secret key and a manifest."""

import datetime
import hashlib
import io
import json
import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any, cast
from zipfile import ZipFile, ZipInfo

from lingo import gettext as _
from sheets.problems import Unreadable
from vefsite.backup import encryption

FORMAT = 1
SECRET_KEY = "secret-key"
_PRODUCT, _MANIFEST, _DUMP = "vef-ledger", "manifest.json", "database.dump"
_MOST_TEXT_BYTES = 2**20


@dataclass(frozen=True)
class Backup:
    dump: IO[bytes]
    # As (app, name): they tell whether a release knows the dump's schema.
    migrations: set[tuple[str, str]]
    # The secret key, and any other small file of the data folder.
    texts: Mapping[str, str]
    made_at: str
    release: str
    is_encrypted: bool = False


@contextmanager
def writing(
    path: Path,
    migrations: set[tuple[str, str]],
    texts: Mapping[str, str],
    recipients: Sequence[Any] = (),
) -> Iterator[IO[bytes]]:
    """Yields the place for the dump. `path` changes only once the whole file is on disk.

    With `recipients`, nothing reaches the disk unencrypted.
    """
    try:
        if path.exists() and not path.is_file():
            raise Unreadable(
                _("Cannot write %(path)s: it is a folder or a device. Name a file.")
                % {"path": path}
            )
        with (
            _replacing(path.resolve()) as file,
            encryption.encrypting(file, recipients) if recipients else nullcontext(file) as plain,
            ZipFile(plain, "w") as archive,
        ):
            for name, text in texts.items():
                archive.writestr(_member(name), text)
            with archive.open(_member(_DUMP), "w", force_zip64=True) as member:
                dump = _Digesting(member)
                yield cast(IO[bytes], dump)
            digests = {name: hashlib.sha256(text.encode()) for name, text in texts.items()}
            digests[_DUMP] = dump.digest
            manifest = {
                "product": _PRODUCT,
                "format": FORMAT,
                "release": version("vef-ledger"),
                "made_at": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
                "migrations": sorted(migrations),
                "sha256": {name: digest.hexdigest() for name, digest in digests.items()},
            }
            archive.writestr(_member(_MANIFEST), json.dumps(manifest))
    except OSError as error:
        raise Unreadable(
            _("Cannot write %(path)s: %(cause)s.") % {"path": path, "cause": error.strerror}
        ) from None


class _Digesting:
    """Takes the checksum on the way, since an encrypted file cannot be read back here."""

    def __init__(self, target: IO[bytes]) -> None:
        self._target, self.digest = target, hashlib.sha256()

    def write(self, chunk: bytes) -> int:
        self.digest.update(chunk)
        return self._target.write(chunk)


@contextmanager
def reading(path: Path, identities: Sequence[Any] = ()) -> Iterator[Backup]:
    """Yields only a backup whose every part matches its checksum."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise Unreadable(
            _("Cannot read %(path)s: %(cause)s.") % {"path": path, "cause": error.strerror}
        ) from None
    # Temporary files have no name, so not even a kill leaves a plain copy behind.
    with file, tempfile.TemporaryFile(buffering=0) as dump:
        start = file.read(64)
        if encryption.is_encrypted(start):
            with tempfile.TemporaryFile(buffering=0) as plain:
                try:
                    encryption.decrypt(file, lambda chunk: _spool(chunk, plain), identities, path)
                except ValueError:
                    raise _damaged(path) from None
                plain.seek(0)
                backup = replace(_opened(plain, plain.read(64), dump, path), is_encrypted=True)
        else:
            backup = _opened(file, start, dump, path)
        dump.seek(0)
        yield backup


def _opened(file: IO[bytes], start: bytes, dump: IO[bytes], path: Path) -> Backup:
    # The first member's name survives damage that makes the ZIP as a whole unreadable.
    begins_as_ours = start.startswith(b"PK") and SECRET_KEY.encode() in start
    try:
        return _unpack(ZipFile(file), dump, path)
    except Unreadable:
        raise
    # A damaged ZIP makes its reader raise nearly anything.
    except Exception:
        raise (_damaged if begins_as_ours else _foreign)(path) from None


def _unpack(archive: ZipFile, dump: IO[bytes], path: Path) -> Backup:
    manifest: Any = json.loads(_text(archive, _MANIFEST))
    if manifest["product"] != _PRODUCT:
        raise _foreign(path)
    if manifest["format"] > FORMAT:
        raise too_new(path, manifest["release"])
    checksums = manifest["sha256"]
    if not {_DUMP, SECRET_KEY} <= checksums.keys():
        raise _damaged(path)
    if any(_checksum(archive, name) != expected for name, expected in checksums.items()):
        raise _damaged(path)
    with archive.open(_DUMP) as source:
        while chunk := source.read(2**20):
            _spool(chunk, dump)
    return Backup(
        dump,
        migrations={(str(app), str(name)) for app, name in manifest["migrations"]},
        texts={name: _text(archive, name) for name in checksums if name != _DUMP},
        made_at=str(manifest["made_at"]),
        release=str(manifest["release"]),
    )


def _spool(chunk: bytes, file: IO[bytes]) -> None:
    """A full disk must not be taken for a damaged backup."""
    try:
        while chunk:
            chunk = chunk[file.write(chunk) :]
    except OSError as error:
        raise Unreadable(
            _(
                "Cannot unpack the backup in %(folder)s: %(cause)s. Set TMPDIR to a folder with"
                " room for it."
            )
            % {"folder": tempfile.gettempdir(), "cause": error.strerror}
        ) from None


def too_new(path: Path, release: str) -> Unreadable:
    return Unreadable(
        _(
            "%(path)s was made by a later VEF Ledger (release %(release)s). Upgrade, then "
            "restore it."
        )
        % {"path": path, "release": release}
    )


def _damaged(path: Path) -> Unreadable:
    return Unreadable(
        _("%(path)s is damaged or incomplete. Copy it again, or use another backup.")
        % {"path": path}
    )


def _foreign(path: Path) -> Unreadable:
    return Unreadable(
        _("%(path)s is not a VEF Ledger backup. Give a file that `backup` wrote.") % {"path": path}
    )


def _member(name: str) -> ZipInfo:
    member = ZipInfo(name, datetime.datetime.now(datetime.UTC).timetuple()[:6])
    member.external_attr = 0o100600 << 16
    return member


def _text(archive: ZipFile, name: str) -> str:
    if archive.getinfo(name).file_size > _MOST_TEXT_BYTES:
        raise ValueError(name)
    return archive.read(name).decode()


def _checksum(archive: ZipFile, name: str) -> str:
    with archive.open(name) as member:
        assert isinstance(member, io.BufferedIOBase)
        return hashlib.file_digest(member, "sha256").hexdigest()


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    # mkstemp makes it readable by the owner alone.
    descriptor, draft = tempfile.mkstemp(prefix=f".{path.name}.", suffix=".part", dir=path.parent)
    try:
        with os.fdopen(descriptor, "w+b") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)
