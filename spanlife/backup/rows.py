"""Write and read a table as lines of JSON: the column names first, and then each row."""

import json
from collections.abc import Iterator
from typing import IO, Any

from django.db import connection

from core.raw_rows import TO_JSON as _TO_JSON
from core.raw_rows import columns, converter, insert, table_name
from spanlife.backup.schema import Table

_ROWS_READ = 50  # few, since a row may hold a megabyte
_BYTES_WRITTEN = 2**20


def dump(table: Table) -> Iterator[bytes]:
    fields = table._meta.local_concrete_fields
    convert = converter(fields, _TO_JSON)
    yield _line([field.column for field in fields])
    with connection.chunked_cursor() as cursor:
        order = columns([table._meta.pk])
        cursor.execute(f"SELECT {columns(fields)} FROM {table_name(table)} ORDER BY {order}")
        while rows := cursor.fetchmany(_ROWS_READ):
            yield b"".join(_line(convert(row)) for row in rows)


def load(table: Table, lines: IO[bytes]) -> None:
    by_column = {field.column: field for field in table._meta.local_concrete_fields}
    fields = [by_column[column] for column in json.loads(lines.readline())]
    while batch := lines.readlines(_BYTES_WRITTEN):
        insert(table, fields, map(json.loads, batch))


def last_id(table: Table) -> int | None:
    """Return the last id given out.

    It may be a deleted row's, which the change history still names.
    """
    if table._meta.auto_field is None:
        return None
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute(
                "SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [table._meta.db_table]
            )
        else:
            cursor.execute(
                "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s)::regclass)",
                [table_name(table), table._meta.auto_field.column],
            )
        return cursor.fetchone()[0] or None


def continue_ids(table: Table, last: int) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            name = table._meta.db_table
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [name])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [name, last])
        else:
            cursor.execute(
                "SELECT setval(pg_get_serial_sequence(%s, %s), %s)",
                [table_name(table), table._meta.auto_field.column, last],
            )


def _line(values: list[Any]) -> bytes:
    return json.dumps(values, separators=(",", ":")).encode() + b"\n"
