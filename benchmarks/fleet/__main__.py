"""A fleet over real HTTP, then longer logs, then 50,000 vessels: python -m benchmarks.fleet"""

import os
import random
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from benchmarks.common import scratch_installation
from vefsite.cli import commands
from vefsite.embedded.folder import DataFolder
from vefsite.embedded.processes import Child, free_port

FLEET, LARGE_FLEET, LOG, LONG_LOG = 1000, 50_000, 400, 4000
_YARDSTICK = "benchmarks.fleet.yardstick"


def main(folder: DataFolder) -> None:
    from benchmarks.fleet import data, measures
    from benchmarks.fleet.visitor import Client, Visitor

    admin, large = data.admin("Fleet"), data.admin("Large fleet")
    first = data.vessel_with_log(admin, LOG)
    ships = data.copies(first, FLEET - 1, history_for=200)
    print(measures.recompute_all())

    os.environ |= {"PYTHONPATH": str(Path(__file__).parents[2]), "VEFSITE_API_RATE": str(10**6)}
    token = subprocess.check_output([sys.executable, "-m", _YARDSTICK], text=True).strip()
    port, stock_port = free_port(), free_port()
    lines = {queue: commands.worker(queue) for queue in ("celery", "documents")}
    lines["web"] = commands.web("127.0.0.1", port)
    lines["yardstick"] = [*commands.web("127.0.0.1", stock_port)[:-1], f"{_YARDSTICK}:application"]
    with ExitStack() as running:
        for name, line in lines.items():
            running.enter_context(Child(name, line, folder))
        visitor, stock = Visitor(admin, port), Client(stock_port, f"Token {token}")
        measures.warm_up(visitor, stock, first.pk)
        chosen = random.Random(1).sample(ships[:200], 200)

        print(f"\n{FLEET:,} vessels of {LOG} entries, against the yardstick")
        times = measures.requests(visitor, stock, chosen[:100])
        for name, took in times.items():
            print(f"  {name:26} {took * 1000:6.1f} ms {took / times['yardstick']:5.2f} x")
        for path in ("/", first.get_absolute_url()):
            print(f"  {path} weighs {visitor.weight(path) / 1000:.0f} kB")
        print(" ", measures.form_against_libreoffice(visitor, first.pk))
        print(" ", measures.recompute_beside_pdfs(visitor, admin, iter(chosen[130:])))

        print(f"\n{LONG_LOG:,} entries against {LOG}")
        long = data.copies(data.vessel_with_log(admin, LONG_LOG), 30, history_for=30)
        _compare(measures.by_length(visitor, list(zip(chosen[100:], long, strict=False))))

        print(f"\n{LARGE_FLEET:,} vessels against {FLEET:,}")
        data.large_fleet(large, LARGE_FLEET)
        _compare(measures.by_fleet(visitor, Visitor(large, port), first.pk))


def _compare(times: dict[str, tuple[float, float]]) -> None:
    for name, (small, large) in times.items():
        print(f"  {name:26} {small * 1000:6.1f} ms {large * 1000:6.1f} ms {large / small:5.2f} x")


if __name__ == "__main__":
    with scratch_installation() as scratch:
        main(scratch)
