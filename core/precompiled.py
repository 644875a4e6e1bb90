"""Queries that are built and planned once. On the hottest paths, that costs more than running."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, TypeVar, cast

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import BooleanField, Func, Model, QuerySet
from django.db.models.expressions import RawSQL

from core.database.base import DatabaseWrapper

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
    def statement(lone: tuple[bool, ...], **variant: object) -> tuple[str, list[int]]:
        # The server takes a list to hold ten, and would plan anew each time for a list of one.
        arguments = (
            RawSQL("ARRAY[%s]" if is_lone else "%s", [_Argument(position)])
            for position, is_lone in enumerate(lone)
        )
        return _with_constants(*build(*arguments, **variant).query.sql_with_params())

    def rows(*given: Any, **variant: object) -> list[Row]:
        lone = tuple(isinstance(value, list) and len(value) == 1 for value in given)
        values = [one[0] if is_lone else one for one, is_lone in zip(given, lone, strict=True)]
        sql, positions = statement(lone, **variant)
        with cast(DatabaseWrapper, connections[DEFAULT_DB_ALIAS]).prepared_cursor() as cursor:
            cursor.execute(sql, [values[position] for position in positions])
            return list(cursor.fetchall())

    return rows


def for_each(
    build: Callable[[Any], QuerySet[Any, Any]],
) -> Callable[[Sequence[Any]], list[list[Row]]]:
    """As `precompiled`, for each of many arguments. The server works on while we read."""
    one = precompiled(build)

    @cache
    def statement() -> tuple[str, list[int]]:
        return _with_constants(*build(RawSQL("%s", [_Argument(0)])).query.sql_with_params())

    def rows(arguments: Sequence[Any]) -> list[list[Row]]:
        if len(arguments) == 1:
            return [one(*arguments)]
        database = cast(DatabaseWrapper, connections[DEFAULT_DB_ALIAS])
        with database.prepared_cursor() as cursor, database.wrap_database_errors:
            if not (arguments and database.connection.is_direct):
                return [one(argument) for argument in arguments]
            (sql, positions), raw = statement(), cursor.cursor
            raw.executemany(sql, [[value] * len(positions) for value in arguments], returning=True)
            return [result.fetchall() for result in raw.results()]

    return rows


def _with_constants(sql: str, params: Sequence[Any]) -> tuple[str, list[int]]:
    """Only arguments stay open, since a kept plan can use a partial index only for a constant."""
    quote = connections[DEFAULT_DB_ALIAS].ops.compose_sql  # type: ignore[attr-defined]
    filled = ("%s" if type(p) is _Argument else quote("%s", [p]).replace("%", "%%") for p in params)
    positions = [p.position for p in params if type(p) is _Argument]
    return sql.replace("%%", "%%%%") % tuple(filled), positions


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
    names = columns(model)
    return model.from_db(DEFAULT_DB_ALIAS, names, row[: len(names)])


def with_related(model: type[M], name: str, related: type[Model], row: Row) -> M:
    """From a row that goes on with the columns of its foreign key `name`."""
    found = instance(model, row)
    setattr(found, name, instance(related, row[len(model._meta.concrete_fields) :]))
    return found
