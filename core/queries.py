"""Queries that are compiled once, for code that runs them for every bridge of a network."""

import threading
from collections.abc import Callable
from itertools import count
from typing import Any, Generic, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import QuerySet

_Row = TypeVar("_Row")
# Ids that stand in for the real ones while the SQL is compiled.
_STAND_INS = range(2_123_456_789, 2_123_456_799)
_numbers = count()


class Prepared(Generic[_Row]):
    """Decorates a function from ids to a queryset. A call then gives the rows as a list.

    Building and planning a small query take several times longer than running it. The function is
    called once a thread, so its query may depend on nothing but the ids, and `prefetch_related` is
    not followed.
    """

    def __init__(self, query: Callable[..., "QuerySet[Any, _Row]"]) -> None:
        self._query = query
        self._thread = threading.local()

    def __call__(self, *ids: int) -> list[_Row]:
        compiled = getattr(self._thread, "compiled", None)
        if compiled is None or compiled.database is not connections[DEFAULT_DB_ALIAS]:
            compiled = self._thread.compiled = _Compiled(self._query(*_STAND_INS[: len(ids)]))
        return compiled.rows(ids)


class _Compiled:
    """Django still makes the rows, through a compiler that gives the SQL it gave before."""

    def __init__(self, queryset: Any) -> None:
        self._queryset, self._compiler = queryset, queryset.query.get_compiler(DEFAULT_DB_ALIAS)
        self._sql, self._values = self._compiler.as_sql()
        queryset.query.get_compiler = lambda *_arguments, **_options: self._compiler
        self.database = self._compiler.connection
        self._name, self._prepared_on = f"spanlife_{next(_numbers)}", None

    def rows(self, ids: tuple[int, ...]) -> list[Any]:
        on_server = self.database.vendor == "postgresql"
        statement = self._execution(ids) if on_server else self._filled(ids)
        self._compiler.as_sql = lambda: statement
        return list(self._queryset._iterable_class(self._queryset))

    def _filled(self, ids: tuple[int, ...]) -> tuple[str, list[Any]]:
        given = dict(zip(_STAND_INS, ids, strict=False))
        return self._sql, [given.get(v, v) if isinstance(v, int) else v for v in self._values]

    def _execution(self, ids: tuple[int, ...]) -> tuple[str, list[Any]]:
        """PostgreSQL keeps the plan too, for as long as the connection lasts."""
        self.database.close_if_health_check_failed()
        self.database.ensure_connection()
        if self._prepared_on is not self.database.connection:
            sql = self.database.ops.compose_sql(self._sql, self._values)
            for place, stand_in in enumerate(_STAND_INS[: len(ids)], 1):
                sql = sql.replace(str(stand_in), f"${place}")
            with self.database.wrap_database_errors:
                self.database.connection.execute(f"PREPARE {self._name} AS {sql}")
            self._prepared_on = self.database.connection
        places = ", ".join(["%s"] * len(ids))
        return f"EXECUTE {self._name}" + (f"({places})" if ids else ""), list(ids)
