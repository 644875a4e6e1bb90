"""Made-up companies and vessels, copied in SQL for speed."""

import datetime
import random
from decimal import Decimal

from django.db import connection, transaction
from django.db.models import Model
from django.test import override_settings

from accounts.models import Company, Role, User
from vessels.models import Event, Vessel
from vessels.services import add_event, add_vessel
from voyages import factors
from voyages.models import Entry, StoredVef
from voyages.services.entries import add_entry

_TEN_YEARS = 3600


def admin(company: str) -> User:
    own = Company.objects.create(name=company)
    return User.objects.create(username=str(own.pk), name="Made up", role=Role.ADMIN, company=own)


@override_settings(REDIS_URL="")
def vessel_with_log(user: User, count: int, bias: float = 1.001) -> Vessel:
    """Ten years of entries, each typed by itself, and a dry dock among the last twenty voyages."""
    vessel, chance = add_vessel(user, name="Ship"), random.Random(1)
    days = [
        datetime.date.today() - datetime.timedelta(_TEN_YEARS * (count - n) // count)
        for n in range(count)
    ]
    add_event(user, vessel, start=days[-20], end=days[-20])
    for n, day in enumerate(days):
        shore = chance.randrange(600_000, 900_000)
        add_entry(
            user,
            vessel,
            direction=("load", "discharge")[n % 2],
            voyage=str(n // 2),
            date=day,
            port=f"Port {chance.randrange(30)}",
            cargo="Crude",
            unit="bbl",
            vessel_tcv=Decimal(round(shore * chance.gauss(bias, 0.0015))),
            obq_rob=Decimal(100),
            shore_tcv=Decimal(shore),
        )
    factors.refresh(vessel)
    return vessel


def large_fleet(user: User, total: int) -> None:
    """One in ten is due for recalibration. The fleet's page reads no log, so none is copied."""
    for share, bias in ((0.9, 1.001), (0.1, 1.008)):
        copies(vessel_with_log(user, 60, bias), round(total * share) - 1, with_log=False)


def copies(ship: Vessel, count: int, *, with_log: bool = True, history_for: int = 0) -> list[int]:
    """With her stored factors. Only the first few get her history too."""
    stored = Vessel.objects.filter(pk=ship.pk).values().get() | {"id": None}
    ships = [Vessel(**stored | {"name": f"Ship {n}"}) for n in range(count)]
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        ids = [one.pk for one in Vessel.objects.bulk_create(ships, 1000)]
        cursor.execute(_copy(StoredVef), [ids, ship.pk])
        for model in (Entry, Event) if with_log else ():
            cursor.execute(_copy(model), [ids, ship.pk])
            cursor.execute(_first_states(model), [ids[:history_for]])
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
        cursor.execute("CHECKPOINT")
    return ids


def _copy(model: type[Model]) -> str:
    table = model._meta.db_table
    names = ", ".join(f'"{f.column}"' for f in model._meta.fields if f.name not in ("id", "vessel"))
    return (
        f"INSERT INTO {table} (vessel_id, {names}) SELECT copy, {names} "
        f"FROM unnest(%s::bigint[]) copy, {table} WHERE vessel_id = %s ORDER BY copy, id"
    )


def _first_states(model: type[Entry | Event]) -> str:
    names = ", ".join(f'"{field.column}"' for field in model._meta.fields)
    return (
        f"INSERT INTO {model.pgh_event_model._meta.db_table} "
        f"(pgh_obj_id, pgh_label, pgh_created_at, {names}) SELECT id, 'insert', now(), {names} "
        f"FROM {model._meta.db_table} WHERE vessel_id = ANY(%s) ORDER BY id"
    )
