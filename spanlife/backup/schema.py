"""Build the tables as they were after a given set of migrations."""

from collections.abc import Iterable
from typing import Any

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState

from core.errors import InputError
from spanlife.database import Key

Table = Any  # a model as migrations see it

# Sessions and failed logins are short-lived, and belong to one installation.
PASSING_APPS = ("sessions", "axes")


def applied() -> set[Key]:
    return set(MigrationRecorder(connection).applied_migrations())


def tables(migrations: Iterable[Key]) -> list[Table]:
    loader = MigrationLoader(None)
    state = ProjectState(real_apps=loader.unmigrated_apps)
    for migration in _in_order(loader, migrations):
        migration.mutate_state(state, preserve=False)
    models = state.apps.get_models(include_auto_created=True)
    return [model for model in models if model._meta.managed and not model._meta.proxy]


def drop(existing: list[Table]) -> None:
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for table in [*existing, MigrationRecorder.Migration]:
            name = connection.ops.quote_name(table._meta.db_table)
            cursor.execute(f"DROP TABLE IF EXISTS {name}{cascade}")


def _in_order(loader: MigrationLoader, migrations: Iterable[Key]) -> list[Any]:
    wanted = set(migrations)
    for key, squashed in loader.replacements.items():
        if (replaced := {(app, name) for app, name in squashed.replaces}) <= wanted:
            wanted = wanted - replaced | {key}
    graph = loader.graph
    if unknown := sorted(wanted - set(graph.nodes)):
        raise InputError(
            f"The data follows the migration {'.'.join(unknown[0])}, which this release of "
            "Spanlife does not have. Upgrade first."
        )
    order = dict.fromkeys(key for leaf in graph.leaf_nodes() for key in graph.forwards_plan(leaf))
    return [graph.nodes[key] for key in order if key in wanted]
