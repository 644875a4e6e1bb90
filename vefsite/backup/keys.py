"""age keys, as an operator gives them. No message here repeats one: it might be a secret."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pyrage

from lingo import gettext as _
from sheets.problems import Unreadable

_SECRET = "AGE-SECRET-KEY-"
_MOST_BYTES = 2**20


def recipients(given: Sequence[str], files: Sequence[Path]) -> list[Any]:
    """Public keys. An empty one is an error, lest an unset variable make a plain backup."""
    found = [_recipient(key, f"--recipient ({n})") for n, key in enumerate(given, start=1)]
    for path in files:
        lines = list(_lines(path, _text(path)))
        if not lines:
            raise Unreadable(_("%(path)s holds no key.") % {"path": path})
        found += [_recipient(line, place) for place, line in lines]
    return found


def identities(files: Sequence[Path]) -> list[Any]:
    """Secret keys, from files that `age-keygen` or `ssh-keygen` wrote."""
    found = []
    for path in files:
        text = _text(path)
        try:
            if "PRIVATE KEY-----" in text:
                keys = [pyrage.ssh.Identity.from_buffer(text.encode())]
            else:
                keys = [pyrage.x25519.Identity.from_str(line) for _at, line in _lines(path, text)]
        except pyrage.IdentityError:
            keys = []
        if not keys:
            message = _(
                "%(path)s is not a file of secret keys, or has a passphrase. Give the file that "
                "`age-keygen` wrote, or an SSH key without a passphrase."
            )
            raise Unreadable(message % {"path": path})
        found += keys
    return found


def _recipient(key: str, place: str) -> Any:
    key = key.strip()
    if _SECRET in key.upper() or "PRIVATE KEY" in key:
        message = _(
            "%(place)s: this is a secret key, which does not belong on the server. Give the public "
            "key, which `age-keygen -y` prints."
        )
        raise Unreadable(message % {"place": place})
    try:
        return (pyrage.ssh if key.startswith("ssh-") else pyrage.x25519).Recipient.from_str(key)
    except (pyrage.RecipientError, UnicodeError):
        message = _(
            "%(place)s: this is not a whole public key. One begins with age1, ssh-ed25519 or "
            "ssh-rsa."
        )
        raise Unreadable(message % {"place": place}) from None


def _text(path: Path) -> str:
    if _SECRET in str(path).upper():
        raise Unreadable(
            _("Name the key's file, not the key: others on this machine can read a command line.")
        )
    try:
        with path.open("rb") as file:
            content = file.read(_MOST_BYTES)
    except OSError as error:
        message = _("Cannot read %(path)s: %(cause)s.")
        raise Unreadable(message % {"path": path, "cause": error.strerror}) from None
    # PowerShell redirects output as UTF-16.
    is_wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    return content.decode("utf-16" if is_wide else "utf-8-sig", "replace")


def _lines(path: Path, text: str) -> Iterator[tuple[str, str]]:
    for number, line in enumerate(map(str.strip, text.splitlines()), start=1):
        if line and not line.startswith("#"):
            yield f"{path}:{number}", line
