import hashlib
from functools import cache
from pathlib import Path

from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage


class VersionedStaticFiles(StaticFilesStorage):
    """Addresses that change with the file, so browsers may cache without a collectstatic step."""

    def url(self, name: str | None) -> str:
        return f"{super().url(name)}?v={_fingerprint(name)}"


@cache
def _fingerprint(name: str) -> str:
    path = finders.find(name)
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()[:10] if path else ""
