"""The folder that holds an installation's database, secrets and logs."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from lingo import gettext as _
from vefsite.embedded import CannotStart


@dataclass(frozen=True)
class DataFolder:
    path: Path

    @classmethod
    def chosen(cls, *, demo: bool = False) -> "DataFolder":
        if named := os.environ.get("VEFSITE_DATA"):
            return cls(Path(named).expanduser().resolve())
        return cls(platformdirs.user_data_path("vef-ledger") / ("demo" if demo else "data"))

    def create(self) -> None:
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            (self.path / "logs").mkdir(mode=0o700, exist_ok=True)
        except OSError as error:
            raise CannotStart(
                _(
                    "Cannot use the data folder %(folder)s: %(cause)s. Set VEFSITE_DATA to a folder"
                    " you may write to."
                )
                % {"folder": self.path, "cause": error.strerror}
            ) from None

    def read(self, name: str) -> str:
        try:
            return (self.path / name).read_text().strip()
        except (FileNotFoundError, NotADirectoryError):
            return ""

    def write(self, name: str, text: str) -> Path:
        """Readable by the owner alone, and never left half written."""
        draft = self.path / f".{name}.{os.getpid()}"
        with open(draft, "w", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        return draft.replace(self.path / name)

    def secret(self, name: str) -> str:
        """The secret kept under `name`, made on first use."""
        if not self.read(name):
            self.write(name, secrets.token_urlsafe(48))
        return self.read(name)

    def log(self, name: str) -> Path:
        return self.path / "logs" / f"{name}.log"

    @contextmanager
    def claim(self) -> Iterator[bool]:
        """Become the folder's one owner if it has none. The claim dies with the process."""
        import fcntl  # Absent on Windows, where the file commands still work.

        with (self.path / "lock").open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                claimed = False
            else:
                claimed = True
            yield claimed
