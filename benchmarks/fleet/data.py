"""A made-up company whose vessels have 400 entries each, copied in SQL for speed."""

import datetime
import random
from decimal import Decimal

from django.db import connection, transaction
from django.db.models import Model

from accounts.models import User
from vessels.models import Vessel
from vessels.services import add_vessel
from voyages.models import Entry, StoredVef
from voyages.services.entries import add_entry


def first_vessel(admin: User) -> Vessel:
    vessel, chance = add_vessel(admin, name="Ship"), random.Random(1)
    for n in range(400):
        shore = chance.randrange(600_000, 900_000)
        add_entry(
            admin,
            vessel,
            direction=("load", "discharge")[n % 2],
            voyage=str(n // 2),
            date=datetime.date.today() - datetime.timedelta(9 * (400 - n)),
            port=f"Port {chance.randrange(30)}",
            cargo="Crude",
            unit="bbl",
            vessel_tcv=Decimal(round(shore * chance.gauss(1.001, 0.0015))),
            obq_rob=Decimal(100),
            shore_tcv=Decimal(shore),
        )
    return vessel


def grow(model_ship: Vessel, total: int) -> None:
    """Copy the vessel with its entries and stored factors, but not their history."""
    ships = [Vessel.objects.get(pk=model_ship.pk) for _ in range(Vessel.objects.count(), total)]
    for n, ship in enumerate(ships):
        ship.pk, ship.name = None, f"Ship {total - n}"
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        ids = [ship.pk for ship in Vessel.objects.bulk_create(ships, 1000)]
        for model in (Entry, StoredVef):
            cursor.execute(_copy(model), [ids, model_ship.pk])
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
        cursor.execute("CHECKPOINT")


def _copy(model: type[Model]) -> str:
    table = model._meta.db_table
    names = ", ".join(f'"{f.column}"' for f in model._meta.fields if f.name not in ("id", "vessel"))
    return (
        f"INSERT INTO {table} (vessel_id, {names}) SELECT copy, {names} "
        f"FROM unnest(%s::bigint[]) copy, {table} WHERE vessel_id = %s ORDER BY copy"
    )
