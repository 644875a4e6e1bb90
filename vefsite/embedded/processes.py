"""Child processes that start, stop, come back, and never outlive their parent for long."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import psutil

from lingo import gettext as _
from vefsite.embedded import CannotStart
from vefsite.embedded.folder import DataFolder

_OWNER = "VEFSITE_CHILD_OF"
_PR_SET_PDEATHSIG = 1
_LOG_BYTES = 20 * 2**20


@dataclass
class Child:
    name: str
    command: Sequence[str | Path]
    folder: DataFolder
    is_ready: Callable[[], bool] = lambda: True
    stop_signal: int = signal.SIGTERM
    before_start: Callable[[], None] = lambda: None
    options: dict[str, Any] = field(default_factory=dict)
    process: subprocess.Popen[bytes] = field(init=False)

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    @property
    def is_running(self) -> bool:
        return self.process.poll() is None

    def start(self) -> None:
        self.before_start()
        path = self.folder.log(self.name)
        if path.exists() and path.stat().st_size > _LOG_BYTES:
            path.replace(path.with_suffix(".old"))
        libc = ctypes.CDLL(None) if sys.platform == "linux" else None
        with path.open("ab") as log:
            self.process = subprocess.Popen(
                self.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env={**os.environ, _OWNER: str(self.folder.path)},
                # Its own group keeps Ctrl-C from it, so that we can stop things in order.
                start_new_session=True,
                preexec_fn=lambda: libc and libc.prctl(_PR_SET_PDEATHSIG, self.stop_signal),
                **{"cwd": "/", **self.options},
            )

    def wait_until_ready(self, seconds: float = 120) -> None:
        deadline = time.monotonic() + seconds
        while not self.is_ready():
            if not self.is_running or time.monotonic() > deadline:
                path = self.folder.log(self.name)
                tail = "\n".join(path.read_text(errors="replace").splitlines()[-12:])
                raise CannotStart(
                    _("The %(name)s did not start. The end of %(path)s:\n%(tail)s")
                    % {"name": self.name, "path": path, "tail": tail}
                )
            time.sleep(0.05)

    def stop(self) -> None:
        self.process.send_signal(self.stop_signal)
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(15)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


def end_leftovers(folder: DataFolder) -> None:
    """End what a killed earlier owner of this folder left running. Hold the claim first."""
    end(lambda process: process.environ().get(_OWNER) == str(folder.path))


def end(is_ours: Callable[[psutil.Process], bool]) -> None:
    doomed = []
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            if process.pid != os.getpid() and is_ours(process):
                process.kill()
                doomed.append(process)
    deadline = time.monotonic() + 10
    for process in doomed:
        with suppress(psutil.Error):
            while process.status() != psutil.STATUS_ZOMBIE and time.monotonic() < deadline:
                time.sleep(0.02)


def free_port(host: str = "127.0.0.1", port: int = 0) -> int:
    """`port` if it can be listened on, or any free one for 0."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        with socket.create_server((host, port), family=family) as listener:
            return int(listener.getsockname()[1])
    except (OSError, OverflowError) as error:
        raise CannotStart(
            _("Cannot listen on %(host)s port %(port)s: %(cause)s. Choose another with --port.")
            % {"host": host, "port": port, "cause": error}
        ) from None
