"""A certificate against a plain WeasyPrint table of the same data: python -m benchmarks.tables

Each rendering has a process of its own, so that its peak memory can be told.
"""

import os
import resource
import subprocess
import sys
from dataclasses import fields
from decimal import Decimal
from typing import Any

import django

from benchmarks.common import seconds
from metrology.tanks.tables import Gauge, Grid, Holds, Table


def table_of(rows: int) -> Table:
    heights, trims = tuple(map(Decimal, range(0, rows * 10, 10))), tuple(map(Decimal, range(8)))
    cells = tuple(tuple(height * Decimal("0.137") + trim for trim in trims) for height in heights)
    grid = Grid(Holds.VOLUME, "m3", heights, trims, "m", cells)
    return Table(
        Gauge.INNAGE, "mm", "m3", heights, tuple(h * Decimal("0.137") for h in heights), grid
    )


def certificate(table: Table) -> bytes:
    from reports.kinds.certificate import Certificate, Header
    from reports.pdf.documents import draft_pdf
    from reports.subjects import Subject

    # A header's words cost nothing beside the table.
    stated: dict[str, Any] = {f.name: "Stated" if f.type is str else None for f in fields(Header)}
    header = Header(**stated)
    return draft_pdf(Certificate(Subject("Benchmark"), 1, "1P", 1, header, table), "A4")


def plain(table: Table) -> bytes:
    from weasyprint import HTML

    assert table.trim
    rows = ((height, *cells) for height, cells in zip(table.heights, table.trim.rows, strict=True))
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return HTML(string=f"<table>{body}</table>").write_pdf()


def measure(kind: str, rows: int) -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "vefsite.settings"
    django.setup()
    render, table = {"certificate": certificate, "plain": plain}[kind], table_of(rows)
    render(table_of(2))  # Loads libraries and fonts, as a running worker has.
    time = seconds(lambda: render(table))
    print(time, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)


def main() -> None:
    found = {}
    for kind, rows in (("plain", 2500), ("certificate", 2500), ("certificate", 25_000)):
        command = [sys.executable, "-m", "benchmarks.tables", kind, str(rows)]
        time, memory = map(float, subprocess.check_output(command).split())
        found[kind, rows] = time
        print(f"{kind:12} {rows:6,} rows by 8 trims: {time:5.1f} s, {memory:4.0f} MB")
    print(f"certificate / plain: {found['certificate', 2500] / found['plain', 2500]:.3f}")
    print(
        f"ten times the rows: {found['certificate', 25_000] / found['certificate', 2500]:.1f} times"
    )


if __name__ == "__main__":
    measure(sys.argv[1], int(sys.argv[2])) if sys.argv[1:] else main()
