"""The wheel holds all that the product needs, with no checkout within reach."""

import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

from tests.support.pdfs import text_of
from tests.support.site import CHECKOUT, Site, environment

pytestmark = pytest.mark.slow


def run(*command, cwd):
    variables = environment(PYTHONPATH="")
    done = subprocess.run(command, cwd=cwd, env=variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def packages_of(home):
    return Path(sysconfig.get_path("purelib", "venv", {"base": home}))


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """An environment with the wheel installed, and this one's dependencies on loan."""
    home = tmp_path_factory.mktemp("installed")
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", home, cwd=CHECKOUT)
    venv.create(home, symlinks=True)
    pip = (sys.executable, "-m", "pip", "--python", home / "bin/python")
    run(*pip, "install", "--no-deps", "--no-index", "--no-compile", *home.glob("*.whl"), cwd=home)
    # The path files of a folder added this way are not read, and one of them names the checkout.
    (packages_of(home) / "on-loan.pth").write_text(sysconfig.get_path("purelib"))
    return home


def test_the_checkout_is_out_of_reach(home):
    script = "import sys, vefsite; print(vefsite.__file__, *sys.path, sep='\\n')"
    module, *path = map(Path, run(home / "bin/python", "-c", script, cwd=home).splitlines())
    assert module.is_relative_to(home)
    assert CHECKOUT not in path


def test_it_carries_every_template_static_file_and_catalogue(home):
    installed = packages_of(home) / "vefsite"
    for folder in ("templates", "static", "vefsite/locale"):
        source, copy = CHECKOUT / folder, installed / Path(folder).name
        names = [path.relative_to(source) for path in source.rglob("*") if path.is_file()]
        assert names
        assert [name for name in names if not (copy / name).exists()] == []


def test_its_demo_serves_pages_and_static_files_and_makes_pdfs(home, tmp_path):
    site = Site(tmp_path, "demo", VEFSITE_WEB_WORKERS=1, PYTHONPATH="")
    site.launcher, site.cwd = [home / "bin/vefsite"], tmp_path
    browser = build_opener(ProxyHandler({}))
    with site:
        assert site.child("granian").cmdline()[0].startswith(str(home))
        page = browser.open(f"{site.url}/sign-in/").read().decode()
        assets = re.findall(r'"/(static/[^"?]+)', page)
        assert assets
        for asset in assets:
            installed = packages_of(home) / "vefsite" / asset
            assert browser.open(f"{site.url}/{asset}").read() == installed.read_bytes()
        [(number, pdf)] = site.sql(
            """SELECT number, content FROM reports_document d JOIN reports_documentfile f
               ON f.document_id = d.id WHERE status = 'signed' LIMIT 1"""
        )
        assert number in text_of(pdf)
