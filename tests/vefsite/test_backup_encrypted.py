"""Encrypted backups. The `age` program, which shares no code with pyrage, is the judge."""

import errno
import io
import os
import subprocess
import tempfile
from pathlib import Path
from types import SimpleNamespace
from zipfile import ZipFile

import pyrage
import pytest

from sheets.problems import Unreadable
from tests.support.format_1 import BACKUP, SECRETS
from tests.support.site import vefsite
from vefsite.backup import archive, encryption, keys

TEXTS = {"secret-key": "made-up key"}


def run(*command):
    return subprocess.run(command, capture_output=True, check=True).stdout


@pytest.fixture(scope="module")
def pairs(tmp_path_factory):
    def pair():
        run("age-keygen", "-o", file := tmp_path_factory.mktemp("key") / "key.txt")
        return SimpleNamespace(file=file, public=run("age-keygen", "-y", file).decode().strip())

    return pair(), pair(), pair()


@pytest.fixture(scope="module")
def sealed(pairs):
    return run("age", "-r", pairs[0].public, BACKUP)


def refusal(path, *key_files):
    with pytest.raises(Unreadable) as caught, archive.reading(path, keys.identities(key_files)):
        pass
    return str(caught.value)


def test_there_and_back_by_either_recipient(pairs, sealed, tmp_path):
    first, second, _stranger = pairs
    (theirs := tmp_path / "theirs.age").write_bytes(sealed)
    done = vefsite("restore", theirs, "--identity", first.file, VEFSITE_DATA=tmp_path / "a")
    assert done.returncode == 0, done.stderr

    (listed := tmp_path / "list").write_text(f"\ufeff# The office\r\n\r\n{second.public}\r\n")
    flags = ("--recipient", first.public, "--recipients-file", listed)
    done = vefsite("backup", ours := tmp_path / "ours.age", *flags, VEFSITE_DATA=tmp_path / "a")
    assert done.returncode == 0 and "encrypted" in done.stdout, done.stderr
    assert ours.stat().st_mode & 0o777 == 0o600
    for pair in (first, second):
        (plain := tmp_path / "plain.zip").write_bytes(run("age", "-d", "-i", pair.file, ours))
        with archive.reading(plain) as found:
            assert found.texts["secret-key"] == SECRETS["secret_key"]

    done = vefsite("restore", ours, "--identity", second.file, VEFSITE_DATA=tmp_path / "b")
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "b/secret-key").read_text() == SECRETS["secret_key"]


@pytest.mark.parametrize("flag", ["--check", "--replace"])
@pytest.mark.parametrize(
    ("key", "end", "words"),
    [(None, None, "is encrypted. Name"), (2, None, "to another key"), (0, -1, "damaged or incom")],
)
def test_restore_says_why_and_touches_nothing(pairs, sealed, tmp_path, flag, key, end, words):
    (file := tmp_path / "file").write_bytes(sealed[:end])
    flags = () if key is None else ("--identity", pairs[key].file)
    done = vefsite("restore", file, flag, *flags, VEFSITE_DATA=tmp_path / "data", TMPDIR=tmp_path)
    assert done.returncode == 2 and words in done.stderr
    assert list(tmp_path.iterdir()) == [file]


def test_a_cut_or_a_changed_byte_anywhere_is_damage(pairs, sealed, tmp_path):
    body = sealed.index(b"\n", sealed.index(b"\n--- ") + 1) + 1
    first_chunk_end = body + 16 + 2**16 + 16
    places = [*range(22, body + 40), first_chunk_end, len(sealed) - 1]
    spoilt = [sealed[:place] for place in places] + [sealed + b"\n"]
    spoilt += [sealed[:n] + bytes([sealed[n] ^ 1]) + sealed[n + 1 :] for n in (*range(22), *places)]
    for content in spoilt:
        (file := tmp_path / "file").write_bytes(content)
        assert "damaged" in refusal(file, pairs[0].file)


