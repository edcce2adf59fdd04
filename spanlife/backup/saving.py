"""Make a backup while the site runs."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from django.core.files.storage import default_storage
from django.db import DatabaseError, connection, transaction
from django.db.models import FileField
from django.utils import timezone

from core.errors import InputError
from core.version import VERSION
from spanlife.backup import archive, rows, schema

_ATTEMPTS = 3
# A recount replaces these, and one that is missing is counted again from its recording.
_REMADE = "cycles/"


def save(path: Path) -> list[str]:
    """Write the backup, completely or not at all. Return the files that the storage has lost."""
    if path.exists():
        raise InputError(f"{path} exists already. Choose another name.")
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".part-") as folder:
            draft = Path(folder) / "backup"
            draft.touch(mode=0o600)
            lost = _write_consistently(draft)
            draft.replace(path)
    except (OSError, DatabaseError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path} could not be written: {cause}") from None
    return lost


def _write_consistently(draft: Path) -> list[str]:
    for _attempt in range(_ATTEMPTS):
        with draft.open("wb") as target:
            tables, absent = _write(target)
            target.flush()
            os.fsync(target.fileno())
        # Files never change. But one whose row has gone since the snapshot was deleted meanwhile.
        if not absent or absent <= set(_file_names(tables)):
            return sorted(absent)
    raise InputError("Files were being deleted all through the backup. Try again later.")


def _write(target: IO[bytes]) -> tuple[list[schema.Table], set[str]]:
    absent = set()
    with archive.BackupWriter(target) as writer:
        with _snapshot():
            taken, migrations = timezone.now(), schema.applied()
            if not migrations:
                raise InputError("The database is empty. Check SPANLIFE_DATA and DATABASE_URL.")
            tables = [
                table
                for table in schema.tables(migrations)
                if table._meta.app_label not in schema.PASSING_APPS
            ]
            for table in tables:
                writer.add(archive.TABLES + table._meta.db_table, rows.dump(table))
            last_ids = {table._meta.db_table: rows.last_id(table) for table in tables}
            names = sorted(set(_file_names(tables)))
        for name in names:
            try:
                file = default_storage.open(name)
            except FileNotFoundError:
                if not name.startswith(_REMADE):
                    absent.add(name)
                continue
            with file:
                writer.add(archive.FILES + name, file.chunks())
        writer.describe(
            version=VERSION,
            taken=taken.isoformat(),
            migrations=sorted(migrations),
            last_ids=last_ids,
            lost_files=sorted(absent),
        )
    return tables, absent


@contextmanager
def _snapshot() -> Iterator[None]:
    """Open a transaction that sees the database at one moment and blocks no writer."""
    database: Any = connection
    database.ensure_connection()
    if database.vendor == "sqlite":
        usual, database.transaction_mode = database.transaction_mode, "DEFERRED"
        try:
            with transaction.atomic():
                yield
        finally:
            database.transaction_mode = usual
    else:
        with transaction.atomic(), database.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield


def _file_names(tables: list[schema.Table]) -> Iterator[str]:
    for table in tables:
        for field in table._meta.local_concrete_fields:
            if isinstance(field, FileField):
                names = table._base_manager.order_by().values_list(field.name, flat=True)
                yield from filter(None, names.iterator())
