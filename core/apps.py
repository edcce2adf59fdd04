from functools import partial
from typing import Any

from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.utils.module_loading import autodiscover_modules

from core import notices


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        connection_created.connect(_turn_off_jit)
        # Jobs make the stored notices. What a job imports late has its kinds in `notices.py`.
        notices.LOADERS[:] = [partial(autodiscover_modules, name) for name in ("jobs", "notices")]


def _turn_off_jit(connection: Any, **_signal: Any) -> None:
    """Turn off PostgreSQL's query compiler.

    On tables that have no statistics yet, it may spend a second on a simple query.

    A statement and not an option of the connection, which PgBouncer would refuse.
    """
    if connection.vendor == "postgresql":
        connection.connection.execute("SET jit = off")
