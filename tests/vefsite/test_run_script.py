"""`./run` on a project of one tiny package, with the real pip, a stand-in for uv and no network."""

import hashlib
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.support.site import CHECKOUT

pytestmark = pytest.mark.slow

PYPROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
BACKEND = """import pathlib, shutil
def build_editable(folder, *others, **more):
    return pathlib.Path(shutil.copy("project-1-py3-none-any.whl", folder)).name
"""
# It notes how it was called, then fails as uv would on an unknown certificate.
UV = '#!/bin/sh\n[ "$1" = --version ] && exit\n{ echo "$@"; env; } >>"$HOME/uv.txt"\nexit 2\n'


def wheel(folder, name, files):
    path, info = folder / f"{name}-1-py3-none-any.whl", f"{name}-1.dist-info"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(f"{info}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n")
        archive.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        archive.writestr(f"{info}/RECORD", "")
        for inside, text in files.items():
            archive.writestr(inside, text)
    return f"{name}==1 --hash=sha256:{hashlib.sha256(path.read_bytes()).hexdigest()}\n"


@pytest.fixture
def project(tmp_path):
    for name in ("a project", "index/tiny", "bin"):
        (tmp_path / name).mkdir(parents=True)
    folder = tmp_path / "a project"
    shutil.copy(CHECKOUT / "run", folder)
    pin = wheel(tmp_path / "index/tiny", "tiny", {"tiny.py": "def main(): print('It runs')"})
    (tmp_path / "index/tiny/index.html").write_text('<a href="tiny-1-py3-none-any.whl">1</a>')
    script = {"project-1.dist-info/entry_points.txt": "[console_scripts]\nvefsite = tiny:main\n"}
    wheel(folder, "project", script)
    texts = {"pyproject.toml": PYPROJECT, "backend.py": BACKEND, "requirements-build.txt": ""}
    for name, text in {**texts, "requirements.txt": pin}.items():
        (folder / name).write_text(text)
    (tmp_path / "bin/uv").write_text(UV)
    (tmp_path / "bin/uv").chmod(0o755)
    # Found first, so that the script has no reason to install system packages.
    (tmp_path / "bin/uname").write_text("#!/bin/sh\necho Other\n")
    (tmp_path / "bin/uname").chmod(0o755)
    return folder


def run(project, **variables):
    """Returns the outcome, and what uv was told."""
    home = project.parent
    path = os.pathsep.join([str(home / "bin"), str(Path(sys.executable).parent), os.defpath])
    pip = {"PIP_CONFIG_FILE": os.devnull, "PIP_INDEX_URL": (home / "index").as_uri()}
    variables = {"HOME": str(home), "PATH": path, **pip, **variables}
    done = subprocess.run([project / "run"], env=variables, capture_output=True, text=True)
    return done, (home / "uv.txt").read_text() if (home / "uv.txt").exists() else ""


def test_uv_gets_pips_settings_and_when_it_fails_pip_installs_once(project):
    done, told = run(project, PIP_CERT="/made up.crt", UV_FIND_LINKS="own", PIP_FIND_LINKS="pips")
    assert done.stdout == "It runs\n", done.stderr
    assert "--require-hashes" in told
    index = (project.parent / "index").as_uri()
    expected = {f"UV_INDEX_URL={index}", "SSL_CERT_FILE=/made up.crt", "UV_FIND_LINKS=own"}
    assert expected <= set(told.splitlines())
    again, told_since = run(project)
    assert (again.stdout, again.stderr, told_since) == ("It runs\n", "", told)


@pytest.mark.parametrize("setting", [{"VEFSITE_INSTALLER": "pip"}, {"PIP_TRUSTED_HOST": "own"}])
def test_pip_alone_installs_on_request_or_under_a_setting_of_its_own(project, setting):
    done, told = run(project, **setting)
    assert (done.stdout, told) == ("It runs\n", ""), done.stderr


def test_a_package_with_another_hash_is_refused(project):
    wheel(project.parent / "index/tiny", "tiny", {"tiny.py": "def main(): print('Swapped')"})
    done, _told = run(project)
    assert done.returncode and not done.stdout and "DO NOT MATCH THE HASHES" in done.stderr
    assert not (project / ".venv/.requirements.txt").exists()
