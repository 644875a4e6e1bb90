"""The Spanish catalogue covers every marked string, and its compiled form is current."""

import gettext
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from babel.messages.pofile import read_po

ROOT = Path(__file__).parents[2]
CATALOGUE = Path("vefsite/locale/es/LC_MESSAGES/django.po")
PLACEHOLDER = re.compile(r"%%|%\(\w+\)[-#0+.\d]*[a-z]|%[sd]|\{[^{}\s]*\}|</?\w+>")


def messages(path):
    with path.open("rb") as file:
        return [message for message in read_po(file, abort_invalid=True) if message.id]


def forms(text):
    return (text,) if isinstance(text, str) else tuple(text)


def key(message):
    return message.context, forms(message.id)


@pytest.fixture(scope="module")
def spanish():
    return messages(ROOT / CATALOGUE)


@pytest.fixture
def marked(tmp_path):
    """What `makemessages` finds in a copy of the packages and templates."""
    copy = tmp_path / "source"
    packages = [path.parent for path in ROOT.glob("*/__init__.py")]
    for folder in [*packages, ROOT / "templates"]:
        shutil.copytree(folder, copy / folder.name, ignore=shutil.ignore_patterns("__pycache__"))
    (copy / CATALOGUE).unlink()
    shutil.copy(ROOT / "manage.py", copy)
    command = "manage.py makemessages -l es --no-location -i tests -i benchmarks"
    subprocess.run(
        [sys.executable, *command.split()],
        cwd=copy,
        env={
            **os.environ,
            "DJANGO_SETTINGS_MODULE": "vefsite.settings",
            "VEFSITE_DATA": str(tmp_path / "data"),
        },
        check=True,
    )
    return messages(copy / CATALOGUE)


def test_every_marked_string_is_in_the_catalogue(marked, spanish):
    assert marked
    assert set(map(key, marked)) - set(map(key, spanish)) == set()


def test_no_translation_is_empty_or_fuzzy(spanish):
    assert [each.id for each in spanish if each.fuzzy or not all(forms(each.string))] == []


def test_translations_keep_placeholders_and_markup(spanish):
    differing = [
        (english, translation)
        for message in spanish
        for english, translation in zip(forms(message.id), forms(message.string), strict=True)
        if sorted(PLACEHOLDER.findall(english)) != sorted(PLACEHOLDER.findall(translation))
    ]
    assert differing == []


def test_the_compiled_catalogue_equals_its_source(spanish):
    expected = {}
    for message in spanish:
        name = forms(message.id)[0]
        if message.context:
            name = f"{message.context}\x04{name}"
        if message.pluralizable:
            expected |= {(name, form): text for form, text in enumerate(message.string)}
        else:
            expected[name] = message.string
    with (ROOT / CATALOGUE).with_suffix(".mo").open("rb") as file:
        compiled = gettext.GNUTranslations(file)._catalog
    assert {name: text for name, text in compiled.items() if name} == expected
