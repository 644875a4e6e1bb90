import datetime
import random
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.utils import timezone

from accounts.models import User
from sheets.logs import LogOptions
from vessels.models import Vessel
from vessels.services import add_event, add_tanks, add_vessel
from voyages.services.entries import add_entry
from voyages.services.imports import Choices, run_import

_PORTS = {
    "load": ["Mongstad", "Sullom Voe", "Sidi Kerir", "Coveñas", "Ceyhan"],
    "discharge": ["Rotterdam", "Trieste", "Fos-sur-Mer", "Sines"],
}
_CARGOES = ["Gullfaks", "Brent", "Arab Light", "Vasconia", "Azeri Light"]
_DAYS_BETWEEN = 32


def add_fleet(people: dict[str, User]) -> dict[str, Vessel]:
    admin, officer = people["admin"], people["officer"]

    def ship(name: str, **details: Any) -> Vessel:
        return add_vessel(admin, name=name, **{"officers": [officer], **details})

    fleet = {
        "annex-c": ship("Consensus (API 17.9 Annex C)"),
        "annex-a": ship("ISO 13740 Annex A", unit="m3"),
        "docked": ship("Aurora (made up)", imo="9000003", unit="m3", capacity=Decimal(37_000)),
        "new": ship("Boreas (made up)", imo="9000015", capacity=Decimal(780_000)),
        "pending": ship("Αίολος (made up)", imo="9000027", capacity=Decimal(1_050_000)),
        "biased": ship("Полярис (made up)", imo="9000039", capacity=Decimal(330_000), officers=[]),
    }
    _from_file(officer, fleet["annex-c"], "api-annex-c.csv")
    _from_file(officer, fleet["annex-a"], "iso-annex-a.csv")
    _made_up(officer, fleet["docked"], 16, bias=1.0012)
    _made_up(officer, fleet["new"], 4, bias=0.9991, maiden=True)
    _made_up(officer, fleet["pending"], 9, bias=1.0006, outturn_pending=True)
    _made_up(admin, fleet["biased"], 12, bias=1.0068)
    undocked = _load_date(7) - datetime.timedelta(days=3)
    add_event(
        officer,
        fleet["docked"],
        start=undocked - datetime.timedelta(days=12),
        end=undocked,
        description="Intermediate survey; no work in the cargo tanks",
    )
    add_tanks(officer, fleet["docked"], [{"name": f"{n}{side}"} for n in "123" for side in "PS"])
    other = add_vessel(people["outsider"], name="Rival (made up)", capacity=Decimal(500_000))
    _made_up(people["outsider"], other, 7, bias=0.9987)
    return fleet


def _from_file(user: User, vessel: Vessel, name: str) -> None:
    content = Path(__file__).with_name(name).read_bytes()
    run_import(user, vessel, name, content, Choices(LogOptions("load")))


def _load_date(voyages_ago: int) -> datetime.date:
    return timezone.localdate() - datetime.timedelta(days=16 + voyages_ago * _DAYS_BETWEEN)


def _made_up(
    user: User,
    vessel: Vessel,
    count: int,
    bias: float,
    *,
    maiden: bool = False,
    outturn_pending: bool = False,
) -> None:
    chance = random.Random(vessel.name)
    for number in range(1, count + 1):
        on_board = round(float(vessel.capacity or 0) * chance.uniform(0.86, 0.97))
        cargo = chance.choice(_CARGOES)
        for direction, days in (("load", 0), ("discharge", 12)):
            residue = round(on_board * chance.uniform(0.0001, 0.0005))
            shore = Decimal(round((on_board - residue) / chance.gauss(bias, 0.0011)))
            pending = outturn_pending and number == count and direction == "discharge"
            add_entry(
                user,
                vessel,
                direction=direction,
                voyage=f"{number:03}",
                date=_load_date(count - number) + datetime.timedelta(days=days),
                port=chance.choice(_PORTS[direction]),
                cargo=cargo,
                gauging="M",
                unit=vessel.unit,
                vessel_tcv=Decimal(on_board),
                obq_rob=Decimal(residue),
                shore_tcv=None if pending else shore,
                same_vcf=True,
                exclusion="maiden" if maiden and number == 1 else "",
                officer=user.name,
                inspection_company="Demo Inspections (made up)",
            )
