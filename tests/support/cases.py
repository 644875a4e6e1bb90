import csv
import datetime
from decimal import Decimal
from pathlib import Path

from metrology.vef import Entry

CASES = Path(__file__).parent.parent / "cases"


def rows_of(name):
    with (CASES / name).open(newline="") as file:
        return list(csv.DictReader(file))


def facts_of(case):
    """A case's rows, read with the standard library alone, so that no test trusts our reader."""
    return [
        {
            **row,
            "date": datetime.date.fromisoformat(row["date"]),
            **{
                k: Decimal(row[k]) if row[k] else None
                for k in ("vessel_tcv", "obq_rob", "shore_tcv")
            },
        }
        for row in rows_of(f"vef/{case}.csv")
    ]


def entries_of(case):
    return tuple(Entry(**facts) for facts in facts_of(case))
