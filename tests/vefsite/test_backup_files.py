"""Which files count as a backup. None of this needs a database."""

import json
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from reports.authority import as_der
from reports.pdf.verification import examine
from sheets.problems import Unreadable
from tests.support.format_1 import AUTHORITY, BACKUP, SECRETS, SIGNED_PDF
from tests.support.site import vefsite
from vefsite.backup import archive

WHOLE = BACKUP.read_bytes()


def repacked(path, members=None, **changes):
    """A sound ZIP, so that only our own checks can object. A member set to None is left out."""
    with ZipFile(BACKUP) as source, ZipFile(path, "w", ZIP_DEFLATED) as target:
        contents = {name: source.read(name) for name in source.namelist()}
        contents["manifest.json"] = json.dumps(json.loads(contents["manifest.json"]) | changes)
        for name, content in (contents | (members or {})).items():
            if content is not None:
                target.writestr(name, content)
    return path


def refusal(path):
    with pytest.raises(Unreadable) as caught, archive.reading(path):
        pass
    return " ".join(map(str, caught.value.problems))


def test_a_signed_pdf_of_format_1_verifies():
    found = examine(SIGNED_PDF.read_bytes(), as_der(AUTHORITY.read_bytes()))
    assert (found.intact, found.trusted, found.follows, found.problems) == (True, True, True, [])
    assert found.recomputed == "1.0011"
    assert [signer.name for signer in found.signers] == ["Test Officer", "Test Inspector"]


def test_a_backup_that_was_zipped_again_still_opens(tmp_path):
    with archive.reading(repacked(tmp_path / "file")) as found:
        assert found.texts == {"secret-key": SECRETS["secret_key"]}
        assert found.dump.read(5) == b"PGDMP"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        pytest.param(b"", "not a VEF Ledger backup", id="empty"),
        pytest.param(SIGNED_PDF.read_bytes(), "not a VEF Ledger backup", id="a PDF"),
        pytest.param(WHOLE[:1000], "damaged", id="only its start"),
        pytest.param(WHOLE[:-30], "damaged", id="without its end"),
        pytest.param(WHOLE[:9000] + b"?" + WHOLE[9001:], "damaged", id="one byte changed"),
        pytest.param(WHOLE.replace(b"\n", b"\r\n"), "damaged", id="sent as text"),
    ],
)
def test_other_bytes_are_refused(tmp_path, content, words):
    (path := tmp_path / "file").write_bytes(content)
    assert words in refusal(path)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"members": {"secret-key": "another"}}, "damaged"),
        ({"members": {"database.dump": None}}, "damaged"),
        ({"members": {"manifest.json": "[]"}}, "damaged"),
        ({"members": {"manifest.json": None, "secret-key": None}}, "not a VEF Ledger backup"),
        ({"sha256": {}}, "damaged"),
        ({"product": "another"}, "not a VEF Ledger backup"),
        ({"format": archive.FORMAT + 1, "release": "9.0"}, "later VEF Ledger (release 9.0)"),
    ],
)
def test_other_zips_are_refused(tmp_path, changes, words):
    assert words in refusal(repacked(tmp_path / "file", **changes))


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"migrations": [["voyages", "9999_later"]]}, "", "Upgrade"),
        ({}, "another", "VEFSITE_SECRET_KEY is not the backup's key"),
    ],
)
def test_restore_refuses_before_it_touches_anything(tmp_path, changes, key, words):
    file, data = repacked(tmp_path / "file", **changes), tmp_path / "data"
    done = vefsite("restore", file, VEFSITE_DATA=data, VEFSITE_SECRET_KEY=key)
    assert done.returncode == 2 and words in done.stderr
    assert not data.exists()


def test_a_backup_that_breaks_off_leaves_the_earlier_file_and_nothing_else(tmp_path):
    (path := tmp_path / "file").write_bytes(b"earlier")
    with pytest.raises(KeyboardInterrupt), archive.writing(path, set(), {"secret-key": "key"}):
        raise KeyboardInterrupt
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"earlier"]
