"""Queries that are compiled once, for code that runs them for every bridge of a network."""

import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import QuerySet

_Row = TypeVar("_Row")
# Ids that stand in for the real ones while the SQL is compiled.
_STAND_INS = range(2_123_456_789, 2_123_456_799)


class Prepared(Generic[_Row]):
    """Decorates a function from ids to a queryset. A call then gives the rows as a list.

    Django takes several times longer to build a small query than the database to run it. The
    function is called once a thread, so its query may depend on nothing but the ids, and
    `prefetch_related` is not followed.
    """

    def __init__(self, query: Callable[..., "QuerySet[Any, _Row]"]) -> None:
        self._query = query
        self._kept = threading.local()

    def __call__(self, *ids: int) -> list[_Row]:
        kept = self._kept
        if getattr(kept, "connection", None) is not connections[DEFAULT_DB_ALIAS]:
            kept.rows = self._query(*_STAND_INS[: len(ids)])
            kept.compiler = kept.rows.query.get_compiler(DEFAULT_DB_ALIAS)
            kept.sql, kept.values = kept.compiler.as_sql()
            kept.rows.query.get_compiler = lambda *_args, **_options: kept.compiler
            kept.connection = kept.compiler.connection
        given = dict(zip(_STAND_INS, ids, strict=False))
        values = [given.get(v, v) if isinstance(v, int) else v for v in kept.values]
        kept.compiler.as_sql = lambda: (kept.sql, values)
        return list(kept.rows._iterable_class(kept.rows))
