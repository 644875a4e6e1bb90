"""A backup inside the age format (age-encryption.org/v1), in constant memory."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import pyrage

from lingo import gettext as _
from sheets.problems import Unreadable

_BEGINNINGS = (b"age-encryption.org/", b"-----BEGIN AGE ENCRYPTED FILE-----")


def is_encrypted(start: bytes) -> bool:
    """Its first key's line tells, too, in case the line before is damaged."""
    return start.lstrip().startswith(_BEGINNINGS) or start[21:25] == b"\n-> "


@contextmanager
def encrypting(target: IO[bytes], recipients: Sequence[Any]) -> Iterator[IO[bytes]]:
    """Yields the place for the plain bytes. pyrage pulls them, so it runs beyond a pipe."""
    outlet, inlet = os.pipe()

    def encrypt() -> None:
        with os.fdopen(outlet, "rb") as plain, _Sink(target.write) as sink:
            pyrage.encrypt_io(plain, sink, list(recipients))

    with ThreadPoolExecutor(1) as thread:
        outcome = thread.submit(encrypt)
        try:
            with os.fdopen(inlet, "wb") as plain:
                yield plain
        except BrokenPipeError:
            # The other end stopped reading, and knows why.
            outcome.result()
            raise
        outcome.result()


def decrypt(
    source: IO[bytes], write: Callable[[bytes], object], identities: Sequence[Any], path: Path
) -> None:
    """Raises ValueError for a file that is cut or damaged."""
    source.seek(0)
    if b"\n-> scrypt " in source.read(64):
        message = _("%(path)s is encrypted with a passphrase. Open it with `age --decrypt` first.")
        raise Unreadable(message % {"path": path})
    if not identities:
        message = _("%(path)s is encrypted. Name the file of its secret key with --identity.")
        raise Unreadable(message % {"path": path})
    source.seek(0)
    try:
        with _Sink(write) as sink:
            pyrage.decrypt_io(source, sink, list(identities))
    except (pyrage.DecryptError, OSError) as error:
        # pyrage has one class for all faults. A damaged key line looks like another's key.
        if "No matching keys" not in str(error):
            raise ValueError(error) from None
        message = _(
            "%(path)s was encrypted to another key, or its first lines are damaged. Give the "
            "secret key of one of its recipients."
        )
        raise Unreadable(message % {"path": path}) from None


class _Sink:
    """Raises what a write raised. pyrage rewords such errors, and loses that of its last write."""

    def __init__(self, write: Callable[[bytes], object]) -> None:
        self._write = write
        self._fault: BaseException | None = None

    def write(self, chunk: bytes) -> int:
        try:
            self._write(chunk)
        except BaseException as error:
            self._fault = self._fault or error
            raise
        return len(chunk)

    def flush(self) -> None:
        pass

    def __enter__(self) -> "_Sink":
        return self

    def __exit__(self, *exception: object) -> None:
        if self._fault:
            raise self._fault from None
