"""Convert database rows to JSON and back, in a form that suits SQLite and PostgreSQL.

No model code runs on the way, so ids, times and compressed values come back exactly as they were.
"""

import base64
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from typing import Any

from django.db import connection

Conversions = dict[str, Callable[[Any], Any]]
TO_JSON: Conversions = {
    "BinaryField": lambda value: base64.b64encode(value).decode(),
    "DateField": lambda value: value.isoformat(),
    # SQLite holds UTC without saying so.
    "DateTimeField": lambda value: value.replace(tzinfo=value.tzinfo or UTC).isoformat(),
    "UUIDField": lambda value: str(value).replace("-", ""),
}
_FROM_JSON: Conversions = {
    "BinaryField": base64.b64decode,
    "DateTimeField": lambda text: connection.ops.adapt_datetimefield_value(
        datetime.fromisoformat(text)
    ),
}


def converter(fields: list[Any], conversions: Conversions) -> Callable[[Any], list[Any]]:
    """Make a function that converts one row with these fields."""
    kinds = [field.get_internal_type() for field in fields]
    steps = [(at, conversions[kind]) for at, kind in enumerate(kinds) if kind in conversions]

    def convert(row: Any) -> list[Any]:
        values = list(row)
        for at, step in steps:
            if values[at] is not None:
                values[at] = step(values[at])
        return values

    return convert


def insert(model: Any, fields: list[Any], rows: Iterable[Iterable[Any]]) -> None:
    """Insert rows that were converted by `TO_JSON`."""
    convert, places = converter(fields, _FROM_JSON), ", ".join(["%s"] * len(fields))
    statement = f"INSERT INTO {table_name(model)} ({columns(fields)}) VALUES ({places})"
    with connection.cursor() as cursor:
        cursor.executemany(statement, [convert(row) for row in rows])


def columns(fields: list[Any]) -> str:
    return ", ".join(connection.ops.quote_name(field.column) for field in fields)


def table_name(model: Any) -> str:
    return connection.ops.quote_name(model._meta.db_table)
