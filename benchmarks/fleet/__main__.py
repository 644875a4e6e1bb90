"""A fleet, then ten times the fleet, over real HTTP: python -m benchmarks.fleet [VESSELS]"""

import os
import random
import sys
from contextlib import ExitStack
from pathlib import Path

from benchmarks.common import scratch_installation
from vefsite.cli import commands
from vefsite.embedded.folder import DataFolder
from vefsite.embedded.processes import Child, free_port


def main(folder: DataFolder, size: int) -> None:
    from accounts.models import User
    from benchmarks.fleet import data, measures
    from benchmarks.fleet.visitor import Visitor
    from vessels.models import Vessel

    admin = User.objects.create_superuser("admin", "", name="Benchmark")
    first = data.first_vessel(admin)
    data.grow(first, size)
    print(measures.recompute_all())

    os.environ |= {
        "DJANGO_SETTINGS_MODULE": "benchmarks.fleet.settings",
        "PYTHONPATH": str(Path(__file__).resolve().parents[2]),
        "VEFSITE_API_RATE": str(10**6),
    }
    port = free_port()
    lines = {"web": commands.web("127.0.0.1", port)}
    lines |= {queue: commands.worker(queue) for queue in ("celery", "documents")}
    with ExitStack() as running:
        for name, line in lines.items():
            running.enter_context(Child(name, line, folder))
        visitor = Visitor(admin, port)
        measures.warm_up(visitor, first.pk)
        for total in (size, 10 * size):
            data.grow(first, total)
            ships = list(Vessel.objects.exclude(pk=first.pk).values_list("pk", flat=True))
            random.Random(total).shuffle(ships)
            times = measures.requests(visitor, ships[:100])
            print(f"\n{total:,} vessels")
            for name, took in times.items():
                print(f"  {name:26} {took * 1000:6.1f} ms {took / times['bare endpoint']:5.2f} x")
            if total == size:
                for path in ("/", first.get_absolute_url()):
                    print(f"  {path} weighs {visitor.weight(path) / 1000:.0f} kB")
                print(" ", measures.form_against_libreoffice(visitor, first.pk))
                print(" ", measures.recompute_beside_pdfs(visitor, admin, iter(ships[100:])))


if __name__ == "__main__":
    with scratch_installation() as scratch:
        main(scratch, int(sys.argv[1]) if sys.argv[1:] else 1000)
