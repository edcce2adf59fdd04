"""Restore a backup into an empty installation, completely or not at all."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from django.core.exceptions import SuspiciousOperation
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import DatabaseError, connection, transaction

from core.errors import InputError
from spanlife import database, startup
from spanlife.backup import archive, rows, schema

# What Django fills by itself.
_BUILT_IN = ("contenttypes.contenttype", "auth.permission")


def restore(path: Path) -> dict[str, Any]:
    """Load the backup with the tables of its own release, migrate it, and return its manifest."""
    with archive.verified(path) as backup, startup.startup_lock():
        try:
            with ExitStack() as undo:
                with _one_transaction():
                    _load_tables(backup)
                    _copy_files(backup, undo)
                undo.pop_all()
        except (OSError, DatabaseError, SuspiciousOperation) as error:
            raise InputError(f"Nothing was restored: {error}") from None
        database.upgrade()
        with connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                cursor.execute("ANALYZE")  # or the first pages would be planned for empty tables
        return backup.manifest


@contextmanager
def _one_transaction() -> Iterator[None]:
    # SQLite changes a schema only with its checks off, and cannot turn them off in a transaction.
    with connection.constraint_checks_disabled(), transaction.atomic():
        yield


def _load_tables(backup: archive.Reader) -> None:
    existing = schema.tables(schema.applied())
    if used := next((table for table in existing if _is_in_use(table)), None):
        raise InputError(
            f"This installation has data already ({used._meta.db_table}). "
            "Restore into a new data folder or an empty database."
        )
    schema.drop(existing)
    migrations = [(app, name) for app, name in backup.manifest["migrations"]]
    created = schema.tables(migrations)
    database.create_tables(created, migrations)
    by_name = {table._meta.db_table: table for table in created}
    for name in backup.names(archive.TABLES):
        try:
            with backup.open(archive.TABLES + name) as lines:
                rows.load(by_name[name], lines)
        except KeyError as error:
            raise InputError(f"Nothing was restored: {error} of {name} is unknown here.") from None
        except DatabaseError as error:
            raise InputError(f"Nothing was restored: {name} was refused: {error}") from None
        if last := backup.manifest["last_ids"][name]:
            rows.continue_ids(by_name[name], last)
    connection.check_constraints()


def _is_in_use(table: schema.Table) -> bool:
    if table._meta.app_label in schema.PASSING_APPS or table._meta.label_lower in _BUILT_IN:
        return False
    found = table._base_manager
    if table._meta.label_lower == "core.user":
        # The administrator that a first start makes is no loss until someone has signed in.
        return found.count() > 1 or found.exclude(last_login=None).exists()
    return found.exists()


def _copy_files(backup: archive.Reader, undo: ExitStack) -> None:
    for name in backup.names(archive.FILES):
        if default_storage.exists(name):
            with default_storage.open(name) as present:
                if archive.checksum(present) != backup.checksums[archive.FILES + name]:
                    raise InputError(f"Nothing was restored: the storage has another {name}.")
        else:
            with backup.open(archive.FILES + name) as entry:
                undo.callback(default_storage.delete, default_storage.save(name, File(entry)))
