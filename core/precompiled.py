"""Queries whose SQL is built once. On the hottest paths, building costs more than running."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connection
from django.db.models import BooleanField, Func, Model, QuerySet
from django.db.models.expressions import RawSQL

M = TypeVar("M", bound=Model)
Row = tuple[Any, ...]


@dataclass(frozen=True)
class _Argument:
    position: int


def precompiled(build: Callable[..., QuerySet[Any, Any]]) -> Callable[..., list[Row]]:
    """Makes a function that returns a queryset into one that returns its rows.

    `build` runs once for each set of keyword arguments, and must depend on nothing else, not
    even today's date. In place of each positional argument it gets an expression to filter by.
    Rows come as the driver gives them, so a JSON field is text.
    """

    @lru_cache(maxsize=32)
    def statement(count: int, **variant: object) -> tuple[str, Sequence[Any]]:
        arguments = (RawSQL("%s", [_Argument(position)]) for position in range(count))
        return build(*arguments, **variant).query.sql_with_params()

    def rows(*values: Any, **variant: object) -> list[Row]:
        sql, params = statement(len(values), **variant)
        with connection.cursor() as cursor:
            cursor.execute(sql, [values[p.position] if type(p) is _Argument else p for p in params])
            return list(cursor.fetchall())

    return rows


class Among(Func):
    """In place of `__in`, where the argument will be a list of ids: `Among("vessel", ids)`."""

    template, arg_joiner = "%(expressions)s::bigint[])", " = ANY("
    output_field = BooleanField()


@cache
def columns(model: type[Model], prefix: str = "") -> tuple[str, ...]:
    """What to select for `instance`."""
    return tuple(prefix + field.attname for field in model._meta.concrete_fields)


def instance(model: type[M], row: Row) -> M:
    """From the start of a row."""
    count = len(model._meta.concrete_fields)
    return model.from_db(DEFAULT_DB_ALIAS, columns(model), row[:count])


def with_related(model: type[M], name: str, related: type[Model], row: Row) -> M:
    """From a row that goes on with the columns of its foreign key `name`."""
    found = instance(model, row)
    setattr(found, name, instance(related, row[len(model._meta.concrete_fields) :]))
    return found
