"""A scratch installation, and timing."""

import os
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from vefsite.cli.serve import prepare_database
from vefsite.embedded.folder import DataFolder
from vefsite.embedded.servers import owned_servers


@contextmanager
def scratch_installation() -> Iterator[DataFolder]:
    for name in ("DATABASE_URL", "REDIS_URL"):
        os.environ.pop(name, None)
    os.environ["DJANGO_SETTINGS_MODULE"] = "vefsite.settings"
    with tempfile.TemporaryDirectory() as path, owned_servers(folder := DataFolder(Path(path))):
        prepare_database()
        yield folder


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)
