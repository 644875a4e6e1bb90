import secrets

from vefsite.settings import *  # noqa: F403

SECRET_KEY = secrets.token_urlsafe(48)
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Tests that need a queue start a real one.
REDIS_URL = ""
# Not that of an installation that happens to be running.
DATABASE_FOLDER = None
