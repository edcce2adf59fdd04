"""Start Django for a command."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager

import django

from core.errors import InputError

_ADVISORY_LOCK = int.from_bytes(b"spanlife")


def start(*, migrate: bool = True) -> None:
    """Load the settings and bring the database up to date, so a fresh data folder just works."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "spanlife.settings")
    # Nearly all that start-up makes lives for good, so looking for cycles in it is time lost.
    gc.disable()
    try:
        django.setup()
    finally:
        gc.freeze()
        gc.enable()
    if migrate:
        from spanlife import database

        with startup_lock():
            database.upgrade()


@contextmanager
def startup_lock() -> Iterator[None]:
    """Hold a lock, so that processes which start together take turns, also across machines."""
    from django.conf import settings
    from django.db import connection
    from filelock import FileLock

    with FileLock(settings.DATA_DIR / "start.lock"):
        connect()
        if connection.vendor != "postgresql":
            yield
            return
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_ADVISORY_LOCK])
            try:
                yield
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_ADVISORY_LOCK])


def connect() -> None:
    from django.db import DatabaseError, connection

    try:
        connection.ensure_connection()
    except DatabaseError as error:
        raise InputError(f"The database cannot be opened: {error}") from None
