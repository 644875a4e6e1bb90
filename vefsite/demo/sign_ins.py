"""The demo's passwords, kept in the data folder so that every start can print them."""

import json
import secrets

from django.contrib.auth.hashers import PBKDF2PasswordHasher, check_password

from accounts.models import User
from vefsite.embedded.folder import DataFolder

FILE = "demo-sign-ins.json"
# Stretching six passwords takes a third of the seeding, and guards nothing: they are random, and
# lie in clear beside the database. Django hashes each at full strength when it is first used.
_ITERATIONS = 1000


def make() -> tuple[str, str]:
    """A password and its hash."""
    password, hasher = secrets.token_hex(7), PBKDF2PasswordHasher()
    return password, hasher.encode(password, hasher.salt(), _ITERATIONS)


def keep(folder: DataFolder, sign_ins: dict[str, tuple[str, str]]) -> None:
    folder.write(FILE, json.dumps(sign_ins))


def current(folder: DataFolder) -> dict[str, str]:
    """Each person's password, unless they have changed it."""
    hashes = dict(User.objects.values_list("username", "password"))
    kept = json.loads(folder.read(FILE))
    rehashed = {
        name: (password, hashes[name])
        for name, (password, hashed) in kept.items()
        if hashes.get(name, hashed) != hashed and check_password(password, hashes[name])
    }
    if rehashed:  # So that the next start need not check them again.
        keep(folder, kept := kept | rehashed)
    return {
        name: password if hashes.get(name) == hashed else "(changed since the first start)"
        for name, (password, hashed) in kept.items()
    }
