import datetime
import itertools
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from django.db import connection

from accounts.models import User
from benchmarks.common import seconds
from benchmarks.fleet.visitor import Visitor
from reports.kinds import VefForm
from reports.models import Document
from reports.services.issuing import issue
from reports.subjects import Subject
from vessels.models import Vessel
from voyages import factors, tasks
from voyages.logs import log_of, query_for
from voyages.models import StoredVef

_voyages = itertools.count(1000)


def save(visitor: Visitor, pk: int) -> None:
    entry = {
        "direction": "load",
        "voyage": str(next(_voyages)),
        "date": str(datetime.date.today()),
        "unit": "bbl",
        "vessel_tcv": "800900",
        "shore_tcv": "800000",
    }
    visitor.send(f"/api/v1/vessels/{pk}/entries/", entry)


def await_stored_factor(pk: int) -> None:
    while not factors.current().filter(vessel=pk).exists():
        time.sleep(0.01)


def wait_for_the_worker(visitor: Visitor, pk: int) -> None:
    save(visitor, pk)
    await_stored_factor(pk)


def warm_up(visitor: Visitor, pk: int) -> None:
    for _ in range(120):
        with suppress(ConnectionRefusedError):
            return wait_for_the_worker(visitor, pk)
        visitor.reconnect()
        time.sleep(1)
    raise SystemExit("The web server did not start.")


def requests(visitor: Visitor, ships: list[int]) -> dict[str, float]:
    """Median seconds. The kinds take turns, so that a busy moment costs them all alike."""

    def save_and_read(pk: int) -> None:
        save(visitor, pk)
        visitor.send(f"/api/v1/vessels/{pk}/vef/")

    kinds: dict[str, Callable[[int], object]] = {
        "vessel page, first visit": lambda pk: visitor.send(f"/vessels/{pk}/"),
        "vessel page, unchanged": lambda pk: visitor.send(f"/vessels/{pk}/"),
        "fleet page": lambda pk: visitor.send("/"),
        "bare endpoint": lambda pk: visitor.send(f"/api/bare/{pk}/"),
        "read a VEF": lambda pk: visitor.send(f"/api/v1/vessels/{pk}/vef/"),
        "save, then read the VEF": save_and_read,
    }
    visitor.reconnect()
    times: dict[str, list[float]] = {name: [] for name in kinds}
    for pk in ships:
        for name, work in kinds.items():
            times[name].append(seconds(partial(work, pk)))
        # The workers' share of a save must not slow the next yardstick.
        await_stored_factor(pk)
        time.sleep(0.05)
    return {name: statistics.median(found) for name, found in times.items()}


def recompute_all() -> str:
    StoredVef.objects.all().delete()
    took = seconds(tasks.sweep)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE voyages_storedvef")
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

    def form_of(vessel: Vessel) -> VefForm:
        log = log_of(vessel)
        return VefForm.of(Subject.of(vessel), log, query_for(log, "load"), False)

    visitor.reconnect()
    idle = seconds(lambda: wait_for_the_worker(visitor, next(ships)), 15)
    for vessel in Vessel.objects.filter(pk__in=list(itertools.islice(ships, 40))):
        issue(admin, vessel, partial(form_of, vessel))
    visitor.reconnect()
    busy = seconds(lambda: wait_for_the_worker(visitor, next(ships)), 15)
    queued = Document.objects.filter(status=Document.Status.RENDERING)
    left = queued.count()
    while queued.exists():
        time.sleep(0.5)
    return (
        f"save to stored factor: {idle * 1000:.0f} ms; {busy * 1000:.0f} ms with {left} PDFs queued"
    )
