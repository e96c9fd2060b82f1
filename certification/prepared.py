"""Queries that nearly every request makes, turned into SQL once.

Django takes several times longer to write a small query than the database takes to answer it.
Only the SQL is kept: every call asks the database.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, Generic, TypeVar

from django.db import connection
from django.db.models import Expression, Field, Model, QuerySet

Row = TypeVar("Row", bound=Model)


class _Argument(Expression):
    """Stands for a value while the SQL is written."""

    def __init__(self, place: int) -> None:
        super().__init__(output_field=Field())
        self.place = place

    def as_sql(self, *_: Any, **__: Any) -> tuple[str, list[Any]]:
        return "%s", [self]


class Prepared(Generic[Row]):
    """Decorates a function that builds a query, and only passes its arguments to lookups.

    They go to the database as they are, so each must be a number, text or an adapted date.
    """

    def __init__(self, query: Callable[..., QuerySet[Row, Any]]) -> None:
        self._query = query
        self._written: tuple[type[Row], str, tuple[Any, ...]] | None = None

    def _statement(self, arguments: tuple[object, ...]) -> tuple[type[Row], str, list[Any]]:
        if self._written is None:
            rows = self._query(*map(_Argument, range(len(arguments))))
            self._written = (rows.model, *rows.query.sql_with_params())
        model, sql, slots = self._written
        return model, sql, [arguments[s.place] if isinstance(s, _Argument) else s for s in slots]

    def rows(self, *arguments: object) -> list[tuple[Any, ...]]:
        """Of a `values_list`, as the database gives them: right for numbers, text and truth."""
        _, sql, values = self._statement(arguments)
        with connection.cursor() as cursor:
            cursor.execute(sql, values)
            return list(cursor.fetchall())

    def objects(self, *arguments: object) -> list[Row]:
        """Of a query for whole rows of one model."""
        model = self._statement(arguments)[0]
        names, converters = _columns_of(model)
        found = []
        for values in map(list, self.rows(*arguments)):
            for place, convert, column in converters:
                values[place] = convert(values[place], column, connection)
            found.append(model.from_db(connection.alias, names, values))
        return found

    def first(self, *arguments: object) -> Row | None:
        return next(iter(self.objects(*arguments)), None)


@cache
def _columns_of(model: type[Model]) -> tuple[list[str], list[tuple[int, Any, Any]]]:
    """Their names, and what turns the database's values into dates, JSON and the like."""
    fields = model._meta.concrete_fields
    converters = [
        (place, convert, column)
        for place, column in enumerate(field.get_col(model._meta.db_table) for field in fields)
        for convert in connection.ops.get_db_converters(column)
        + column.get_db_converters(connection)
    ]
    return [field.attname for field in fields], converters


@cache
def _by_number(model: type[Model]) -> Prepared[Any]:
    return Prepared(lambda pk: model._default_manager.filter(pk=pk))


def numbered(model: type[Row], pk: int | None) -> Row | None:
    """The row with this primary key, if there is one."""
    return _by_number(model).first(pk) if pk is not None and abs(pk) < 2**63 else None
