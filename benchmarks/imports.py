"""How long a log takes to import: python -m benchmarks.imports"""

import datetime
from decimal import Decimal
from functools import partial

from benchmarks.common import scratch_installation, seconds
from sheets.logs import LogOptions
from sheets.writing import write_table


def log_file(rows: int, format: str) -> bytes:
    headings = ["Voy", "Date", "Port", "Grade", "Ship TCV (bbl)", "OBQ", "B/L TCV"]
    start = datetime.date(1960, 1, 1)
    lines = (
        [
            str(n),
            start + datetime.timedelta(n // 3),
            "Sines",
            "Brent",
            Decimal(500_300 + n),
            90,
            500_000 + n,
        ]
        for n in range(rows)
    )
    return write_table(format, headings, lines)


def main() -> None:
    from accounts.models import User
    from vessels.services import add_vessel
    from voyages.services.imports import Choices, run_import

    admin = User.objects.create_superuser("admin", "", name="Benchmark")
    for format in ("csv", "xlsx"):
        for rows in (1_000, 10_000, 50_000):
            vessel, content = add_vessel(admin, name="Ship"), log_file(rows, format)
            work = partial(run_import, admin, vessel, "log", content, Choices(LogOptions()))
            first, again = seconds(work), seconds(work)
            assert vessel.entry_set.count() == rows
            print(
                f"{format:4} {rows:6,} rows: {first:5.1f} s; again, all duplicates: {again:5.1f} s"
            )


if __name__ == "__main__":
    with scratch_installation():
        main()
