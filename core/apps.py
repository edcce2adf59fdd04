from typing import Any

from django.apps import AppConfig
from django.db.backends.signals import connection_created


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        connection_created.connect(_turn_off_jit)


def _turn_off_jit(connection: Any, **_signal: Any) -> None:
    """On tables without statistics yet, PostgreSQL may spend a second compiling a simple query.

    A statement and not an option of the connection, which PgBouncer would refuse.
    """
    if connection.vendor == "postgresql":
        connection.connection.execute("SET jit = off")
