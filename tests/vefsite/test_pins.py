"""The tests run among the development packages, which hide any that the product's pins lack."""

import re
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
from packaging.utils import canonicalize_name

from tests.support.site import CHECKOUT, environment

IMPORT_ALL = """
import importlib, pathlib, sys
sys.modules.update(dict.fromkeys(sys.argv[1].split()))
import django, weasyprint
django.setup()
for package in sys.argv[2:]:
    for path in pathlib.Path(package).rglob("*.py"):
        if path.stem != "__main__":
            importlib.import_module(".".join(path.with_suffix("").parts).removesuffix(".__init__"))
"""


def pins(name):
    """Each requirement with its markers, and its hashes."""
    lines = (CHECKOUT / name).read_text().replace("\\\n", "").splitlines()
    parts = (re.split(r"\s+--hash=", line) for line in lines if not line.startswith("#"))
    return {requirement: hashes for requirement, *hashes in parts}


@pytest.mark.parametrize("name", sorted(path.name for path in CHECKOUT.glob("requirements*.txt")))
def test_every_line_is_one_version_with_its_hashes(name):
    for requirement, hashes in pins(name).items():
        assert re.match(r"[\w-]+==\d", requirement) and hashes


@pytest.mark.parametrize("name", ["requirements.txt", "requirements-build.txt"])
def test_the_versions_that_users_get_are_those_tested(name):
    def versions(name):
        return {requirement.split()[0] for requirement in pins(name)}

    assert versions(name) <= versions("requirements-dev.txt")


def test_every_module_imports_with_the_products_pins_alone(tmp_path):
    allowed = {"vef-ledger", *(line.partition("==")[0] for line in pins("requirements.txt"))}
    hidden = [
        module
        for module, owners in packages_distributions().items()
        if allowed.isdisjoint(map(canonicalize_name, owners))
    ]
    assert {"numpy", "scipy"} <= set(hidden)
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())
    packages = project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    variables = environment(
        DJANGO_SETTINGS_MODULE="vefsite.settings", VEFSITE_DATA=tmp_path, VEFSITE_SECRET_KEY="x"
    )
    command = [sys.executable, "-c", IMPORT_ALL, " ".join(hidden), *packages]
    done = subprocess.run(command, cwd=CHECKOUT, env=variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
