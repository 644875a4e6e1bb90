import datetime
import itertools
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from django.db import connection

from accounts.models import User
from benchmarks.common import seconds
from benchmarks.fleet.visitor import Client, Visitor
from reports.models import Document
from reports.services.issuing import issue_vef_form
from vessels.models import Vessel
from voyages import factors, tasks
from voyages.logs import query_today
from voyages.models import StoredVef

_voyages = itertools.count(10_000)


def save(visitor: Visitor, pk: int) -> None:
    visitor.send(f"/api/v1/vessels/{pk}/entries/", {"direction": "load", **_entry()})


def save_and_read(visitor: Visitor, pk: int) -> None:
    save(visitor, pk)
    visitor.send(f"/api/v1/vessels/{pk}/vef/")


def _entry() -> dict[str, str]:
    number = next(_voyages)
    return {
        "voyage": str(number),
        "date": str(datetime.date.today()),
        "unit": "bbl",
        "vessel_tcv": str(800_800 + number),
        "shore_tcv": str(800_000 + number),
        "basis": "S",
    }


def await_stored_factor(pk: int) -> None:
    while not factors.current().filter(vessel=pk).exists():
        time.sleep(0.01)


def wait_for_the_worker(visitor: Visitor, pk: int) -> None:
    save(visitor, pk)
    await_stored_factor(pk)


def warm_up(visitor: Visitor, stock: Client, pk: int) -> None:
    for _ in range(120):
        with suppress(ConnectionRefusedError):
            stock.send(f"/api/bare/{pk}/")
            return wait_for_the_worker(visitor, pk)
        visitor.reconnect()
        stock.reconnect()
        time.sleep(1)
    raise SystemExit("The web servers did not start.")


def requests(visitor: Visitor, stock: Client, ships: list[int]) -> dict[str, float]:
    kinds: dict[str, Callable[[int], object]] = {
        "vessel page, first visit": lambda pk: visitor.send(f"/vessels/{pk}/"),
        "vessel page, unchanged": lambda pk: visitor.send(f"/vessels/{pk}/"),
        "fleet page": lambda pk: visitor.send("/"),
        "yardstick": lambda pk: stock.send(f"/api/bare/{pk}/"),
        "read a VEF": lambda pk: visitor.send(f"/api/v1/vessels/{pk}/vef/"),
        "save, then read the VEF": partial(save_and_read, visitor),
    }
    visitor.reconnect()
    stock.reconnect()
    return _medians([_round(kinds, pk) for pk in ships])


def by_length(visitor: Visitor, pairs: list[tuple[int, int]]) -> dict[str, tuple[float, float]]:
    """Each pair is a vessel with a short log and one with a long log."""
    kinds: dict[str, Callable[[int], object]] = {
        "vessel page, first visit": lambda pk: visitor.send(f"/vessels/{pk}/"),
        "trend": lambda pk: visitor.send(f"/vessels/{pk}/trend/"),
        "history": lambda pk: visitor.send(f"/vessels/{pk}/history/"),
        "log page": lambda pk: visitor.send(f"/vessels/{pk}/load/"),
        "save, then read the VEF": partial(save_and_read, visitor),
        "save on the page": lambda pk: visitor.send(f"/vessels/{pk}/load/add/", _entry()),
    }
    visitor.reconnect()
    short, long = zip(*([_round(kinds, pk) for pk in pair] for pair in pairs), strict=True)
    return {name: (_medians(short)[name], _medians(long)[name]) for name in kinds}


def by_fleet(small: Visitor, large: Visitor, pk: int) -> dict[str, tuple[float, float]]:
    small.reconnect()
    kinds = {"small": lambda pk: small.send("/"), "large": lambda pk: large.send("/")}
    times = _medians([_round(kinds, pk) for _ in range(100)])
    return {"fleet page": (times["small"], times["large"])}


def _round(kinds: Mapping[str, Callable[[int], object]], pk: int) -> dict[str, float]:
    """The kinds take turns, so that a busy moment costs them all alike."""
    times = {name: seconds(partial(work, pk)) for name, work in kinds.items()}
    # The workers' share of a save must not slow the next round.
    await_stored_factor(pk)
    time.sleep(0.05)
    return times


def _medians(rounds: Sequence[dict[str, float]]) -> dict[str, float]:
    return {name: statistics.median(one[name] for one in rounds) for name in rounds[0]}


def recompute_all() -> str:
    StoredVef.objects.all().delete()
    Vessel.objects.update(has_news=True)
    took = seconds(tasks.sweep)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
    return f"{factors.current().count():,} factors recomputed in {took:.1f} s"


def form_against_libreoffice(visitor: Visitor, pk: int) -> str:
    visitor.reconnect()
    ours = seconds(lambda: visitor.send(f"/vessels/{pk}/form.pdf"), 5)
    with tempfile.TemporaryDirectory() as folder:
        workbook = Path(folder, "form.xlsx")
        workbook.write_bytes(visitor.send(f"/vessels/{pk}/calculation.xlsx"))
        profile = f"-env:UserInstallation=file://{folder}/profile"
        command = ["soffice", profile, "--headless", "--convert-to", "pdf", workbook.name]
        theirs = seconds(lambda: subprocess.run(command, cwd=folder, capture_output=True), 5)
        assert workbook.with_suffix(".pdf").exists()
    return f"VEF form {ours:.2f} s, LibreOffice {theirs:.2f} s"


def recompute_beside_pdfs(visitor: Visitor, admin: User, ships: Iterator[int]) -> str:
    visitor.reconnect()
    idle = seconds(lambda: wait_for_the_worker(visitor, next(ships)), 15)
    for vessel in Vessel.objects.filter(pk__in=list(itertools.islice(ships, 40))):
        issue_vef_form(admin, vessel, query_today(vessel, "load"))
    visitor.reconnect()
    busy = seconds(lambda: wait_for_the_worker(visitor, next(ships)), 15)
    queued = Document.objects.filter(status=Document.Status.RENDERING)
    left = queued.count()
    while queued.exists():
        time.sleep(0.5)
    return (
        f"save to stored factor: {idle * 1000:.0f} ms; {busy * 1000:.0f} ms with {left} PDFs queued"
    )
