from collections.abc import Iterable
from operator import attrgetter
from typing import TypeVar

from django.db import connection, models
from django.db.models.base import ModelState

M = TypeVar("M", bound=models.Model)


def clone(template: M) -> M:
    """Another unsaved object with the same values, ten times faster than its constructor."""
    one = type(template).__new__(type(template))
    vars(one).update(vars(template), _state=ModelState())
    one._state.fields_cache = dict(template._state.fields_cache)
    return one


def copy_in(model: type[models.Model], objects: Iterable[models.Model]) -> None:
    """Insert by COPY, several times faster than `bulk_create` for wide rows.

    Triggers fire as usual. The objects get no primary keys, and hold plain values only.
    """
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    quote = connection.ops.quote_name
    columns = ", ".join(quote(field.column or "") for field in fields)
    values_of = attrgetter(*(field.attname for field in fields))
    statement = f"COPY {quote(model._meta.db_table)} ({columns}) FROM STDIN"
    with connection.cursor() as cursor, cursor.copy(statement) as copy:
        for one in objects:
            copy.write_row(values_of(one))