def test_other_age_files(pairs, tmp_path):
    file = tmp_path / "file"
    file.write_bytes(run("age", "--armor", "-r", pairs[0].public, BACKUP))
    with archive.reading(file, keys.identities([pairs[0].file])) as found:
        assert found.dump.read() == ZipFile(BACKUP).read("database.dump")
    file.write_bytes(run("age", "-r", pairs[0].public, __file__))
    assert "not a VEF Ledger backup" in refusal(file, pairs[0].file)
    file.write_bytes(b"age-encryption.org/v1\n-> scrypt c2FsdA 18\n")
    assert "passphrase" in refusal(file)


def test_an_ssh_key_serves_too(tmp_path):
    from cryptography.hazmat.primitives import serialization as form
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

    key = Ed25519PrivateKey.generate()
    public = key.public_key().public_bytes(form.Encoding.OpenSSH, form.PublicFormat.OpenSSH)
    secret = key.private_bytes(form.Encoding.PEM, form.PrivateFormat.OpenSSH, form.NoEncryption())
    (key_file := tmp_path / "id").write_bytes(secret)
    recipients = keys.recipients([f"{public.decode()} someone@office"], [])
    with archive.writing(file := tmp_path / "file", set(), TEXTS, recipients) as dump:
        dump.write(b"rows")
    with archive.reading(file, keys.identities([key_file])) as found:
        assert found.dump.read() == b"rows"


def test_it_streams_and_nothing_plain_reaches_the_disk(pairs, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "no such folder"))
    recipients = keys.recipients([pairs[0].public], [])
    (file := tmp_path / "file").write_bytes(b"earlier")
    with pytest.raises(KeyboardInterrupt), archive.writing(file, set(), TEXTS, recipients) as dump:  # noqa: PT012
        dump.write(b"plain rows" * 2**20)
        on_disk = b"".join(one.read_bytes() for one in tmp_path.iterdir())
        raise KeyboardInterrupt
    assert len(on_disk) > 8 * 2**20
    assert b"plain rows" not in on_disk and b"made-up key" not in on_disk
    assert [one.read_bytes() for one in tmp_path.iterdir()] == [b"earlier"]


class Full(io.RawIOBase):
    def write(self, chunk):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


@pytest.mark.parametrize("size", [10, 2**22], ids=["at the last write", "halfway"])
def test_a_full_disk_is_reported_while_encrypting(pairs, size):
    recipients = keys.recipients([pairs[0].public], [])
    with pytest.raises(OSError, match="No space"), encryption.encrypting(Full(), recipients) as to:
        to.write(bytes(size))


def test_a_full_disk_is_not_taken_for_damage(pairs, sealed, tmp_path, monkeypatch):
    (file := tmp_path / "file").write_bytes(sealed)
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **options: Full())
    assert "Set TMPDIR" in refusal(file, pairs[0].file)


def test_wrong_keys_are_refused_without_being_repeated(pairs, tmp_path):
    secret = str(pyrage.x25519.Identity.generate())
    (empty := tmp_path / "empty").write_text("# nobody yet\n")
    (public := tmp_path / "public").write_text(pairs[0].public)
    for read, words in (
        (lambda: keys.recipients([""], []), "not a whole public key"),
        (lambda: keys.recipients([pairs[0].public[:-1]], []), "not a whole public key"),
        (lambda: keys.recipients(["age1\udcff"], []), "not a whole public key"),
        (lambda: keys.recipients([secret], []), "this is a secret key"),
        (lambda: keys.recipients([], [pairs[0].file]), "key.txt:3: this is a secret key"),
        (lambda: keys.recipients([], [empty]), "holds no key"),
        (lambda: keys.identities([Path(secret)]), "Name the key's file"),
        (lambda: keys.identities([public]), "not a file of secret keys"),
        (lambda: keys.identities([tmp_path / "absent"]), "Cannot read"),
    ):
        with pytest.raises(Unreadable, match=words) as caught:
            read()
        assert "AGE-SECRET" not in str(caught.value)
