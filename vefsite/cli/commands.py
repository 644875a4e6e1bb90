"""The command lines of the web server and the Celery processes."""

import os
import sys

from core.database import pooling

_CELERY = [sys.executable, "-m", "celery", "--quiet", "--app=vefsite.celery"]


def web(host: str, port: int) -> list[str]:
    workers = os.environ.get("VEFSITE_WEB_WORKERS") or min(os.cpu_count() or 1, 4)
    return [
        *(sys.executable, "-m", "granian", "--interface=wsgi", f"--host={host}", f"--port={port}"),
        *(f"--workers={workers}", f"--blocking-threads={pooling.SIZE}", "--no-ws"),
        *("--respawn-failed-workers", "--workers-kill-timeout=5", "vefsite.wsgi:application"),
    ]


def worker(queue: str, *, with_pulse: bool = False) -> list[str]:
    pulse = ["--include=vefsite.cli.pulse", "--heartbeat-interval=10"]
    return [
        *(*_CELERY, "worker", f"--queues={queue}", f"--hostname={queue}@%h", "--concurrency=1"),
        *("--without-gossip", "--without-mingle"),
        *(pulse if with_pulse else ["--without-heartbeat"]),
    ]


def scheduler(*, with_pulse: bool = False) -> list[str]:
    # The schedule is all in the settings, so there is no state worth a file that could corrupt.
    module = "vefsite.cli.pulse" if with_pulse else "celery.beat"
    return [*_CELERY, "beat", f"--scheduler={module}.Scheduler", "--max-interval=10"]


def background() -> dict[str, list[str]]:
    return {"worker": worker("celery"), "documents": worker("documents"), "scheduler": scheduler()}
